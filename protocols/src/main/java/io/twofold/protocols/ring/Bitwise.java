package io.twofold.protocols.ring;

/** Shifts and logic on columns, and the moves between columns of numbers and columns of bits. */
public final class Bitwise {
  private Bitwise() {}

  public static Limbs xor(Limbs a, Limbs b, int bits) {
    Limbs out = Limbs.zeros(a.rows(), bits);
    for (int i = 0; i < out.count(); i++) {
      long[] x = a.limb(i);
      long[] y = b.limb(i);
      long[] z = out.limb(i);
      for (int r = 0; r < z.length; r++) {
        z[r] = x[r] ^ y[r];
      }
    }
    return out;
  }

  public static Limbs not(Limbs a, int bits) {
    Limbs out = Limbs.zeros(a.rows(), bits);
    for (int i = 0; i < out.count(); i++) {
      long[] x = a.limb(i);
      long[] z = out.limb(i);
      for (int r = 0; r < z.length; r++) {
        z[r] = ~x[r];
      }
    }
    return out;
  }

  public static Limbs and(Limbs a, Limbs b) {
    Limbs out = Limbs.zeros(a.rows(), 1);
    andInto(out, a, b);
    return out;
  }

  /** XORs a AND b into a fresh column of bits. */
  public static void andInto(Limbs sum, Limbs a, Limbs b) {
    long[] x = a.limb(0);
    long[] y = b.limb(0);
    long[] z = sum.limb(0);
    for (int r = 0; r < z.length; r++) {
      z[r] ^= x[r] & y[r];
    }
  }

  /** The rows of {@code a} whose bit is set, and zero for the others. */
  public static Limbs keepWhere(Limbs condition, Limbs a, int bits) {
    Limbs out = Limbs.zeros(a.rows(), bits);
    long[] words = condition.limb(0);
    for (int i = 0; i < out.count(); i++) {
      long[] x = a.limb(i);
      long[] z = out.limb(i);
      for (int r = 0; r < z.length; r++) {
        z[r] = x[r] & -((words[r >>> 6] >>> r) & 1);
      }
    }
    return out;
  }

  /** Inverts every bit of the rows whose bit is set. */
  public static Limbs flipWhere(Limbs condition, Limbs a, int bits) {
    Limbs out = Limbs.zeros(a.rows(), bits);
    long[] words = condition.limb(0);
    for (int i = 0; i < out.count(); i++) {
      long[] x = a.limb(i);
      long[] z = out.limb(i);
      for (int r = 0; r < z.length; r++) {
        z[r] = x[r] ^ -((words[r >>> 6] >>> r) & 1);
      }
    }
    return out;
  }

  public static Limbs negateWhere(Limbs condition, Limbs a, int bits) {
    return Arithmetic.add(flipWhere(condition, a, bits), lift(condition, a.rows()), bits);
  }

  /** Bits {@code from} to {@code from + length} of each row; a negative start shifts left. */
  public static Limbs field(Limbs a, int from, int length) {
    Limbs out = Limbs.zeros(a.rows(), length);
    int shift = from & 63;
    for (int i = 0; i < out.count(); i++) {
      int source = (from >> 6) + i;
      long keep = i < length >>> 6 ? -1 : (1L << length) - 1;
      long[] z = out.limb(i);
      if (source >= 0 && source < a.count()) {
        long[] x = a.limb(source);
        for (int r = 0; r < z.length; r++) {
          z[r] = (x[r] >>> shift) & keep;
        }
      }
      if (shift != 0 && source + 1 >= 0 && source + 1 < a.count()) {
        long[] x = a.limb(source + 1);
        for (int r = 0; r < z.length; r++) {
          z[r] |= (x[r] << -shift) & keep;
        }
      }
    }
    return out;
  }

  /** Reads the low {@code from} bits as two's complement, and widens them to {@code to}. */
  public static Limbs signExtend(Limbs a, int from, int to) {
    Limbs sign = bit(a, from - 1);
    return flipWhere(sign, field(flipWhere(sign, a, from), 0, from), to);
  }

  /** A column of bits as a column of the numbers 0 and 1. */
  public static Limbs lift(Limbs bitColumn, int rows) {
    long[] words = bitColumn.limb(0);
    long[] z = new long[rows];
    for (int r = 0; r < rows; r++) {
      z[r] = (words[r >>> 6] >>> r) & 1;
    }
    return Limbs.of(z);
  }

  /** One bit of each row, as a column of bits. */
  public static Limbs bit(Limbs a, int index) {
    long[] x = a.limb(index >>> 6);
    long[] words = new long[Limbs.countFor(x.length)];
    for (int r = 0; r < x.length; r++) {
      words[r >>> 6] |= ((x[r] >>> index) & 1) << r;
    }
    return Limbs.of(words);
  }

  /** The 64 bit slices of one limb: limb i of the result is bit i of every row. */
  public static Limbs slices(long[] limb) {
    int words = Limbs.countFor(limb.length);
    long[][] slices = new long[64][words];
    int whole = limb.length >>> 6;
    for (int i = 0; i < 64; i++) {
      long[] slice = slices[i];
      for (int w = 0; w < whole; w++) {
        slice[w] = limb[(w << 6) + i];
      }
      if ((whole << 6) + i < limb.length) {
        slice[whole] = limb[(whole << 6) + i];
      }
    }
    transpose(slices);
    return Limbs.of(slices);
  }

  /** The inverse of {@link #slices}, for any number of bits, lowest first. */
  public static Limbs fromSlices(Limbs[] bitColumns, int rows) {
    Limbs out = Limbs.zeros(rows, bitColumns.length);
    for (int i = 0; i < out.count(); i++) {
      long[][] slices = new long[64][];
      for (int b = 0; b < 64; b++) {
        int index = 64 * i + b;
        slices[b] =
            index < bitColumns.length
                ? bitColumns[index].limb(0).clone()
                : new long[Limbs.countFor(rows)];
      }
      transpose(slices);
      long[] z = out.limb(i);
      for (int r = 0; r < rows; r++) {
        z[r] = slices[r & 63][r >>> 6];
      }
    }
    return out;
  }

  /** Transposes a 64 by 64 bit matrix at every index at once, so that the JIT can vectorise. */
  private static void transpose(long[][] matrix) {
    long keep = 0xFFFF_FFFFL;
    for (int step = 32; step > 0; step >>>= 1, keep ^= keep << step) {
      for (int i = 0; i < 64; i++) {
        if ((i & step) == 0) {
          swapBits(matrix[i], matrix[i + step], step, keep);
        }
      }
    }
  }

  private static void swapBits(long[] upper, long[] lower, int step, long keep) {
    for (int w = 0; w < upper.length; w++) {
      long difference = ((upper[w] >>> step) ^ lower[w]) & keep;
      upper[w] ^= difference << step;
      lower[w] ^= difference;
    }
  }
}
