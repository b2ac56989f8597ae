package io.twofold.spark.operators;

import static java.util.Objects.requireNonNull;

import io.twofold.protocols.aggregate.Aggregate;
import io.twofold.protocols.aggregate.Summation;
import io.twofold.protocols.aggregate.Total;
import io.twofold.protocols.aggregate.Totals;
import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.integer.Interval;
import io.twofold.protocols.sql.Value;
import io.twofold.spark.exchange.Blocks;
import io.twofold.spark.ir.AggregateCall;
import io.twofold.spark.ir.Expr;
import io.twofold.spark.operators.expression.ExpressionCompiler;
import io.twofold.spark.operators.expression.OrderKey;
import io.twofold.spark.operators.oblivious.Costs;
import io.twofold.spark.operators.oblivious.FieldCircuit;
import io.twofold.spark.operators.oblivious.FieldSteps;
import io.twofold.spark.operators.oblivious.RadixSort;
import io.twofold.spark.operators.oblivious.Scans;
import io.twofold.spark.operators.stage.CircuitBuilder;
import io.twofold.spark.operators.stage.PublicRowPlan;
import io.twofold.spark.operators.stage.ShareTableRef;
import io.twofold.spark.operators.stage.StageBuilder;
import io.twofold.spark.physical.SharedField;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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

  /** How each aggregate is finished; a quantile has what it needs in {@link Ranked} instead. */
  private record Terms(
      List<Total> totals, Map<AggregateCall, Aggregate> sums, Map<Quantile, Ranked> quantiles) {}

  /**
   * A quantile's values as keys, the number of them in each group, and the place of their field.
   */
  record Ranked(OrderKey key, Total count, int field) {}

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
    FieldSteps.Written<Terms> written =
        steps.stageGiving(rows, "SecureTerms", circuit -> terms(circuit, calls));
    Terms terms = written.built();
    List<SharedField> perRow =
        terms.totals.stream()
            .map(
                total ->
                    new SharedField(
                        written.table(), Summation.field(total, 0), total.bits(), false))
            .toList();
    SortedRuns runs =
        SortedRuns.of(steps, rows, live, keys, FieldSteps.join(perRow, written.fields()));
    List<SharedField> running =
        steps.runningSums(List.copyOf(runs.carried().subList(0, perRow.size())));
    // A run of rows that are out adds nothing to the running sums, so its end needs no flag.
    List<SharedField> back =
        running.isEmpty()
            ? steps.move(runs.origins(), List.of(runs.liveEnds()))
            : new Scans(steps)
                .differences(runs.liveEnds(), running, runs.origins(), List.of(runs.liveEnds()));
    Function<CircuitBuilder, Totals> totals =
        circuit ->
            circuit.totals(
                new ShareTableRef(back.get(0).requireTable(), rows.numbering().column()),
                total -> Blocks.nameOf(terms.totals.indexOf(total)));
    SortedQuantiles quantiles = new SortedQuantiles(steps, rows, runs, totals);
    Map<AggregateCall, Expr> values = new HashMap<>();
    for (AggregateCall call : calls.stream().distinct().toList()) {
      Optional<Quantile> quantile = Quantile.of(call, stages.publicRows());
      Function<CircuitBuilder, Value> value;
      if (quantile.isPresent()) {
        Ranked ranked = requireNonNull(terms.quantiles.get(quantile.get()));
        value =
            quantiles.select(
                quantile.get(), ranked, runs.carried().get(perRow.size() + ranked.field));
      } else {
        value = circuit -> requireNonNull(terms.sums.get(call)).finish(totals.apply(circuit));
      }
      values.put(call, SumAggregation.column(stages, call, value));
    }
    return new Groups(
        rows,
        keys,
        calls.stream().map(call -> requireNonNull(values.get(call))).toList(),
        stages.secretBit("a group", back.get(back.size() - 1), rows.numbering()));
  }

  private Terms terms(FieldCircuit circuit, List<AggregateCall> calls) {
    CircuitBuilder builder = circuit.builder();
    ExpressionCompiler compiler = builder.expressions();
    Bit in = compiler.holds(live).and(builder.isNoFiller());
    Summation summation =
        new Summation(
            builder.context(), Interval.of(0, rows.numbering().slots()), false, in, List.of());
    Map<AggregateCall, Aggregate> sums = new HashMap<>();
    Map<Quantile, Ranked> quantiles = new HashMap<>();
    for (AggregateCall call : calls) {
      Quantile quantile = Quantile.of(call, stages.publicRows()).orElse(null);
      if (quantile == null) {
        sums.put(call, compiler.aggregate(call, summation));
      } else if (!quantiles.containsKey(quantile)) {
        Value value = compiler.orderable(quantile.value());
        OrderKey key =
            builder
                .context()
                .sealed(() -> OrderKey.toSelect(builder.context(), quantile.value(), value));
        Bit counted = summation.keep(compiler.holds(quantile.wanted()).andNot(value.isNull()));
        List<Bit> bits = new ArrayList<>(circuit.toBits(key.key(), key.bits()));
        bits.add(counted);
        circuit.write(bits);
        quantiles.put(quantile, new Ranked(key, summation.count(counted), quantiles.size()));
      }
    }
    return new Terms(summation.totals(), sums, quantiles);
  }
}
