package io.twofold.spark.run;

import java.io.Serializable;

/** What a stage does to each block. Several threads and tasks call it at once. */
public interface BlockWork extends Serializable {
  /** Whether the block's output is in place. */
  boolean isDone(int block);

  /** About the most memory that the work on one block takes. */
  long peakBytes();

  /**
   * Computes a block and writes its output atomically, over any older one. It may be called again
   * for a block that is done, and must then send the very same messages. Whatever the links throw
   * must pass through unchanged.
   */
  void run(int block, BatchLinks links);
}
