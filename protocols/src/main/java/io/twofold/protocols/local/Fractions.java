package io.twofold.protocols.local;

import io.twofold.protocols.ring.Arithmetic;
import io.twofold.protocols.ring.Bitwise;
import io.twofold.protocols.ring.Limbs;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;

/** Columns of numbers in [0, 4) that fill whole limbs, with all but two bits after the point. */
record Fractions(int point) {
  /** How many leading bits of an argument a table covers; a short series does the rest. */
  static final int TABLE_BITS = 10;

  /** Tables are computed with this many more bits than they keep. */
  static final int GUARD_BITS = 32;

  /** The narrowest that leaves two guard bits below a result. Up to 60 bits, that is one limb. */
  static Fractions forResult(int fractionBits) {
    return new Fractions(64 * Limbs.countFor(fractionBits + 4) - 2);
  }

  int width() {
    return point + 2;
  }

  /** The low {@code kept} bits of numbers that have {@code fractionBits} bits after the point. */
  Limbs from(Limbs numbers, int kept, int fractionBits) {
    if (width() == 64) {
      long[] x = numbers.limb(0);
      long[] z = new long[x.length];
      for (int r = 0; r < z.length; r++) {
        z[r] = x[r] << -kept >>> (2 + fractionBits - kept);
      }
      return Limbs.of(z);
    }
    return Bitwise.field(Bitwise.field(numbers, 0, kept), fractionBits - point, width());
  }

  /** Rounds to fewer bits after the point, and keeps the two before it. */
  Limbs round(Limbs x, int fractionBits) {
    if (width() == 64) {
      long[] unrounded = x.limb(0);
      long[] z = new long[unrounded.length];
      for (int r = 0; r < z.length; r++) {
        z[r] = (unrounded[r] + (1L << (point - fractionBits - 1))) >>> (point - fractionBits);
      }
      return Limbs.of(z);
    }
    Limbs half = constant(x.rows(), BigMath.one(point - fractionBits - 1));
    return Bitwise.field(plus(x, half), point - fractionBits, fractionBits + 2);
  }

  Limbs constant(int rows, BigInteger value) {
    return Limbs.filled(rows, value, width());
  }

  /** A table from values that have the guard bits. */
  Limbs table(List<BigInteger> values) {
    Limbs table = Limbs.zeros(values.size(), width());
    for (int i = 0; i < values.size(); i++) {
      table.set(i, values.get(i).add(BigMath.one(GUARD_BITS - 1)).shiftRight(GUARD_BITS));
    }
    return table;
  }

  /** For each row, the table entry that the bits just below {@code top} name. */
  static int[] entries(Limbs numbers, int top) {
    long[] fields = Bitwise.field(numbers, top - TABLE_BITS, TABLE_BITS).limb(0);
    int[] entries = new int[fields.length];
    for (int r = 0; r < fields.length; r++) {
      entries[r] = (int) fields[r];
    }
    return entries;
  }

  Limbs plus(Limbs a, Limbs b) {
    return Arithmetic.add(a, b, width());
  }

  Limbs minus(Limbs a, Limbs b) {
    return Arithmetic.subtract(a, b, width());
  }

  Limbs times(Limbs a, Limbs b) {
    if (width() > 64) {
      return Bitwise.field(Arithmetic.multiply(a, b, 2 * width()), point, width());
    }
    long[] x = a.limb(0);
    long[] y = b.limb(0);
    long[] z = new long[x.length];
    for (int r = 0; r < z.length; r++) {
      z[r] = (Arithmetic.high(x[r], y[r]) << 2) | ((x[r] * y[r]) >>> 62);
    }
    return Limbs.of(z);
  }

  /** c0 + sign * x * (c1 + sign * x * (c2 + ...)), where no partial result is negative. */
  Limbs horner(Limbs x, int sign, List<BigInteger> coefficients) {
    if (width() == 64) {
      return Limbs.of(hornerOnOneLimb(x.limb(0), sign, coefficients));
    }
    Limbs sum = constant(x.rows(), coefficients.get(coefficients.size() - 1));
    for (int i = coefficients.size() - 2; i >= 0; i--) {
      Limbs coefficient = constant(x.rows(), coefficients.get(i));
      sum = sign > 0 ? plus(coefficient, times(sum, x)) : minus(coefficient, times(sum, x));
    }
    return sum;
  }

  /** In place, and by signed products: x is small, and no partial result reaches 2. */
  private static long[] hornerOnOneLimb(long[] x, long sign, List<BigInteger> coefficients) {
    long[] sum = new long[x.length];
    Arrays.fill(sum, coefficients.get(coefficients.size() - 1).longValueExact());
    for (int i = coefficients.size() - 2; i >= 0; i--) {
      long coefficient = coefficients.get(i).longValueExact();
      for (int r = 0; r < sum.length; r++) {
        sum[r] = coefficient + sign * Math.multiplyHigh(sum[r], x[r] << 2);
      }
    }
    return sum;
  }
}
