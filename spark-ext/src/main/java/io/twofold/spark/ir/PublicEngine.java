package io.twofold.spark.ir;

import io.twofold.spark.format.TableColumn;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Plain Spark, as the planner sees it. It evaluates plans and expressions that read no secret, and
 * it is all that planning asks of the data. Integers and decimals never wrap in it: an overflow is
 * an error.
 */
public interface PublicEngine {
  /** Up to this many rows are kept at the driver, where later work on them needs no job. */
  int FEW_ROWS = 1 << 16;

  /** Work on some of a plan's rows. It may run in a task. */
  @FunctionalInterface
  interface RowScan<T> extends Serializable {
    T apply(Iterator<PublicRow> rows);
  }

  /** Rows that have been computed, and how many they are. */
  record Counted(LogicalPlan plan, long rows) {}

  /** The rows' numbers and then some public columns of a share table, from checked files. */
  LogicalPlan publicColumns(ShareTable table, List<TableColumn> stored, List<Column> output);

  /** The rows in this order, with one more column that numbers them from 0. */
  Counted number(LogicalPlan plan, List<SortKey> order, Column number);

  /** As {@link #number} for few rows, but rows that tie have one number, and none is skipped. */
  LogicalPlan denseRank(LogicalPlan plan, List<SortKey> order, Column rank);

  /** Computes few rows once, and keeps them at the driver. */
  LogicalPlan materialize(LogicalPlan plan);

  /** Brings few rows to the driver. */
  List<List<@Nullable Object>> collect(LogicalPlan plan);

  /** What a scan gives for each partition of a plan with about this many rows. */
  <T> List<T> scan(LogicalPlan plan, long rows, RowScan<T> scan);

  /**
   * Bounds the rows, or pairs of rows, that the plan's largest operator goes through. It stops
   * measuring, and does no such work, once it is known whether they pass the limit.
   */
  long peakRows(LogicalPlan plan, long limit);
}
