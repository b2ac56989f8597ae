package io.twofold.protocols.ring;

import java.math.BigInteger;

/** Row-wise arithmetic modulo 2^bits. */
public final class Arithmetic {
  private Arithmetic() {}

  public static Limbs add(Limbs a, Limbs b, int bits) {
    return addFlipped(a, b, 0, 0, bits);
  }

  public static Limbs subtract(Limbs a, Limbs b, int bits) {
    return addFlipped(a, b, -1, 1, bits);
  }

  public static Limbs negate(Limbs a, int bits) {
    return subtract(Limbs.of(a.read(a.count())), a, bits);
  }

  /** a + (b XOR flip) + carryIn, for a flip of 0 or -1. */
  static Limbs addFlipped(Limbs a, Limbs b, long flip, long carryIn, int bits) {
    long[][] out = new long[Limbs.countFor(bits)][];
    out[0] = addLowest(a.read(0), b.read(0), flip, carryIn, b.rows());
    for (int i = 1; i < out.length; i++) {
      out[i] = addNext(a.read(i), b.read(i), flip, a.read(i - 1), b.read(i - 1), out[i - 1]);
    }
    return Limbs.of(out);
  }

  private static long[] addLowest(long[] x, long[] y, long flip, long carryIn, int rows) {
    long[] z = new long[rows];
    for (int r = 0; r < rows; r++) {
      z[r] = x[r] + (y[r] ^ flip) + carryIn;
    }
    return z;
  }

  private static long[] addNext(
      long[] x, long[] y, long flip, long[] xBelow, long[] yBelow, long[] zBelow) {
    long[] z = new long[zBelow.length];
    for (int r = 0; r < z.length; r++) {
      z[r] = x[r] + (y[r] ^ flip) + carry(xBelow[r], yBelow[r] ^ flip, zBelow[r]);
    }
    return z;
  }

  /** a - b on the rows whose bit is set, and a + b on the others. */
  public static Limbs addOrSubtract(Limbs a, Limbs subtract, Limbs b, int bits) {
    long[] words = subtract.limb(0);
    Limbs out = Limbs.zeros(b.rows(), bits);
    long[] x = a.read(0);
    long[] y = b.read(0);
    long[] z = out.limb(0);
    for (int r = 0; r < z.length; r++) {
      long flip = Bitwise.spread(words, r);
      z[r] = x[r] + (y[r] ^ flip) - flip;
    }
    for (int i = 1; i < out.count(); i++) {
      long[] xBelow = x;
      long[] yBelow = y;
      long[] zBelow = z;
      x = a.read(i);
      y = b.read(i);
      z = out.limb(i);
      for (int r = 0; r < z.length; r++) {
        long flip = Bitwise.spread(words, r);
        z[r] = x[r] + (y[r] ^ flip) + carry(xBelow[r], yBelow[r] ^ flip, zBelow[r]);
      }
    }
    return out;
  }

  /** The carry out of x + y (+ a carry in), from the top bits of the operands and of their sum. */
  static long carry(long x, long y, long sum) {
    return ((x & y) | ((x | y) & ~sum)) >>> 63;
  }

  /** The upper half of an unsigned product. */
  public static long high(long x, long y) {
    return Math.multiplyHigh(x, y) + ((x >> 63) & y) + ((y >> 63) & x);
  }

  public static Limbs multiply(Limbs a, Limbs b, int bits) {
    Limbs out = Limbs.zeros(a.rows(), bits);
    multiplyInto(out, a, b);
    return out;
  }

  public static Limbs multiply(Limbs a, BigInteger factor, int bits) {
    if (factor.signum() < 0) {
      return negate(multiply(a, factor.negate(), bits), bits);
    }
    return multiply(a, Limbs.filled(a.rows(), factor, Math.max(1, factor.bitLength())), bits);
  }

  /** Adds a * b to a fresh column, in that column's width. */
  public static void multiplyInto(Limbs sum, Limbs a, Limbs b) {
    if (sum.count() == 1) {
      multiplyIntoTop(sum.limb(0), a.limb(0), b.limb(0));
    } else if (sum.count() == 2) {
      multiplyIntoTwo(sum.limb(0), sum.limb(1), a.read(0), a.read(1), b.read(0), b.read(1));
    } else if (sum.count() == 3) {
      multiplyIntoThree(sum, a, b);
    } else {
      multiplyIntoMany(sum, a, b);
    }
  }

  private static void multiplyIntoTop(long[] z, long[] x, long[] y) {
    for (int r = 0; r < z.length; r++) {
      z[r] += x[r] * y[r];
    }
  }

