package io.twofold.spark.run;

import io.twofold.protocols.Channel;
import io.twofold.protocols.material.Material;
import java.util.function.ObjIntConsumer;

/** What the batches of one block run on. Batches are numbered over the stage. For one thread. */
public interface BatchLinks {
  /** The number for a batch of the stage that is so many places after the one that runs. */
  static long ofLaterStage(int offset, long batch) {
    return (long) offset << 40 | batch;
  }

  static int stageOffset(long batch) {
    return (int) (batch >>> 40);
  }

  static long withinStage(long batch) {
    return batch - ofLaterStage(stageOffset(batch), 0);
  }

  Channel channel(long batch);

  Material material(long batch);

  /** Waits until Kafka has all that was sent. Call it before the block's output is written. */
  void flush();

  /**
   * Works on parts that each have batches of their own, and gives each the links for its thread.
   * They start in rising order, so the lowest unfinished one is under way at both parties.
   */
  default void inParallel(int parts, int threads, ObjIntConsumer<BatchLinks> work) {
    for (int part = 0; part < parts; part++) {
      work.accept(this, part);
    }
  }
}
