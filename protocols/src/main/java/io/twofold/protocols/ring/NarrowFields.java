package io.twofold.protocols.ring;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * Numbers of up to 31 bits each, end to end in the bytes of their message. They are read and
 * written a stretch at a time, through an array that fits the nearest cache.
 */
public final class NarrowFields {
  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private final byte[] bytes;
  private final int bits;

  private NarrowFields(byte[] bytes, int bits) {
    this.bytes = bytes;
    this.bits = bits;
  }

  public static int bytesFor(int count, int bits) {
    return Packed.bytesFor((long) count * bits);
  }

  public static NarrowFields zeros(int count, int bits) {
    return of(new byte[bytesFor(count, bits)], bits);
  }

  /** Wraps the array, without a copy. */
  public static NarrowFields of(byte[] bytes, int bits) {
    return new NarrowFields(bytes, bits);
  }

  /** The array itself. */
  public byte[] bytes() {
    return bytes;
  }

  /** Reads so many fields from one on. The bits above a field's width may hold anything. */
  public int[] read(int from, int count, int[] values) {
    int at = Math.multiplyExact(from, bits);
    // These lie far enough from the end for a load of eight bytes.
    int inner = (int) Math.max(0, Math.min(count, (8L * (bytes.length - Long.BYTES) - at) / bits));
    for (int i = 0; i < inner; i++, at += bits) {
      values[i] = (int) ((long) WORD.get(bytes, at >>> 3) >>> (at & 7));
    }
    for (int i = inner; i < count; i++, at += bits) {
      long word = 0;
      for (int b = Math.min(bytes.length, (at >>> 3) + Long.BYTES) - 1; b >= at >>> 3; b--) {
        word = word << Byte.SIZE | (bytes[b] & 0xFF);
      }
      values[i] = (int) (word >>> (at & 7));
    }
    return values;
  }

  /**
   * Writes the values' low bits. A stretch starts at a multiple of 8, after all that come before.
   */
  public void write(int from, int count, int[] values) {
    long keep = (1L << bits) - 1;
    int start = Math.multiplyExact(from / Byte.SIZE, bits);
    int filled = 0;
    long pending = 0;
    // Two fields go in one step where they fit a word beside the bits that are left over.
    int step = 2 * bits + Byte.SIZE <= Long.SIZE && count % 2 == 0 ? 2 : 1;
    long second = step == 2 ? keep : 0;
    for (int i = 0; i < count; i += step) {
      pending |= ((values[i] & keep) | (values[i + step - 1] & second) << bits) << filled;
      if (start + Long.BYTES <= bytes.length) {
        WORD.set(bytes, start, pending);
      } else {
        for (int b = start; b < bytes.length; b++) {
          bytes[b] = (byte) (pending >>> (Byte.SIZE * (b - start)));
        }
      }
      filled += step * bits;
      start += filled >>> 3;
      pending >>>= filled & ~7;
      filled &= 7;
    }
  }
}
