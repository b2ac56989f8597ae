package io.twofold.protocols.real;

import io.twofold.protocols.bits.Bit;

/**
 * Algorithm 12, SecPSE: |x|^y for a secret y, as SecExp of SecMul of y and SecLog of x. The paper
 * branches on the sign of x, in the open; here the caller selects by it. Leaks what SecAddRes does.
 */
public final class SecPse {
  private SecPse() {}

  public static Power of(Power base, Fixed exponent) {
    Bit zero = base.zero().isFalse() ? Bit.FALSE : base.zero().and(SecCom.isPositive(exponent));
    return new Power(Bit.FALSE, zero, base.log2().times(exponent));
  }
}
