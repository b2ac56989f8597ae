package io.twofold.protocols.local;

import java.math.BigInteger;

/**
 * Public constants and table entries in fixed point: each is its value times 2^bits, to one unit.
 */
public final class BigMath {
  private static final int GUARD_BITS = 32;
  private static final double LN_2 = StrictMath.log(2);

  private BigMath() {}

  public static BigInteger one(int bits) {
    return BigInteger.ONE.shiftLeft(bits);
  }

  public static BigInteger ln2(int bits) {
    return ln(BigInteger.TWO, BigInteger.ONE, bits);
  }

  /** By Machin's formula. */
  public static BigInteger pi(int bits) {
    int work = bits + GUARD_BITS;
    BigInteger fifth = arcSeries(BigInteger.ONE, BigInteger.valueOf(5), -1, work);
    BigInteger rest = arcSeries(BigInteger.ONE, BigInteger.valueOf(239), -1, work);
    return fifth.shiftLeft(4).subtract(rest.shiftLeft(2)).shiftRight(GUARD_BITS);
  }

  /** ln(p / q), for a quotient between 1/2 and 2. */
  static BigInteger ln(BigInteger p, BigInteger q, int bits) {
    return arcSeries(p.subtract(q), p.add(q), 1, bits + GUARD_BITS).shiftRight(GUARD_BITS - 1);
  }

  /** The binary logarithm of a positive integer. */
  public static BigInteger log2(BigInteger value, int bits) {
    int work = bits + GUARD_BITS;
    int whole = value.bitLength() - 1;
    BigInteger fraction = ln(value, one(whole), work).shiftLeft(bits).divide(ln2(work));
    return fraction.add(BigInteger.valueOf(whole).shiftLeft(bits));
  }

  /** The binary logarithm of a magnitude of any size, for bounds; minus infinity for zero. */
  public static double log2(BigInteger value) {
    int dropped = Math.max(0, value.bitLength() - 62);
    return StrictMath.log(value.abs().shiftRight(dropped).doubleValue()) / LN_2 + dropped;
  }

  /** An integer that is at least 2^exponent, and close to it. */
  public static BigInteger atLeast(double exponent) {
    if (exponent < 0) {
      return BigInteger.ONE;
    }
    int shift = (int) exponent - 40;
    long top = (long) (StrictMath.pow(2, exponent - shift) * (1 + 1e-9)) + 1;
    return BigInteger.valueOf(top).shiftLeft(shift).add(BigInteger.ONE);
  }

  /** An integer that is at most 2^exponent, and close to it. */
  public static BigInteger atMost(double exponent) {
    if (exponent < 0) {
      return BigInteger.ZERO;
    }
    int shift = (int) exponent - 40;
    long top = (long) (StrictMath.pow(2, exponent - shift) * (1 - 1e-9));
    return BigInteger.valueOf(top).shiftLeft(shift);
  }

  /**
   * The sum of sign^k x^(first + step k) / (first + step k)!: exp, and with sign -1 sin and cos.
   */
  static BigInteger taylor(BigInteger x, int first, int step, int sign, int bits) {
    BigInteger sum = BigInteger.ZERO;
    BigInteger term = one(bits);
    for (int power = 0, signum = 1; term.signum() != 0; power++) {
      if (power >= first && (power - first) % step == 0) {
        sum = signum > 0 ? sum.add(term) : sum.subtract(term);
        signum *= sign;
      }
      term = term.multiply(x).shiftRight(bits).divide(BigInteger.valueOf(power + 1L));
    }
    return sum;
  }

  /** atanh(p / q) for a sign of 1, and atan(p / q) for a sign of -1. */
  public static BigInteger arcSeries(BigInteger p, BigInteger q, int sign, int bits) {
    BigInteger above = p.pow(2).multiply(BigInteger.valueOf(sign));
    BigInteger below = q.pow(2);
    BigInteger sum = BigInteger.ZERO;
    BigInteger power = p.shiftLeft(bits).divide(q);
    for (long odd = 1; power.signum() != 0; odd += 2) {
      sum = sum.add(power.divide(BigInteger.valueOf(odd)));
      power = power.multiply(above).divide(below);
    }
    return sum;
  }
}
