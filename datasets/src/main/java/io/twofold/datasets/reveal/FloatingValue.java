package io.twofold.datasets.reveal;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;

/** A value in the FLOATING encoding: significand * 2^exponent. */
record FloatingValue(boolean negative, long significand, int exponent) {
  private static final int DOUBLE_BITS = 53;

  /** Far past both ends of a double, where the size no longer matters. */
  private static final int FAR = 4096;

  static FloatingValue of(long low, long high) {
    return new FloatingValue(
        low < 0, low & Long.MAX_VALUE, Math.max(-FAR, Math.min(FAR, (int) high)));
  }

  /**
   * The shortest decimal that is within half a unit of this many bits, since more digits would be
   * those of the rounding and not of the answer; or the exact value, from 53 bits up.
   */
  BigDecimal toDecimal(int significantBits) {
    BigDecimal exact = powerOfTwo(exponent).multiply(BigDecimal.valueOf(significand));
    BigDecimal shortest = exact;
    if (significand != 0 && significantBits > 0 && significantBits < DOUBLE_BITS) {
      int length = Long.SIZE - Long.numberOfLeadingZeros(significand);
      BigDecimal halfUnit = powerOfTwo(exponent + length - significantBits - 1);
      int digits = significantBits * 31 / 100 + 2;
      while (digits > 0) {
        BigDecimal shorter = exact.round(new MathContext(digits, RoundingMode.HALF_EVEN));
        if (shorter.subtract(exact).abs().compareTo(halfUnit) > 0) {
          break;
        }
        shortest = shorter.stripTrailingZeros();
        digits = shortest.precision() - 1;
      }
    }
    return negative ? shortest.negate() : shortest;
  }

  private static BigDecimal powerOfTwo(int exponent) {
    return exponent >= 0
        ? new BigDecimal(BigInteger.ONE.shiftLeft(exponent))
        : new BigDecimal(BigInteger.valueOf(5).pow(-exponent), -exponent);
  }
}
