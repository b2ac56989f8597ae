package io.twofold.protocols.material;

import io.twofold.protocols.ring.Limbs;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.LongBuffer;
import java.security.GeneralSecurityException;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * Numbered streams of pseudorandom words: AES-256 in counter mode, with the stream's number in the
 * upper half of the counter. For one thread.
 */
public final class Prg {
  /** Small, because the JIT turns to the AES instructions only after many calls. */
  private static final int STEP_BYTES = 2048;

  private static final byte[] ZEROS = new byte[STEP_BYTES];

  private final SecretKeySpec key;
  private final Cipher cipher;
  private final byte[] bytes = new byte[STEP_BYTES];
  private final LongBuffer words =
      ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asLongBuffer();

  /** The second word of the last block, while it is still to be given out. */
  private long spare;

  private boolean hasSpare;

  /** Starts at stream 0. */
  public Prg(Seed seed) {
    key = new SecretKeySpec(seed.exposeSecretBytes(), "AES");
    try {
      cipher = Cipher.getInstance("AES/CTR/NoPadding");
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("This JDK lacks AES-CTR", e);
    }
    stream(0);
  }

  /** Moves to the start of a stream. */
  public Prg stream(long number) {
    return stream(number, 0);
  }

  /** Moves to any word of a stream. */
  public Prg stream(long number, long word) {
    byte[] counter = ByteBuffer.allocate(16).putLong(number).putLong(word >>> 1).array();
    try {
      cipher.init(Cipher.ENCRYPT_MODE, key, new IvParameterSpec(counter));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("This JDK lacks AES-256", e);
    }
    hasSpare = false;
    if ((word & 1) != 0) {
      words(1);
    }
    return this;
  }

  /** The cipher gets whole blocks only: on AVX-512, JDKs have mishandled parts (JDK-8292158). */
  public long[] words(int count) {
    long[] out = new long[count];
    int first = hasSpare && count > 0 ? 1 : 0;
    if (first == 1) {
      out[0] = spare;
      hasSpare = false;
    }
    try {
      for (int at = first; at < count; at += STEP_BYTES / 8) {
        int step = Math.min(STEP_BYTES / 8, count - at);
        hasSpare = (step & 1) != 0;
        cipher.update(ZEROS, 0, 8 * (hasSpare ? step + 1 : step), bytes, 0);
        words.get(0, out, at, step);
        spare = hasSpare ? words.get(step) : 0;
      }
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("AES-CTR refused its own buffer", e);
    }
    return out;
  }

  /** The next words, as so many bytes. It takes whole blocks, and none may be half given out. */
  public byte[] bytes(int count) {
    if (hasSpare) {
      throw new IllegalStateException("The stream stands within a block");
    }
    byte[] out = new byte[count];
    int whole = count - count % STEP_BYTES;
    try {
      for (int at = 0; at < whole; at += STEP_BYTES) {
        cipher.update(ZEROS, 0, STEP_BYTES, out, at);
      }
      cipher.update(ZEROS, 0, (count - whole + 15) & -16, bytes, 0);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("AES-CTR refused its own buffer", e);
    }
    System.arraycopy(bytes, 0, out, whole, count - whole);
    return out;
  }

  /** A fresh column, uniform in every bit of every limb. */
  public Limbs column(int rows, int bits) {
    long[][] limbs = new long[Limbs.countFor(bits)][];
    for (int i = 0; i < limbs.length; i++) {
      limbs[i] = words(rows);
    }
    return Limbs.of(limbs);
  }
}
