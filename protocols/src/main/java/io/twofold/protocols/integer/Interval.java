package io.twofold.protocols.integer;

import java.math.BigInteger;
import java.util.List;

/** Public bounds, both included, that hold on every row, also one that is NULL or filtered out. */
public record Interval(BigInteger low, BigInteger high) {
  public static final Interval ZERO = of(0, 0);

  public Interval {
    if (low.compareTo(high) > 0) {
      throw new IllegalArgumentException("An interval from " + low + " to " + high);
    }
  }

  public static Interval of(long low, long high) {
    return new Interval(BigInteger.valueOf(low), BigInteger.valueOf(high));
  }

  public static Interval of(BigInteger value) {
    return new Interval(value, value);
  }

  public static Interval within(BigInteger magnitude) {
    return new Interval(magnitude.negate(), magnitude);
  }

  public boolean isPoint() {
    return low.equals(high);
  }

  public boolean contains(BigInteger value) {
    return low.compareTo(value) <= 0 && value.compareTo(high) <= 0;
  }

  public boolean containsZero() {
    return low.signum() <= 0 && high.signum() >= 0;
  }

  public BigInteger greatestMagnitude() {
    return low.abs().max(high.abs());
  }

  /** The least magnitude of a member other than zero. */
  public BigInteger leastMagnitude() {
    return containsZero() ? BigInteger.ONE : low.abs().min(high.abs());
  }

  /** The width of its members in two's complement. */
  public int signedBits() {
    return Math.max(low.bitLength(), high.bitLength()) + 1;
  }

  /** The least width from which shares can be widened: the span, and one spare bit. */
  public int shareBits() {
    return high.subtract(low).bitLength() + 1;
  }

  public Interval plus(Interval other) {
    return new Interval(low.add(other.low), high.add(other.high));
  }

  public Interval times(Interval other) {
    List<BigInteger> corners =
        List.of(
            low.multiply(other.low),
            low.multiply(other.high),
            high.multiply(other.low),
            high.multiply(other.high));
    return corners.stream().map(Interval::of).reduce(Interval::hull).orElseThrow();
  }

  public Interval hull(Interval other) {
    return new Interval(low.min(other.low), high.max(other.high));
  }

  /** The common part; where there is none, the end of this interval nearest to the other. */
  public Interval clip(Interval other) {
    return new Interval(other.low.max(low).min(high), other.high.min(high).max(low));
  }

  public Interval shiftRight(int bits) {
    return new Interval(low.shiftRight(bits), high.shiftRight(bits));
  }
}
