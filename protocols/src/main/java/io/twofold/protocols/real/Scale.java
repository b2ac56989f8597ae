package io.twofold.protocols.real;

import io.twofold.protocols.local.BigMath;
import java.math.BigDecimal;
import java.math.BigInteger;

/** The unit of a fixed-point number, 1 / (2^twos * 5^fives): decimals and binary fractions fit. */
public record Scale(int twos, int fives) {
  public static final Scale WHOLE = new Scale(0, 0);

  static final BigInteger FIVE = BigInteger.valueOf(5);

  public static Scale binary(int bits) {
    return new Scale(bits, 0);
  }

  public static Scale decimal(int digits) {
    return new Scale(digits, digits);
  }

  public Scale times(Scale other) {
    return new Scale(twos + other.twos, fives + other.fives);
  }

  /** The coarsest scale that holds the numbers of both. */
  public Scale finest(Scale other) {
    return new Scale(Math.max(twos, other.twos), Math.max(fives, other.fives));
  }

  /** How many units of a finer scale one unit is. */
  public BigInteger unitsOf(Scale finer) {
    return FIVE.pow(finer.fives - fives).shiftLeft(finer.twos - twos);
  }

  /** The number that so many units make. */
  public BigDecimal valueOf(BigInteger units) {
    int digits = Math.max(twos, fives);
    return new BigDecimal(units.multiply(unitsOf(decimal(digits))), digits);
  }

  public double log2Unit() {
    return -twos - fives * BigMath.log2(FIVE);
  }
}
