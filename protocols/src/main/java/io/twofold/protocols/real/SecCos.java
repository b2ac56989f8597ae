package io.twofold.protocols.real;

import io.twofold.protocols.circuit.SecMulRes.Factors;

/** Algorithm 10: cos(x1 + x2) = cos x1 cos x2 - sin x1 sin x2. One round; leaks nothing. */
public final class SecCos {
  private SecCos() {}

  public static Fixed of(Fixed x) {
    Angle own = new Angle(x);
    Factors m = new Factors(own.negatedAtPartyOne(own.sines), own.sines);
    Factors n = new Factors(own.cosines, own.cosines);
    return own.combine(m, n, 0);
  }
}
