package io.twofold.spark.catalyst.relation;

import io.twofold.spark.catalyst.Trees;
import io.twofold.spark.catalyst.stage.Planner;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.If;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;

/**
 * GROUP BY and DISTINCT: an operator's expressions around its aggregates, and the owners' rules.
 */
final class Aggregation {
  private final Lowering lowering;
  private final Planner planner;

  /** A column in place of each key and each aggregate, by its canonical form. */
  private final Map<Expression, Attribute> standIns = new HashMap<>();

  private final List<Expression> written = new ArrayList<>();

  Aggregation(Lowering lowering) {
    this.lowering = lowering;
    this.planner = lowering.planner();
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
    Grouped grouped = guarded(input, parts.subList(0, keyCount), calls);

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

  /** Under --min-group, the protected rows of each group and of each aggregate are counted too. */
  private Grouped guarded(Relation input, List<Expression> keys, List<AggregateExpression> calls) {
    List<AggregateExpression> all = new ArrayList<>(calls);
    for (Guard guard : input.guards()) {
      boolean repeated = planner.publicRows().repeats(input.carrier(), guard.row());
      all.add(Trees.count(guard.row(), repeated, Trees.TRUE));
      calls.forEach(call -> all.add(Trees.count(guard.row(), repeated, Contribution.of(call))));
    }
    Grouped grouped = Distincts.group(planner, input.carrier(), input.live(), keys, all);
    Iterator<Expression> counts = grouped.values().listIterator(calls.size());
    List<Expression> values = new ArrayList<>(grouped.values().subList(0, calls.size()));
    Expression live = grouped.live();
    for (Guard guard : input.guards()) {
      Expression large = guard.isMetBy(counts.next());
      live = keys.isEmpty() ? live : Trees.and(live, large);
      values.replaceAll(
          value -> new If(guard.isMetBy(counts.next()), value, Trees.nullOf(value.dataType())));
    }
    return new Grouped(grouped.carrier(), grouped.keys(), values, live);
  }
}
