package io.twofold.spark.operators;

import static java.util.Objects.requireNonNull;

import io.twofold.spark.ir.AggregateCall;
import io.twofold.spark.ir.Call;
import io.twofold.spark.ir.Expr;
import io.twofold.spark.ir.Exprs;
import io.twofold.spark.ir.Literal;
import io.twofold.spark.operators.stage.PublicRowPlan;
import io.twofold.spark.operators.stage.StageBuilder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Aggregates with DISTINCT: it groups by the argument as well, and then aggregates those groups.
 */
final class DistinctAggregation {
  private DistinctAggregation() {}

  static Groups group(
      StageBuilder stages,
      PublicRowPlan rows,
      Expr live,
      List<Expr> keys,
      List<AggregateCall> calls) {
    List<AggregateCall> plain = new ArrayList<>();
    Map<List<Expr>, List<AggregateCall>> byArguments = new LinkedHashMap<>();
    for (AggregateCall call : calls) {
      if (call.distinct() && !PublicGroups.canCompute(stages, live, keys, call)) {
        byArguments.computeIfAbsent(call.arguments(), unused -> new ArrayList<>()).add(call);
      } else {
        plain.add(call);
      }
    }
    PublicRowPlan numbered = stages.publicRows().numbered(rows);
    Groups main = new SumAggregation(stages, numbered, live, keys).compute(plain);
    Map<AggregateCall, Expr> values = new HashMap<>();
    pair(plain, main, values);
    PublicRowPlan all = main.rows();
    for (Map.Entry<List<Expr>, List<AggregateCall>> entry : byArguments.entrySet()) {
      Groups more = twice(stages, numbered, live, keys, entry.getKey(), entry.getValue());
      pair(entry.getValue(), more, values);
      all = main.beside(all, more);
    }
    return new Groups(
        all,
        main.keys(),
        calls.stream().map(call -> requireNonNull(values.get(call))).toList(),
        main.live());
  }

  private static void pair(
      List<AggregateCall> calls, Groups groups, Map<AggregateCall, Expr> values) {
    for (int i = 0; i < calls.size(); i++) {
      values.put(calls.get(i), groups.values().get(i));
    }
  }

  private static Groups twice(
      StageBuilder stages,
      PublicRowPlan rows,
      Expr live,
      List<Expr> keys,
      List<Expr> arguments,
      List<AggregateCall> calls) {
    List<Expr> finer = new ArrayList<>(keys);
    arguments.stream().filter(argument -> !argument.isConstant()).forEach(finer::add);
    List<AggregateCall> counts =
        calls.stream().map(call -> AggregateCall.countRows(call.filter())).toList();
    Groups values = new SumAggregation(stages, rows, live, finer).compute(counts);
    List<AggregateCall> once = new ArrayList<>();
    for (int i = 0; i < calls.size(); i++) {
      Iterator<Expr> distinct = values.keys().listIterator(keys.size());
      Call function =
          calls
              .get(i)
              .function()
              .withArguments(
                  arguments.stream().map(a -> a.isConstant() ? a : distinct.next()).toList());
      once.add(new AggregateCall(function, false, Exprs.exceeds(values.values().get(i), 0)));
    }
    List<Expr> outerKeys = values.keys().subList(0, keys.size());
    return new SumAggregation(stages, values.rows(), Literal.TRUE, outerKeys).compute(once);
  }
}
