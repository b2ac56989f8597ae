package io.twofold.spark.operators;

import io.twofold.spark.ir.Expr;
import io.twofold.spark.ir.Exprs;
import io.twofold.spark.ir.LogicalPlan;
import io.twofold.spark.operators.stage.PublicRowPlan;
import java.util.List;

/**
 * Every group that there could be.
 *
 * @param keys public, also where the rows' keys were secret
 * @param values one for each aggregate
 * @param live the secret condition under which a group has a row
 */
record Groups(PublicRowPlan rows, List<Expr> keys, List<Expr> values, Expr live) {
  /** Public rows of these groups, with the columns of another grouping by the same keys. */
  PublicRowPlan beside(PublicRowPlan own, Groups other) {
    return own.with(
        new LogicalPlan.Join(
            LogicalPlan.Join.Kind.INNER,
            own.plan(),
            other.rows.plan(),
            Exprs.sameKeys(keys, other.keys)));
  }
}
