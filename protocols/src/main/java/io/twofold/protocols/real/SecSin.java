package io.twofold.protocols.real;

import io.twofold.protocols.circuit.SecMulRes.Factors;

/** Algorithm 9: sin(x1 + x2) = sin x1 cos x2 + cos x1 sin x2. One round; leaks nothing. */
public final class SecSin {
  private SecSin() {}

  public static Fixed of(Fixed x) {
    Angle own = new Angle(x);
    Factors m = new Factors(own.sines, own.cosines);
    Factors n = new Factors(own.cosines, own.sines);
    return own.combine(m, n, Math.min(0, x.log2Max()));
  }
}
