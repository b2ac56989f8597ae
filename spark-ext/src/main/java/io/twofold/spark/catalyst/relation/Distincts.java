package io.twofold.spark.catalyst.relation;

import static java.util.Objects.requireNonNull;

import io.twofold.spark.catalyst.Trees;
import io.twofold.spark.catalyst.stage.Carrier;
import io.twofold.spark.catalyst.stage.Planner;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateFunction;

/** Aggregates with DISTINCT: group by the argument as well, and then aggregate those groups. */
final class Distincts {
  private Distincts() {}

  static Grouped group(
      Planner planner,
      Carrier rows,
      Expression live,
      List<Expression> keys,
      List<AggregateExpression> calls) {
    List<AggregateExpression> plain = new ArrayList<>();
    Map<List<Expression>, List<AggregateExpression>> byArguments = new LinkedHashMap<>();
    for (AggregateExpression call : calls) {
      if (call.isDistinct() && !PublicGroups.canCompute(planner, live, keys, call)) {
        List<Expression> arguments = Trees.list(call.aggregateFunction().children());
        byArguments.computeIfAbsent(arguments, unused -> new ArrayList<>()).add(call);
      } else {
        plain.add(call);
      }
    }
    Carrier numbered = planner.publicRows().numbered(rows);
    Grouped main = new Grouping(planner, numbered, live, keys).compute(plain);
    Map<AggregateExpression, Expression> values = new HashMap<>();
    pair(plain, main, values);
    Carrier carrier = main.carrier();
    for (Map.Entry<List<Expression>, List<AggregateExpression>> entry : byArguments.entrySet()) {
      Grouped more = twice(planner, numbered, live, keys, entry.getKey(), entry.getValue());
      pair(entry.getValue(), more, values);
      carrier = main.beside(carrier, more);
    }
    return new Grouped(
        carrier,
        main.keys(),
        calls.stream().map(call -> requireNonNull(values.get(call))).toList(),
        main.live());
  }

  private static void pair(
      List<AggregateExpression> calls,
      Grouped grouped,
      Map<AggregateExpression, Expression> values) {
    for (int i = 0; i < calls.size(); i++) {
      values.put(calls.get(i), grouped.values().get(i));
    }
  }

  private static Grouped twice(
      Planner planner,
      Carrier rows,
      Expression live,
      List<Expression> keys,
      List<Expression> arguments,
      List<AggregateExpression> calls) {
    List<Expression> finer = new ArrayList<>(keys);
    arguments.stream().filter(argument -> !argument.foldable()).forEach(finer::add);
    List<AggregateExpression> counts =
        calls.stream()
            .map(call -> Trees.count(Trees.TRUE, false, call.filter().getOrElse(() -> Trees.TRUE)))
            .toList();
    Grouped values = new Grouping(planner, rows, live, finer).compute(counts);
    List<AggregateExpression> once = new ArrayList<>();
    for (int i = 0; i < calls.size(); i++) {
      Iterator<Expression> distinct = values.keys().listIterator(keys.size());
      Expression function =
          Trees.mapChildren(
              calls.get(i).aggregateFunction(),
              child -> child.foldable() ? child : distinct.next());
      Expression occurs = planner.exceeds(values.values().get(i), 0);
      once.add(Trees.aggregate((AggregateFunction) function, false, occurs));
    }
    List<Expression> outerKeys = values.keys().subList(0, keys.size());
    return new Grouping(planner, values.carrier(), Trees.TRUE, outerKeys).compute(once);
  }
}
