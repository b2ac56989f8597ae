package io.twofold.spark.runtime;

import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.physical.Table;
import io.twofold.spark.run.BatchLinks;
import java.io.Serializable;
import java.util.Map;
import java.util.Set;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * The table that a stage writes.
 *
 * @param damaged the blocks that an earlier attempt left unreadable
 */
record StageOutput(Workspace workspace, Table table, Set<Integer> damaged) implements Serializable {
  StageOutput(Workspace workspace, JavaSparkContext spark, Table table) {
    this(workspace, table, workspace.damagedBlocks(spark, table));
  }

  boolean isDone(int block) {
    return damaged.contains(block)
        ? workspace.hasIntact(table, block)
        : workspace.has(table, block);
  }

  /** A block counts as done once it is written, so all its messages must be in Kafka first. */
  void write(int block, Map<String, Limbs> fields, BatchLinks links) {
    links.flush();
    workspace.write(table, block, fields);
  }
}
