package io.twofold.spark.runtime;

import io.twofold.spark.run.StageRunner;
import io.twofold.spark.storage.BlockTable;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * What the steps of one statement run on, at the driver.
 *
 * @param result where the last step writes
 * @param memory the size up to which the driver permutes a table itself
 * @param heldBytes the memory that both parties have for short steps on tables of several blocks
 */
public record Execution(
    JavaSparkContext spark,
    Workspace workspace,
    StageRunner run,
    BlockTable result,
    long memory,
    long heldBytes) {
  /** For steps on tables in memory. */
  Execution holding(HeldTables tables, StageRunner stages) {
    return new Execution(
        spark, workspace.holding(tables), stages, result, Long.MAX_VALUE, heldBytes);
  }
}
