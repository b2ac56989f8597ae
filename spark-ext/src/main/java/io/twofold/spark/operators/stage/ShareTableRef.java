package io.twofold.spark.operators.stage;

import io.twofold.spark.ir.Expr;
import io.twofold.spark.physical.Table;

/**
 * A table of shares, and the public value that says which of its rows belongs to each row.
 *
 * @param offset 1 or -1 for that row's neighbour, in a table that is in the reader's order
 */
public record ShareTableRef(Table table, Expr row, int offset) {
  public ShareTableRef(Table table, Expr row) {
    this(table, row, 0);
  }
}