  private static void multiplyIntoTwo(
      long[] z0, long[] z1, long[] x0, long[] x1, long[] y0, long[] y1) {
    for (int r = 0; r < z0.length; r++) {
      long low = x0[r] * y0[r];
      long sum = z0[r] + low;
      z1[r] += high(x0[r], y0[r]) + x0[r] * y1[r] + x1[r] * y0[r] + carry(z0[r], low, sum);
      z0[r] = sum;
    }
  }

  private static void multiplyIntoThree(Limbs sum, Limbs a, Limbs b) {
    long[] z0 = sum.limb(0);
    long[] z1 = sum.limb(1);
    long[] z2 = sum.limb(2);
    long[] x0 = a.read(0);
    long[] x1 = a.read(1);
    long[] y0 = b.read(0);
    long[] y1 = b.read(1);
    for (int r = 0; r < z0.length; r++) {
      long low = x0[r] * y0[r];
      long lowest = z0[r] + low;
      long rising = high(x0[r], y0[r]) + carry(z0[r], low, lowest);
      long first = z1[r] + rising;
      long top = carry(z1[r], rising, first);
      z0[r] = lowest;
      low = x0[r] * y1[r];
      long second = first + low;
      top += carry(first, low, second) + high(x0[r], y1[r]);
      low = x1[r] * y0[r];
      z1[r] = second + low;
      z2[r] += top + carry(second, low, second + low) + high(x1[r], y0[r]) + x1[r] * y1[r];
    }
    if (a.count() > 2) {
      multiplyIntoTop(z2, a.limb(2), y0);
    }
    if (b.count() > 2) {
      multiplyIntoTop(z2, x0, b.limb(2));
    }
  }

  private static void multiplyIntoMany(Limbs sum, Limbs a, Limbs b) {
    int top = sum.count() - 1;
    for (int i = 0; i < a.count() && i <= top; i++) {
      long[] carries = new long[sum.rows()];
      for (int k = i; k < top; k++) {
        if (k - i < b.count()) {
          multiplyIntoLimb(sum.limb(k), a.limb(i), b.limb(k - i), carries);
        } else {
          addIntoLimb(sum.limb(k), carries);
        }
      }
      if (top - i < b.count()) {
        multiplyIntoTop(carries, a.limb(i), b.limb(top - i));
      }
      addIntoLimb(sum.limb(top), carries);
    }
  }

  private static void multiplyIntoLimb(long[] z, long[] x, long[] y, long[] carries) {
    for (int r = 0; r < z.length; r++) {
      long low = x[r] * y[r];
      long first = low + z[r];
      long second = first + carries[r];
      carries[r] = high(x[r], y[r]) + carry(low, z[r], first) + carry(first, carries[r], second);
      z[r] = second;
    }
  }

  /** Adds the carries to one limb, and leaves in them what passes on to the next. */
  static void addIntoLimb(long[] z, long[] carries) {
    for (int r = 0; r < z.length; r++) {
      long sum = z[r] + carries[r];
      carries[r] = carry(z[r], carries[r], sum);
      z[r] = sum;
    }
  }

  /** The sum of all rows, as one row. */
  public static Limbs total(Limbs a, int bits) {
    return RunSums.of(a, RunSums.WHOLE, bits);
  }

  /** Adds each row of {@code source} to the row of the fresh column {@code sum} named for it. */
  public static void scatterInto(Limbs sum, int[] targets, Limbs source) {
    long[] carries = new long[targets.length];
    for (int i = 0; i < sum.count(); i++) {
      long[] z = sum.limb(i);
      long[] x = source.limb(i);
      for (int r = 0; r < targets.length; r++) {
        long before = z[targets[r]];
        long first = before + x[r];
        long second = first + carries[r];
        carries[r] = carry(before, x[r], first) + carry(first, carries[r], second);
        z[targets[r]] = second;
      }
    }
  }

  /** Each row plus all the rows above it. */
  public static Limbs runningTotal(Limbs a, int bits) {
    Limbs out = Limbs.zeros(a.rows(), bits);
    long[] carries = new long[a.rows()];
    for (int i = 0; i < out.count(); i++) {
      long[] x = a.limb(i);
      long[] z = out.limb(i);
      long sum = 0;
      for (int r = 0; r < z.length; r++) {
        long first = sum + x[r];
        long second = first + carries[r];
        carries[r] = carry(sum, x[r], first) + carry(first, carries[r], second);
        sum = second;
        z[r] = sum;
      }
    }
    return out;
  }
}
