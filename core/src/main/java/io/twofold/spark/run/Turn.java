package io.twofold.spark.run;

import io.twofold.spark.storage.JsonFormat;
import java.util.Base64;
import java.util.BitSet;

/**
 * What a party says when the drivers meet between two waves.
 *
 * @param done the blocks that it has, as a bit set in Base64
 * @param lanes how many tasks it can run at once
 * @param waveBlocks how many blocks it allows a wave
 * @param stalled whether it broke off the last wave, which tells the peer to do so too
 * @param throttledMillis the longest delay that Kafka has lately imposed on it under a quota
 */
record Turn(
    int blockRows, String done, int lanes, int waveBlocks, boolean stalled, long throttledMillis) {
  static final JsonFormat<Turn> FORMAT = new JsonFormat<>("turn", 1, Turn.class);

  static String encode(BitSet blocks) {
    return Base64.getEncoder().encodeToString(blocks.toByteArray());
  }

  BitSet blocksDone() {
    return BitSet.valueOf(Base64.getDecoder().decode(done));
  }
}
