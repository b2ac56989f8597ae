package io.twofold.protocols.ring;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.LongBuffer;

/**
 * Columns laid end to end with no spare bit, for messages and stored corrections. A column takes
 * rows * bits bits: each whole limb of all rows, lowest first, then the rest of each row.
 */
public final class Packed {
  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private final byte[] bytes;
  private final LongBuffer wholeWords;

  /** An empty buffer. */
  public Packed(long bits) {
    this(new byte[bytesFor(bits)]);
  }

  private Packed(byte[] bytes) {
    this.bytes = bytes;
    wholeWords = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asLongBuffer();
  }

  public static int bytesFor(long bits) {
    return Math.toIntExact((bits + 7) >>> 3);
  }

  /** Wraps the array, without a copy. */
  public static Packed from(byte[] bytes) {
    return new Packed(bytes);
  }

  /** The array itself. */
  public byte[] toBytes() {
    return bytes;
  }

  /** Writes a column at a bit position where nothing has been written, and no bit beyond it. */
  public void put(long at, Ring ring, Limbs column, int rows, int bits) {
    if (ring == Ring.BIT) {
      putRun(at, column.limb(0), rows);
      return;
    }
    long position = at;
    for (int i = 0; i < bits >>> 6; i++, position += 64L * rows) {
      putRun(position, column.read(i), 64L * rows);
    }
    if ((bits & 63) != 0) {
      putFields(position, column.read(bits >>> 6), 0, rows, bits & 63);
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
    if ((bits & 63) != 0) {
      limbs[bits >>> 6] = getFields(position, rows, bits & 63);
    }
    return Limbs.of(limbs);
  }

  private void putRun(long at, long[] source, long bits) {
    int whole = (int) (bits >>> 6);
    if ((at & 63) == 0) {
      wholeWords.put((int) (at >>> 6), source, 0, whole);
    } else {
      putFields(at, source, 0, whole, 64);
    }
    if ((bits & 63) != 0) {
      putFields(at + 64L * whole, source, whole, whole + 1, (int) bits & 63);
    }
  }

  private long[] getRun(long at, int count) {
    if ((at & 63) != 0 || (at >>> 6) + count > wholeWords.limit()) {
      return getFields(at, count, 64);
    }
    long[] run = new long[count];
    wholeWords.get((int) (at >>> 6), run);
    return run;
  }

  /** The low bits of some values, end to end. */
  private void putFields(long at, long[] source, int from, int to, int bits) {
    long keep = -1L >>> -bits;
    int index = (int) (at >>> 6);
    int filled = (int) at & 63;
    long pending = word(index);
    for (int r = from; r < to; r++) {
      long value = source[r] & keep;
      pending |= value << filled;
      if (filled + bits >= 64) {
        // A word that this column fills to its end is whole, and no later column has a bit in it.
        WORD.set(bytes, index++ << 3, pending);
        pending = value >>> 1 >>> ~filled;
      }
      filled = (filled + bits) & 63;
    }
    addToWord(index, pending);
  }

  private long[] getFields(long at, int count, int bits) {
    long keep = -1L >>> -bits;
    long[] values = new long[count];
    // These lie far enough from the end for a load of nine bytes.
    int inner = (int) Math.max(0, Math.min(count, (8L * (bytes.length - 9) - at) / bits));
    long position = at;
    for (int r = 0; r < inner; r++, position += bits) {
      int start = (int) (position >>> 3);
      int skip = (int) position & 7;
      long low = (long) WORD.get(bytes, start) >>> skip;
      values[r] = (low | ((long) bytes[start + 8] << 1 << ~skip)) & keep;
    }
    for (int r = inner; r < count; r++, position += bits) {
      int index = (int) (position >>> 6);
      values[r] = ((word(index) >>> position) | (word(index + 1) << 1 << ~position)) & keep;
    }
    return values;
  }

  /** The last word may be cut short, and any after it is zero. */
  private long word(int index) {
    if (index < bytes.length >>> 3) {
      return (long) WORD.get(bytes, index << 3);
    }
    long word = 0;
    for (int i = index << 3; i < bytes.length; i++) {
      word |= (bytes[i] & 0xFFL) << (8 * (i & 7));
    }
    return word;
  }

  private void addToWord(int index, long value) {
    if (index < bytes.length >>> 3) {
      WORD.set(bytes, index << 3, word(index) | value);
      return;
    }
    for (int i = index << 3; i < bytes.length; i++) {
      bytes[i] = (byte) (bytes[i] | (value >>> (8 * (i & 7))));
    }
  }
}
