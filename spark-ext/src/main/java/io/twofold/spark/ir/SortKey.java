package io.twofold.spark.ir;

import java.util.function.UnaryOperator;

/** One key of an ORDER BY. */
public record SortKey(Expr value, boolean ascending, boolean nullsFirst) {
  public static SortKey ascending(Expr value) {
    return new SortKey(value, true, true);
  }

  public SortKey map(UnaryOperator<Expr> change) {
    return new SortKey(change.apply(value), ascending, nullsFirst);
  }
}
