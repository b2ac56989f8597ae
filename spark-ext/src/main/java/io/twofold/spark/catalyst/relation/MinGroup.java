package io.twofold.spark.catalyst.relation;

import io.twofold.spark.catalyst.Trees;
import io.twofold.spark.catalyst.expression.SecureAggregateCall;
import io.twofold.spark.catalyst.stage.Carrier;
import io.twofold.spark.catalyst.stage.Planner;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.EqualTo;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.If;
import org.apache.spark.sql.catalyst.expressions.Not;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;

/** Aggregates under the owners' --min-group rules, which are applied inside the computation. */
final class MinGroup {
  private final Planner planner;
  private final Relation input;
  private final List<Expression> keys;

  private MinGroup(Planner planner, Relation input, List<Expression> keys) {
    this.planner = planner;
    this.input = input;
    this.keys = keys;
  }

  /** A group of too few protected rows is out, and an aggregate over too few is NULL. */
  static Grouped group(
      Planner planner, Relation input, List<Expression> keys, List<AggregateExpression> calls) {
    Map<Guard, Boolean> repeated = new LinkedHashMap<>();
    input
        .guards()
        .forEach(
            guard ->
                repeated.put(guard, planner.publicRows().repeats(input.carrier(), guard.row())));
    Relation numbered = input.on(planner.publicRows().numbered(input.carrier()));
    return new MinGroup(planner, numbered, keys).compute(repeated, calls);
  }

  private Grouped compute(Map<Guard, Boolean> repeated, List<AggregateExpression> calls) {
    List<AggregateExpression> all = new ArrayList<>(calls);
    repeated.forEach(
        (guard, distinct) -> {
          all.add(Trees.count(guard.row(), distinct, Trees.TRUE));
          calls.forEach(
              call ->
                  Contribution.of(call)
                      .forEach(rows -> all.add(Trees.count(guard.row(), distinct, rows))));
        });
    Grouped grouped = Distincts.group(planner, input.carrier(), input.live(), keys, all);
    Iterator<Expression> counts = grouped.values().listIterator(calls.size());
    List<Expression> shown = new ArrayList<>(Collections.nCopies(calls.size(), Trees.TRUE));
    Expression live = grouped.live();
    Carrier carrier = grouped.carrier();
    for (Map.Entry<Guard, Boolean> rule : repeated.entrySet()) {
      Guard guard = rule.getKey();
      Expression large = isEnough(guard, counts.next());
      live = keys.isEmpty() ? live : Trees.and(live, large);
      for (int i = 0; i < calls.size(); i++) {
        List<Expression> conditions = new ArrayList<>(List.of(shown.get(i)));
        List<Expression> contributions = Contribution.of(calls.get(i));
        contributions.forEach(unused -> conditions.add(isEnough(guard, counts.next())));
        for (Expression level : SecureAggregateCall.groupsOf(calls.get(i))) {
          Grouped small =
              smallLevels(
                  guard, Trees.count(guard.row(), rule.getValue(), contributions.get(0)), level);
          carrier = grouped.beside(carrier, small);
          conditions.add(new EqualTo(small.values().get(0), Trees.literal(0)));
        }
        shown.set(i, Trees.all(conditions));
      }
    }
    List<Expression> values = new ArrayList<>();
    for (int i = 0; i < calls.size(); i++) {
      Expression value = grouped.values().get(i);
      values.add(
          repeated.isEmpty() ? value : new If(shown.get(i), value, Trees.nullOf(value.dataType())));
    }
    return new Grouped(carrier, grouped.keys(), values, live);
  }

  private Expression isEnough(Guard guard, Expression count) {
    return planner.exceeds(count, guard.least() - 1L);
  }

  /** For each group, how many of the groups that a test compares have some rows, but too few. */
  private Grouped smallLevels(Guard guard, AggregateExpression protectedRows, Expression level) {
    List<Expression> finer = Stream.concat(keys.stream(), Stream.of(level)).toList();
    AggregateExpression rows =
        Trees.count(Trees.TRUE, false, protectedRows.filter().getOrElse(() -> Trees.TRUE));
    Grouped levels =
        Distincts.group(
            planner, input.carrier(), input.live(), finer, List.of(rows, protectedRows));
    Expression small =
        new And(
            planner.exceeds(levels.values().get(0), 0),
            new Not(isEnough(guard, levels.values().get(1))));
    return new Grouping(
            planner, levels.carrier(), Trees.TRUE, levels.keys().subList(0, keys.size()))
        .compute(List.of(Trees.count(Trees.TRUE, false, small)));
  }
}
