package io.twofold.protocols.real;

import io.twofold.protocols.bits.Bit;

/**
 * Algorithm 11, SecPRE: |x|^a for a public real a. The paper then reveals the sign of x to apply
 * (-1)^a; here the sign stays secret, and the caller selects by it. Leaks what SecAddRes does.
 */
public final class SecPre {
  private SecPre() {}

  public static Power of(Power base, Real exponent) {
    Bit zero = exponent.isPositive().and(base.zero());
    return new Power(Bit.FALSE, zero, Real.of(base.log2()).times(exponent).toFixed());
  }
}
