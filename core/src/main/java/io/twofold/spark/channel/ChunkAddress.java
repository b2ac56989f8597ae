package io.twofold.spark.channel;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The place of one Kafka record in a stage. Behind the stage's tag it is the record's key, and the
 * AEAD's associated data.
 */
record ChunkAddress(int block, long batch, int round, int chunk) {
  /** Messages are cut to this size, which a default broker takes. */
  static final int CHUNK_BYTES = 1016 << 10;

  private static final int BYTES = 20;

  /** The address in a key, if that is of the stage with this tag. */
  static Optional<ChunkAddress> parse(byte[] stageTag, byte @Nullable [] key) {
    if (key == null
        || key.length != stageTag.length + BYTES
        || !Arrays.equals(key, 0, stageTag.length, stageTag, 0, stageTag.length)) {
      return Optional.empty();
    }
    ByteBuffer in = ByteBuffer.wrap(key, stageTag.length, BYTES);
    return Optional.of(new ChunkAddress(in.getInt(), in.getLong(), in.getInt(), in.getInt()));
  }

  byte[] toKey(byte[] stageTag) {
    return ByteBuffer.allocate(stageTag.length + BYTES)
        .put(stageTag)
        .putInt(block)
        .putLong(batch)
        .putInt(round)
        .putInt(chunk)
        .array();
  }
}
