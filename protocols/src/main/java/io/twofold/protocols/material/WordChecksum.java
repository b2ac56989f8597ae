package io.twofold.protocols.material;

import io.twofold.protocols.Failure;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.LongBuffer;
import java.util.zip.CRC32;

/** The CRC-32 of runs of words, each taken as eight bytes, lowest first. For one thread. */
public final class WordChecksum {
  private static final int STEP_WORDS = 512;

  private final CRC32 crc = new CRC32();
  private final byte[] bytes = new byte[8 * STEP_WORDS];
  private final LongBuffer words =
      ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asLongBuffer();

  /** Adds the words from {@code from} up to {@code to}, with only the bits of {@code keep}. */
  public WordChecksum add(long[] values, int from, int to, long keep) {
    for (int at = from; at < to; at += STEP_WORDS) {
      int step = Math.min(STEP_WORDS, to - at);
      if (keep == -1L) {
        words.put(0, values, at, step);
      } else {
        for (int i = 0; i < step; i++) {
          words.put(i, values[at + i] & keep);
        }
      }
      crc.update(bytes, 0, 8 * step);
    }
    return this;
  }

  /** The checksum of all that was added, after which it starts again. */
  public long finish() {
    long value = crc.getValue();
    crc.reset();
    return value;
  }

  public static Failure mismatch(String lot) {
    return new Failure(
        "What this party derived from the lot %s does not match the dealer's checksum."
            .formatted(lot),
        "Nothing wrong was used or sent, so give the same command again. If this comes again, check"
            + " this machine and the dealer's, delete the lot at both parties, and deal anew.");
  }
}
