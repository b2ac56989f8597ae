package io.twofold.protocols.ring;

import java.io.Serializable;
import java.math.BigInteger;
import java.util.Arrays;

/**
 * A column of integers as little-endian 64-bit limbs, one array for each limb.
 *
 * <p>The width in bits is the caller's to know, and bits above it may hold anything. A missing limb
 * reads as zero. Results may share arrays with their operands, so only a fresh column is written
 * to. A column of bits is a column of one limb whose rows are words, 64 bits to each.
 */
public final class Limbs implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Stands in for every missing limb that is only read. It grows to the longest column. */
  private static volatile long[] sharedZeros = {};

  private final long[][] limbs;

  private Limbs(long[][] limbs) {
    this.limbs = limbs;
  }

  /** Wraps the arrays, which must be equally long, without a copy. */
  public static Limbs of(long[]... limbs) {
    return new Limbs(limbs);
  }

  public static Limbs zeros(int rows, int bits) {
    return new Limbs(new long[countFor(bits)][rows]);
  }

  /** The same value, in two's complement, on every row. */
  public static Limbs filled(int rows, BigInteger value, int bits) {
    Limbs out = zeros(rows, bits);
    long[] digits = digits(value, out.count());
    for (int i = 0; i < digits.length; i++) {
      Arrays.fill(out.limbs[i], digits[i]);
    }
    return out;
  }

  /** How many limbs hold this many bits; also how many words hold this many rows of bits. */
  public static int countFor(int bits) {
    return (bits + 63) >>> 6;
  }

  /** The low limbs of a value in two's complement. */
  public static long[] digits(BigInteger value, int count) {
    long[] digits = new long[count];
    for (int i = 0; i < count; i++) {
      digits[i] = value.shiftRight(64 * i).longValue();
    }
    return digits;
  }

  public int rows() {
    return limbs[0].length;
  }

  public int count() {
    return limbs.length;
  }

  /** The array itself, or fresh zeros past the last limb. */
  public long[] limb(int index) {
    return index < limbs.length ? limbs[index] : new long[rows()];
  }

  /** As {@link #limb}, but never to be written, and perhaps longer than the column. */
  long[] read(int index) {
    if (index < limbs.length) {
      return limbs[index];
    }
    long[] zeros = sharedZeros;
    if (zeros.length < rows()) {
      zeros = new long[rows()];
      sharedZeros = zeros;
    }
    return zeros;
  }

  public void set(int row, BigInteger value) {
    for (int i = 0; i < limbs.length; i++) {
      limbs[i][row] = value.shiftRight(64 * i).longValue();
    }
  }

  /** Sign-extends the value over all limbs. */
  public void set(int row, long value) {
    limbs[0][row] = value;
    for (int i = 1; i < limbs.length; i++) {
      limbs[i][row] = value >> 63;
    }
  }

  /** The low {@code bits} of one row, as a number that is not negative. */
  public BigInteger unsigned(int row, int bits) {
    byte[] bigEndian = new byte[(bits + 7) >>> 3];
    for (int i = 0; i < bigEndian.length && i >>> 3 < limbs.length; i++) {
      bigEndian[bigEndian.length - 1 - i] = (byte) (limbs[i >>> 3][row] >>> (8 * (i & 7)));
    }
    if ((bits & 7) != 0) {
      bigEndian[0] &= (byte) ((1 << (bits & 7)) - 1);
    }
    return new BigInteger(1, bigEndian);
  }

  /** The low {@code bits} of one row, read as two's complement. */
  public BigInteger signed(int row, int bits) {
    BigInteger value = unsigned(row, bits);
    return value.testBit(bits - 1) ? value.subtract(BigInteger.ONE.shiftLeft(bits)) : value;
  }

  /** Exactly the limbs that this width needs, sharing the arrays. */
  public Limbs resize(int bits) {
    long[][] out = new long[countFor(bits)][];
    Arrays.setAll(out, this::limb);
    return new Limbs(out);
  }

  /** Rows {@code from} up to {@code to}; the whole column is returned without a copy. */
  public Limbs slice(int from, int to) {
    if (from == 0 && to == rows()) {
      return this;
    }
    long[][] out = new long[limbs.length][];
    Arrays.setAll(out, i -> Arrays.copyOfRange(limbs[i], from, to));
    return new Limbs(out);
  }

  /** Overwrites this column's rows from {@code at} on. */
  public void paste(int at, Limbs source) {
    for (int i = 0; i < limbs.length; i++) {
      System.arraycopy(source.limb(i), 0, limbs[i], at, source.rows());
    }
  }

  /** The given rows, in the given order. */
  public Limbs pick(int[] rows) {
    long[][] out = new long[limbs.length][rows.length];
    for (int i = 0; i < limbs.length; i++) {
      long[] from = limbs[i];
      long[] to = out[i];
      for (int r = 0; r < rows.length; r++) {
        to[r] = from[rows[r]];
      }
    }
    return new Limbs(out);
  }

  /** Shares and masks print nothing. */
  @Override
  public String toString() {
    return "Limbs[" + count() + " x " + rows() + "]";
  }
}
