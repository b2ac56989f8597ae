package io.twofold.protocols.ring;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * Columns laid end to end with no spare bit, for messages and stored corrections. A column takes
 * rows * bits bits: each whole limb of all rows, lowest first, then the rest of each row.
 */
public final class Packed {
  private final long[] words;
  private final int bytes;

  /** An empty buffer. The two extra words spare the loops a test at the end. */
  public Packed(long bits) {
    bytes = bytesFor(bits);
    words = new long[(bytes >>> 3) + 2];
  }

  public static int bytesFor(long bits) {
    return Math.toIntExact((bits + 7) >>> 3);
  }

  public static Packed from(byte[] bytes) {
    Packed packed = new Packed(8L * bytes.length);
    int whole = bytes.length >>> 3;
    ByteBuffer.wrap(bytes)
        .order(ByteOrder.LITTLE_ENDIAN)
        .asLongBuffer()
        .get(packed.words, 0, whole);
    for (int i = whole << 3; i < bytes.length; i++) {
      packed.words[whole] |= (bytes[i] & 0xFFL) << (8 * (i & 7));
    }
    return packed;
  }

  public byte[] toBytes() {
    byte[] out = new byte[bytes];
    int whole = bytes >>> 3;
    ByteBuffer.wrap(out).order(ByteOrder.LITTLE_ENDIAN).asLongBuffer().put(words, 0, whole);
    for (int i = whole << 3; i < bytes; i++) {
      out[i] = (byte) (words[whole] >>> (8 * (i & 7)));
    }
    return out;
  }

  /** Writes a column at a bit position where nothing has been written, and no bit beyond it. */
  public void put(long at, Ring ring, Limbs column, int rows, int bits) {
    if (ring == Ring.BIT) {
      putRun(at, column.limb(0), rows);
      return;
    }
    long position = at;
    for (int i = 0; i < bits >>> 6; i++, position += 64L * rows) {
      putRun(position, column.limb(i), 64L * rows);
    }
    int rest = bits & 63;
    if (rest != 0) {
      long[] limb = column.limb(bits >>> 6);
      long keep = (1L << rest) - 1;
      for (int r = 0; r < rows; r++, position += rest) {
        putWord(position, limb[r] & keep);
      }
    }
  }

  /** Reads what {@link #put} wrote, into a fresh column. */
  public Limbs get(long at, Ring ring, int rows, int bits) {
    if (ring == Ring.BIT) {
      return Limbs.of(getRun(at, Limbs.countFor(rows)));
    }
    long[][] limbs = new long[Limbs.countFor(bits)][];
    long position = at;
    for (int i = 0; i < bits >>> 6; i++, position += 64L * rows) {
      limbs[i] = getRun(position, rows);
    }
    int rest = bits & 63;
    if (rest != 0) {
      long[] limb = new long[rows];
      long keep = (1L << rest) - 1;
      for (int r = 0; r < rows; r++, position += rest) {
        limb[r] = getWord(position) & keep;
      }
      limbs[bits >>> 6] = limb;
    }
    return Limbs.of(limbs);
  }

  private void putRun(long at, long[] source, long bits) {
    int whole = (int) (bits >>> 6);
    if ((at & 63) == 0) {
      System.arraycopy(source, 0, words, (int) (at >>> 6), whole);
    } else {
      for (int i = 0; i < whole; i++) {
        putWord(at + 64L * i, source[i]);
      }
    }
    if ((bits & 63) != 0) {
      putWord(at + 64L * whole, source[whole] & ((1L << bits) - 1));
    }
  }

  private long[] getRun(long at, int count) {
    if ((at & 63) == 0) {
      return Arrays.copyOfRange(words, (int) (at >>> 6), (int) (at >>> 6) + count);
    }
    long[] run = new long[count];
    for (int i = 0; i < count; i++) {
      run[i] = getWord(at + 64L * i);
    }
    return run;
  }

  private void putWord(long at, long value) {
    int index = (int) (at >>> 6);
    int shift = (int) at & 63;
    words[index] |= value << shift;
    words[index + 1] |= value >>> 1 >>> (63 - shift);
  }

  private long getWord(long at) {
    int index = (int) (at >>> 6);
    int shift = (int) at & 63;
    return (words[index] >>> shift) | (words[index + 1] << 1 << (63 - shift));
  }
}
