package io.twofold.spark.catalyst.relation;

import io.twofold.spark.catalyst.Trees;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;

/**
 * GROUP BY and DISTINCT: parts an operator's keys and aggregates from the expressions around them.
 */
final class Aggregation {
  private final Lowering lowering;

  /** A column in place of each key and each aggregate, by its canonical form. */
  private final Map<Expression, Attribute> standIns = new HashMap<>();

  private final List<Expression> written = new ArrayList<>();

  Aggregation(Lowering lowering) {
    this.lowering = lowering;
  }

  Relation lower(LogicalPlan plan, List<Expression> writtenKeys, List<Expression> outputs) {
    writtenKeys.forEach(this::standIn);
    int keyCount = written.size();
    List<Expression> around = outputs.stream().map(this::replaceParts).toList();
    Binder binder = new Binder(lowering, lowering.lower(plan.children().head()));
    List<Expression> parts = binder.bind(written);
    List<AggregateExpression> calls =
        parts.subList(keyCount, parts.size()).stream()
            .map(AggregateExpression.class::cast)
            .toList();
    Relation input = binder.relation();
    Grouped grouped = MinGroup.group(lowering.planner(), input, parts.subList(0, keyCount), calls);

    Map<ExprId, Expression> columns = new HashMap<>();
    for (int i = 0; i < written.size(); i++) {
      Expression value = i < keyCount ? grouped.keys().get(i) : grouped.values().get(i - keyCount);
      columns.put(standIn(written.get(i)).exprId(), value);
    }
    Relation groups =
        new Relation(grouped.carrier(), columns, Trees.TRUE, List.of(), true, List.of());
    Binder outer = new Binder(lowering, lowering.joins().where(groups, grouped.live()));
    List<Expression> values = outer.bind(around);
    return outer.relation().with(Relation.named(plan, values));
  }

  private Attribute standIn(Expression part) {
    return standIns.computeIfAbsent(
        part.canonicalized(),
        unused -> {
          written.add(part);
          return Trees.attribute(Trees.sql(part), part.dataType());
        });
  }

  private Expression replaceParts(Expression expression) {
    return expression instanceof AggregateExpression
            || standIns.containsKey(expression.canonicalized())
        ? standIn(expression)
        : Trees.mapChildren(expression, this::replaceParts);
  }
}
