package io.twofold.spark.ir;

import java.util.List;
import java.util.Set;

/** A subquery that reads a share table. The rules turn each into a join, or refuse it. */
public sealed interface Subquery extends Expr {
  LogicalPlan plan();

  @Override
  default boolean hasSubquery() {
    return true;
  }

  /** A subquery that stands for its one value. */
  record Scalar(LogicalPlan plan, String sql) implements Subquery {
    @Override
    public SqlType type() {
      return plan.output().get(0).type();
    }
  }

  /** {@code (values) IN (plan)}. */
  record In(List<Expr> values, LogicalPlan plan, String sql) implements Subquery {
    @Override
    public SqlType type() {
      return SqlType.BOOLEAN;
    }

    @Override
    public Set<Column> columns() {
      return Exprs.columnsOf(values);
    }
  }
}
