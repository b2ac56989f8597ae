package io.twofold.spark.operators;

import static java.util.Objects.requireNonNull;

import io.twofold.protocols.aggregate.Percentiles;
import io.twofold.protocols.aggregate.Total;
import io.twofold.protocols.aggregate.Totals;
import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.real.Context;
import io.twofold.protocols.sql.Value;
import io.twofold.spark.operators.oblivious.FieldCircuit;
import io.twofold.spark.operators.oblivious.FieldSteps;
import io.twofold.spark.operators.oblivious.Lookup;
import io.twofold.spark.operators.oblivious.Maxima;
import io.twofold.spark.operators.oblivious.RadixSort;
import io.twofold.spark.operators.stage.CircuitBuilder;
import io.twofold.spark.operators.stage.PublicRowPlan;
import io.twofold.spark.physical.SharedField;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Extremes and percentiles of sorted groups. Each run is sorted again within itself, with the rows
 * that do not count first. An extreme then lies on the run's last row, and any other rank at a
 * known distance before it. In a long table, a running maximum brings an extreme there with no
 * sort.
 */
final class SortedQuantiles {
  /** Up to so many rows, the rounds of a running maximum take longer than a sort. */
  private static final int MOST_SORTED_FOR_EXTREMES = 1 << 12;

  private final FieldSteps steps;
  private final PublicRowPlan rows;
  private final SortedRuns runs;
  private final Function<CircuitBuilder, Totals> totals;
  private final int placeBits;

  private @Nullable SharedField runNumbers;
  private @Nullable SharedField places;

  SortedQuantiles(
      FieldSteps steps,
      PublicRowPlan rows,
      SortedRuns runs,
      Function<CircuitBuilder, Totals> totals) {
    this.steps = steps;
    this.rows = rows;
    this.runs = runs;
    this.totals = totals;
    placeBits = SharedField.bitsFor(rows.numbering().slots());
  }

  /**
   * Adds the steps, and returns how a later stage reads the aggregate.
   *
   * @param values in the runs' order: the bits of each row's key and, above them, whether it counts
   */
  Function<CircuitBuilder, Value> select(
      Quantile quantile, RowTerms.Ranked ranked, SharedField values) {
    boolean extreme = quantile.isExtreme();
    boolean least = extreme && !quantile.descending();
    boolean scanned = extreme && rows.numbering().slots() > MOST_SORTED_FOR_EXTREMES;
    SharedField sorted = scanned ? runningMaximum(values, least) : sortWithinRuns(values, least);
    Map<Percentiles.Rank, SharedField> found = new HashMap<>();
    for (Percentiles.Rank rank : quantile.ranks()) {
      found.computeIfAbsent(
          rank,
          unused ->
              extreme
                  ? steps.move(runs.origins(), List.of(sorted)).get(0)
                  : atRank(sorted, rank, ranked.count()));
    }
    return circuit -> {
      Int count = totals.apply(circuit).read(ranked.count());
      return quantile.finish(
          count,
          rank ->
              ranked.valueIn(
                  circuit,
                  requireNonNull(found.get(rank)),
                  rows.numbering(),
                  count,
                  Bit.of(scanned && least)));
    };
  }

  private SharedField runningMaximum(SharedField values, boolean inverted) {
    List<SharedField> marked =
        steps.stage(
            values,
            "SecureSortKey",
            circuit -> {
              List<Bit> bits = keyBits(circuit, values, inverted);
              bits.addAll(circuit.bits(runs.ends(), -1));
              circuit.write(bits);
            });
    return new Maxima(steps).running(marked.get(0));
  }

  /** The top bit, which says whether the row counts, is never inverted. */
  private static List<Bit> keyBits(FieldCircuit circuit, SharedField values, boolean inverted) {
    List<Bit> bits = new ArrayList<>(circuit.bits(values));
    bits.subList(0, bits.size() - 1).replaceAll(Bit.of(inverted)::xor);
    return bits;
  }

  private SharedField sortWithinRuns(SharedField values, boolean descending) {
    SharedField numbers = runNumbers();
    SharedField keys =
        steps
            .stage(
                values,
                "SecureSortKey",
                circuit -> {
                  List<Bit> bits = keyBits(circuit, values, descending);
                  bits.addAll(circuit.toBits(circuit.residue(numbers, -1), placeBits));
                  circuit.write(bits);
                })
            .get(0);
    return steps.move(new RadixSort(steps).ranks(keys), List.of(values)).get(0);
  }

  /** How many runs end up to each row. On the row before, that is the number of a row's own run. */
  private SharedField runNumbers() {
    if (runNumbers == null) {
      List<SharedField> ends =
          steps.stage(
              runs.ends(),
              "SecureRuns",
              circuit -> circuit.write(circuit.toInt(circuit.bit(runs.ends())), placeBits));
      runNumbers = steps.runningSums(ends).get(0);
    }
    return runNumbers;
  }

  /** For each group's row in the input, the value at a rank among those that count. */
  private SharedField atRank(SharedField sorted, Percentiles.Rank rank, Total counted) {
    if (places == null) {
      places = steps.move(runs.origins(), List.of(FieldSteps.rowNumbers(sorted))).get(0);
    }
    SharedField last = places;
    SharedField wanted =
        steps
            .stage(
                rows,
                "SecurePlace",
                circuit -> {
                  Context context = circuit.builder().context();
                  Int count = totals.apply(circuit.builder()).read(counted);
                  Int place =
                      circuit
                          .residue(last)
                          .minus(count)
                          .plus(1)
                          .plus(context.sealed(() -> rank.among(context, count)));
                  circuit.write(circuit.toBits(place, placeBits));
                })
            .get(0);
    SharedField all = steps.stage(sorted, "SecurePlace", circuit -> circuit.write(Bit.TRUE)).get(0);
    SharedField numbers = SharedField.rowNumbers(rows.numbering().slots(), true);
    return new Lookup(steps)
        .atOrBelow(new Lookup.Source(numbers, all, List.of(sorted)), wanted, rows.numbering())
        .get(0);
  }
}
