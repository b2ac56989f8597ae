package io.twofold.spark.operators;

import io.twofold.protocols.Refusal;
import io.twofold.spark.ir.AggregateCall;
import io.twofold.spark.ir.Call;
import io.twofold.spark.ir.Column;
import io.twofold.spark.ir.Expr;
import io.twofold.spark.ir.Exprs;
import io.twofold.spark.ir.Literal;
import io.twofold.spark.ir.LogicalPlan;
import io.twofold.spark.ir.LogicalPlan.Join;
import io.twofold.spark.operators.stage.Numbering;
import io.twofold.spark.operators.stage.PublicRowPlan;
import io.twofold.spark.operators.stage.StageBuilder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Gives each row the one value of a scalar subquery, or NULL if the subquery has no row. */
record SingleRowJoin(StageBuilder stages) {
  Relation join(Relation outer, Relation subquery, LogicalPlan plan) {
    Column column = plan.output().get(0);
    Relation inner = subquery.on(stages.publicRows().numbered(subquery.rows()));
    Numbering numbering = inner.rows().numbering();
    if (numbering.rows() > 1 && !hasAtMostOneRow(plan)) {
      throw new Refusal(
          "A subquery that stands for one value could give several rows.",
          "Make it an aggregate with no GROUP BY, such as max(...).");
    }
    Map<Column, Expr> columns = new HashMap<>(outer.columns());
    Expr value = inner.inline(column);
    PublicRowPlan rows = outer.rows();
    if (numbering.rows() > 1 || (numbering.padded() && hasAtMostOneRow(plan))) {
      // Which row a LIMIT 1 has kept is secret, and the greatest of one value is that value.
      AggregateCall greatest =
          new AggregateCall(Call.of("Max", value.type(), value), false, Literal.TRUE);
      Groups only =
          new SumAggregation(stages, inner.rows(), inner.live(), List.of())
              .compute(List.of(greatest));
      rows = rows.join(only.rows(), Join.Kind.INNER, Literal.TRUE);
      columns.put(column, only.values().get(0));
    } else if (numbering.padded()) {
      // The plan must be the same with one row as with none.
      Relation optional =
          PublicKeyJoin.nullable(inner.with(Map.of(column, Exprs.nullUnless(inner.live(), value))));
      rows = rows.join(optional.rows(), Join.Kind.LEFT, Literal.TRUE);
      columns.putAll(optional.columns());
    } else if (numbering.rows() == 1) {
      rows = rows.join(inner.rows(), Join.Kind.INNER, Literal.TRUE);
      columns.put(column, Exprs.nullUnless(inner.live(), value));
    } else {
      columns.put(column, Literal.nullOf(column.type()));
    }
    return outer.on(rows).with(columns);
  }

  private static boolean hasAtMostOneRow(LogicalPlan plan) {
    return (plan instanceof LogicalPlan.Limit limit && limit.rows() <= 1)
        || (plan instanceof LogicalPlan.Unary unary
            && !(plan instanceof LogicalPlan.Aggregate)
            && hasAtMostOneRow(unary.input()));
  }
}
