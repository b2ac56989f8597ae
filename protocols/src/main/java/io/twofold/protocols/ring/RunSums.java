package io.twofold.protocols.ring;

/**
 * Sums over runs of consecutive rows, modulo 2^bits. A column gives one row for each run of {@code
 * span} rows, and the last run may be short.
 */
public final class RunSums {
  /** The span of a run that is the whole column. */
  public static final int WHOLE = Integer.MAX_VALUE;

  private RunSums() {}

  public static int count(int rows, int span) {
    return (int) (((long) rows + span - 1) / span);
  }

  public static Limbs of(Limbs a, int span, int bits) {
    int rows = a.rows();
    Limbs sums = Limbs.zeros(count(rows, span), bits);
    for (int run = 0; run < sums.rows(); run++) {
      int from = run * span;
      int to = from + Math.min(span, rows - from);
      long carried = 0;
      for (int i = 0; i < sums.count(); i++) {
        long sum = sum(a.read(i), from, to);
        sums.limb(i)[run] = sum + carried;
        if (i + 1 < sums.count()) {
          carried =
              overflow(sum, sumOfHighHalves(a.read(i), from, to))
                  + Arithmetic.carry(sum, carried, sum + carried);
        }
      }
    }
    return sums;
  }

  /** The sums of a * b. Up to two limbs, no column of products is made. */
  public static Limbs ofProducts(Limbs a, Limbs b, int rows, int span, int bits) {
    if (bits > 128) {
      return of(Arithmetic.multiply(a, b, bits), span, bits);
    }
    Limbs sums = Limbs.zeros(count(rows, span), bits);
    for (int run = 0; run < sums.rows(); run++) {
      int from = run * span;
      int to = from + Math.min(span, rows - from);
      if (bits <= 64) {
        sums.limb(0)[run] = dot(a.read(0), b.read(0), from, to);
      } else {
        dotOfTwo(a, b, from, to, sums, run);
      }
    }
    return sums;
  }

  private static long sum(long[] x, int from, int to) {
    long sum = 0;
    for (int r = from; r < to; r++) {
      sum += x[r];
    }
    return sum;
  }

  private static long sumOfHighHalves(long[] x, int from, int to) {
    long sum = 0;
    for (int r = from; r < to; r++) {
      sum += x[r] >>> 32;
    }
    return sum;
  }

  /** How often a sum of fewer than 2^31 words wrapped, from it and the sum of their high halves. */
  private static long overflow(long sum, long highHalves) {
    long lowHalves = sum - (highHalves << 32);
    return (highHalves + (lowHalves >>> 32)) >>> 32;
  }

  private static long dot(long[] x, long[] y, int from, int to) {
    long sum = 0;
    for (int r = from; r < to; r++) {
      sum += x[r] * y[r];
    }
    return sum;
  }

  private static void dotOfTwo(Limbs a, Limbs b, int from, int to, Limbs sums, int run) {
    long[] x0 = a.read(0);
    long[] x1 = a.read(1);
    long[] y0 = b.read(0);
    long[] y1 = b.read(1);
    long lower = 0;
    long highHalves = 0;
    long upper = 0;
    for (int r = from; r < to; r++) {
      long x = x0[r];
      long y = y0[r];
      long low = x * y;
      lower += low;
      highHalves += low >>> 32;
      // A low limb that is read as signed lends its top bit to the limb above.
      upper += Math.multiplyHigh(x, y) + x * (y1[r] + (y >>> 63)) + y * (x1[r] + (x >>> 63));
    }
    sums.limb(0)[run] = lower;
    sums.limb(1)[run] = upper + overflow(lower, highHalves);
  }
}
