package io.twofold.spark.operators;

import static java.util.Objects.requireNonNull;

import io.twofold.protocols.aggregate.Totals;
import io.twofold.protocols.sql.Value;
import io.twofold.spark.ir.AggregateCall;
import io.twofold.spark.ir.Expr;
import io.twofold.spark.operators.oblivious.Costs;
import io.twofold.spark.operators.oblivious.FieldSteps;
import io.twofold.spark.operators.oblivious.RadixSort;
import io.twofold.spark.operators.oblivious.Scans;
import io.twofold.spark.operators.stage.CircuitBuilder;
import io.twofold.spark.operators.stage.PublicRowPlan;
import io.twofold.spark.operators.stage.StageBuilder;
import io.twofold.spark.physical.SharedField;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * GROUP BY on any keys. The rows are sorted by them, and a group's totals are a difference of
 * running sums. The totals go back to the group's last row in the input, which then stands for the
 * group: so no key moves, and the groups' order shows nothing of the keys.
 */
final class SortAggregation {
  private final StageBuilder stages;
  private final FieldSteps steps;
  private final PublicRowPlan rows;
  private final Expr live;
  private final List<Expr> keys;

  SortAggregation(StageBuilder stages, PublicRowPlan rows, Expr live, List<Expr> keys) {
    this.stages = stages;
    this.steps = new FieldSteps(stages);
    this.rows = rows;
    this.live = live;
    this.keys = keys;
  }

  /** What it is predicted to cost, for keys of so many bits and so many totals. */
  static double cost(long rows, int keyBits, int totals) {
    int bits = Math.min(keyBits, FieldSteps.hashBits(rows));
    return RadixSort.cost(rows, bits) + Costs.of(rows * (100.0 + 48 * totals), 15);
  }

  Groups compute(List<AggregateCall> calls) {
    return stages.section(
        "SecureSortGroup", SumAggregation.describe(calls, live, keys), () -> group(calls));
  }

  private Groups group(List<AggregateCall> calls) {
    Expr in = new Filters(stages).stored(rows, live);
    RowTerms terms = RowTerms.write(stages, rows, in, calls);
    List<SharedField> perRow = terms.summed();
    SortedRuns runs = SortedRuns.of(steps, rows, in, keys, FieldSteps.join(perRow, terms.keys()));
    List<SharedField> running =
        steps.runningSums(List.copyOf(runs.carried().subList(0, perRow.size())));
    // A run of rows that are out adds nothing to the running sums, so its end needs no flag.
    List<SharedField> back =
        running.isEmpty()
            ? steps.move(runs.origins(), List.of(runs.liveEnds()))
            : new Scans(steps)
                .differences(runs.liveEnds(), running, runs.origins(), List.of(runs.liveEnds()));
    Function<CircuitBuilder, Totals> totals = terms.totalsIn(back);
    SortedQuantiles quantiles = new SortedQuantiles(steps, rows, runs, totals);
    Map<AggregateCall, Expr> values = new HashMap<>();
    for (AggregateCall call : calls.stream().distinct().toList()) {
      Function<CircuitBuilder, Value> value =
          terms.finish(
              call,
              totals,
              (quantile, ranked) ->
                  quantiles.select(
                      quantile, ranked, runs.carried().get(perRow.size() + ranked.field())));
      values.put(call, SumAggregation.column(stages, call, value));
    }
    return new Groups(
        rows,
        keys,
        calls.stream().map(call -> requireNonNull(values.get(call))).toList(),
        stages.secretBit("a group", back.get(back.size() - 1), rows.numbering()));
  }
}
