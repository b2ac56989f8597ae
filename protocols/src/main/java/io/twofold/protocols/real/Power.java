package io.twofold.protocols.real;

import io.twofold.protocols.bits.Bit;

/**
 * A secret number in multiplicative shares: each party holds a factor ±2^L, as its shares of the
 * sign and of the logarithm. Products, quotients and powers are local, and keep their relative
 * accuracy.
 *
 * @param zero where it is set, the other two parts mean nothing, but stay within their bounds
 */
public record Power(Bit minus, Bit zero, Fixed log2) {
  /** The positive number 2^log2. */
  public static Power of(Fixed log2) {
    return new Power(Bit.FALSE, Bit.FALSE, log2);
  }

  public Power times(Power other) {
    return new Power(minus.xor(other.minus), zero.or(other.zero), log2.plus(other.log2));
  }

  /** Of zero, it is some number within the bounds; the caller flags that row. */
  public Power reciprocal() {
    return new Power(minus, Bit.FALSE, log2.negate());
  }

  public Power withSign(Bit newMinus) {
    return new Power(newMinus, zero, log2);
  }

  public Power zeroUnless(Bit keep) {
    return new Power(minus, zero.or(keep.not()), log2);
  }

  public Bit isNegative() {
    return minus.andNot(zero);
  }

  public double log2Max() {
    double high = log2.bound(log2.held().range().high());
    return high + 1e-9 * (1 + Math.abs(high));
  }

  public double log2Least() {
    double low = log2.bound(log2.held().range().low());
    return low - 1e-9 * (1 + Math.abs(low));
  }
}
