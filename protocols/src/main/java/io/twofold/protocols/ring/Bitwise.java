package io.twofold.protocols.ring;

import java.util.Arrays;

/** Shifts and logic on columns, and the moves between columns of numbers and columns of bits. */
public final class Bitwise {
  /** So many words of 64 rows stay in the nearest cache while they are dealt out to slices. */
  private static final int TILE_WORDS = 32;

  private Bitwise() {}

  public static Limbs xor(Limbs a, Limbs b, int bits) {
    Limbs out = Limbs.zeros(a.rows(), bits);
    for (int i = 0; i < out.count(); i++) {
      long[] x = a.read(i);
      long[] y = b.read(i);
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
      long[] x = a.read(i);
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

  /** XORs three ANDs into a fresh column of bits, in one pass. */
  public static void andsInto(Limbs sum, Limbs a, Limbs b, Limbs c, Limbs d, Limbs e, Limbs f) {
    andsInto(sum.limb(0), a.limb(0), b.limb(0), c.limb(0), d.limb(0), e.limb(0), f.limb(0));
  }

  private static void andsInto(
      long[] z, long[] a, long[] b, long[] c, long[] d, long[] e, long[] f) {
    for (int r = 0; r < z.length; r++) {
      z[r] ^= (a[r] & b[r]) ^ (c[r] & d[r]) ^ (e[r] & f[r]);
    }
  }

  /** One row of a column of bits, as 0 or as all ones. */
  static long spread(long[] words, int row) {
    return words[row >>> 6] << ~row >> 63;
  }

  /** The rows of {@code a} whose bit is set, and zero for the others. */
  public static Limbs keepWhere(Limbs condition, Limbs a, int bits) {
    Limbs out = Limbs.zeros(a.rows(), bits);
    long[] words = condition.limb(0);
    for (int i = 0; i < out.count(); i++) {
      long[] x = a.read(i);
      long[] z = out.limb(i);
      for (int r = 0; r < z.length; r++) {
        z[r] = x[r] & spread(words, r);
      }
    }
    return out;
  }

  /** Inverts every bit of the rows whose bit is set. */
  public static Limbs flipWhere(Limbs condition, Limbs a, int bits) {
    Limbs out = Limbs.zeros(a.rows(), bits);
    long[] words = condition.limb(0);
    for (int i = 0; i < out.count(); i++) {
      long[] x = a.read(i);
      long[] z = out.limb(i);
      for (int r = 0; r < z.length; r++) {
        z[r] = x[r] ^ spread(words, r);
      }
    }
    return out;
  }

  public static Limbs negateWhere(Limbs condition, Limbs a, int bits) {
    return Arithmetic.addOrSubtract(Limbs.of(a.read(a.count())), condition, a, bits);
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
    int top = (from - 1) >>> 6;
    long[] x = a.read(top);
    long[] extended = new long[a.rows()];
    for (int r = 0; r < extended.length; r++) {
      extended[r] = x[r] << -from >> -from;
    }
    long[] signs = new long[extended.length];
    for (int r = 0; r < signs.length; r++) {
      signs[r] = extended[r] >> 63;
    }
    long[][] out = new long[Limbs.countFor(to)][];
    Arrays.setAll(out, i -> i < top ? a.limb(i) : i == top ? extended : signs);
    return Limbs.of(out);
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
    for (int w = 0; w < words.length; w++) {
      long word = 0;
      for (int r = Math.min(x.length, (w + 1) << 6) - 1; r >= w << 6; r--) {
        word = (word << 1) | ((x[r] >>> index) & 1);
      }
      words[w] = word;
    }
    return Limbs.of(words);
  }

  /** The 64 bit slices of one limb: limb i of the result is bit i of every row. */
  public static Limbs slices(long[] limb) {
    return slices(limb, 64);
  }

  /** As above, for the lowest {@code count} bits. */
  public static Limbs slices(long[] limb, int count) {
    // Where the upper halves are not wanted, two rows share a word, which is the first step done.
    int height = count <= 32 ? 32 : 64;
    int whole = limb.length >>> 6;
    long[][] slices = new long[height][Limbs.countFor(limb.length)];
    for (int from = 0; from < whole; from += TILE_WORDS) {
      gather(slices, from, Math.min(whole, from + TILE_WORDS), limb, 0);
    }
    if (whole << 6 < limb.length) {
      gather(
          slices, whole, whole + 1, Arrays.copyOfRange(limb, whole << 6, (whole + 1) << 6), whole);
    }
    transpose(slices);
    return Limbs.of(slices);
  }

  private static void gather(long[][] slices, int from, int to, long[] rows, int firstWord) {
    for (int i = 0; i < slices.length; i++) {
      long[] slice = slices[i];
      for (int w = from; w < to; w++) {
        int row = ((w - firstWord) << 6) + i;
        slice[w] =
            slices.length == 64 ? rows[row] : (rows[row] & 0xFFFF_FFFFL) | (rows[row + 32] << 32);
      }
    }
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
      for (int i = 0; i + step < matrix.length; i++) {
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
