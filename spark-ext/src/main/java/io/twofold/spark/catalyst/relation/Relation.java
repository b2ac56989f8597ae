package io.twofold.spark.catalyst.relation;

import io.twofold.protocols.Refusal;
import io.twofold.spark.catalyst.Trees;
import io.twofold.spark.catalyst.stage.Carrier;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.SortOrder;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;

/**
 * A lowered operator. Nothing secret is computed until a stage needs it: columns are expressions
 * over the carrier's columns and the planner's secret ones, and a secret filter only marks rows.
 *
 * @param columns for each column of the query's own plan, its expression
 * @param live the secret condition under which a row of the carrier is in the relation
 * @param order the order that the query asked for, not yet applied
 * @param summary whether its rows are groups or constants, and not the rows of a whole table
 * @param guards the owners' rules that an aggregate must satisfy before anything of it leaves
 */
record Relation(
    Carrier carrier,
    Map<ExprId, Expression> columns,
    Expression live,
    List<SortOrder> order,
    boolean summary,
    List<Guard> guards) {
  Relation on(Carrier other) {
    return new Relation(other, columns, live, order, summary, guards);
  }

  Relation with(Map<ExprId, Expression> others) {
    return new Relation(carrier, others, live, order, summary, guards);
  }

  Relation living(Expression condition) {
    return new Relation(carrier, columns, condition, order, summary, guards);
  }

  Relation ordered(List<SortOrder> by) {
    return new Relation(carrier, columns, live, by, summary, guards);
  }

  Relation guardedBy(List<Guard> rules) {
    return new Relation(carrier, columns, live, order, summary, rules);
  }

  boolean isFiltered() {
    return !Trees.TRUE.equals(live);
  }

  Expression column(Attribute attribute) {
    Expression expression = columns.get(attribute.exprId());
    if (expression == null) {
      throw new Refusal(
          "The column " + attribute.name() + " is used outside the query that has it.",
          "Write a correlated subquery on a share table as a join on public keys.");
    }
    return expression;
  }

  /** The expressions of a plan's output columns, in order. */
  List<Expression> output(LogicalPlan plan) {
    return Trees.<Attribute>list(plan.output()).stream().map(this::column).toList();
  }

  static Map<ExprId, Expression> named(LogicalPlan plan, List<? extends Expression> expressions) {
    List<Attribute> output = Trees.list(plan.output());
    Map<ExprId, Expression> columns = new HashMap<>();
    for (int i = 0; i < output.size(); i++) {
      columns.put(output.get(i).exprId(), expressions.get(i));
    }
    return columns;
  }
}
