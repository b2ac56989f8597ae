package io.twofold.spark.operators.stage;

import io.twofold.spark.ir.Column;

/**
 * A column that numbers a relation's rows from 0, and the shape of the tables in that order.
 *
 * @param slots the rows of those tables; any past {@code rows} are filler, and hold no secret
 * @param padded whether the plan must not show {@code rows}, even where it equals {@code slots}
 */
public record Numbering(Column column, long rows, long slots, boolean padded, int blockRows) {
  public static Numbering exact(Column column, long rows, int blockRows) {
    return new Numbering(column, rows, rows, false, blockRows);
  }

  /** Whether the plan may rely on there being just one row. */
  public boolean isOneRow() {
    return rows == 1 && !padded;
  }
}
