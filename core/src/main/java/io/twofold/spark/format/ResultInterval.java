package io.twofold.spark.format;

import io.twofold.protocols.integer.Interval;
import java.math.BigInteger;
import java.util.List;

/** The bounds that a result's manifest gives the analyst, so that reveal can check each value. */
public final class ResultInterval {
  /** Exact bounds would tell a row count, or the public value of a row that was filtered out. */
  private static final int SIGNIFICANT_BITS = 4;

  /** Keeps a bound within the length of number that a manifest may hold. */
  private static final int WIDEST = 1 << 14;

  private ResultInterval() {}

  /** The low and the high bound, rounded outwards; or none, for a range that is too wide. */
  public static List<BigInteger> around(Interval range) {
    return range.signedBits() > WIDEST
        ? List.of()
        : List.of(floor(range.low()), floor(range.high().negate()).negate());
  }

  private static BigInteger floor(BigInteger bound) {
    int dropped = Math.max(0, bound.abs().bitLength() - SIGNIFICANT_BITS);
    return bound.shiftRight(dropped).shiftLeft(dropped);
  }
}
