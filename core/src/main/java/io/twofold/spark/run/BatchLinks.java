package io.twofold.spark.run;

import io.twofold.protocols.Channel;
import io.twofold.protocols.material.Material;

/** What the batches of one block run on. Batches are numbered over the stage. For one thread. */
public interface BatchLinks {
  Channel channel(long batch);

  Material material(long batch);

  /** Waits until Kafka has all that was sent. Call it before the block's output is written. */
  void flush();
}
