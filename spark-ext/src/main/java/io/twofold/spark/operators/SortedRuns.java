package io.twofold.spark.operators;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.sql.Value;
import io.twofold.spark.ir.Expr;
import io.twofold.spark.operators.expression.EqualityKey;
import io.twofold.spark.operators.oblivious.FieldCircuit;
import io.twofold.spark.operators.oblivious.FieldSteps;
import io.twofold.spark.operators.oblivious.RadixSort;
import io.twofold.spark.operators.stage.CircuitBuilder;
import io.twofold.spark.operators.stage.PublicRowPlan;
import io.twofold.spark.operators.stage.StageBuilder;
import io.twofold.spark.physical.SharedField;
import java.util.ArrayList;
import java.util.List;

/**
 * Rows sorted so that those with equal keys lie together, in runs. Rows that are out form runs of
 * their own. The last row of a run is the last of its rows in the input too.
 *
 * @param origins each sorted row's place in the input
 * @param ends whether a row is the last of its run
 * @param liveEnds the same, for the runs of rows that are in
 * @param carried further fields, in the sorted order
 */
record SortedRuns(
    SharedField origins, SharedField ends, SharedField liveEnds, List<SharedField> carried) {
  static SortedRuns of(
      FieldSteps steps, PublicRowPlan rows, Expr live, List<Expr> keys, List<SharedField> carried) {
    List<SharedField> keyed =
        steps.stage(
            rows,
            "SecureKeys",
            circuit -> {
              circuit.write(equalityBits(circuit.builder(), live, keys));
              circuit.write(circuit.holds(live));
            });
    SharedField shortKeys = steps.shortened(keyed.get(0));
    SharedField ranks = new RadixSort(steps).ranks(shortKeys);
    List<SharedField> sorted =
        steps.move(
            ranks,
            FieldSteps.join(
                List.of(FieldSteps.rowNumbers(ranks), shortKeys, keyed.get(1)), carried));
    long last = rows.numbering().slots() - 1;
    List<SharedField> ends =
        steps.stage(
            ranks,
            "SecureRuns",
            circuit -> {
              Bit differs =
                  FieldCircuit.differ(circuit.bits(sorted.get(1)), circuit.bits(sorted.get(1), 1));
              Bit end = differs.or(circuit.row().plus(-last).isZero());
              circuit.write(end);
              circuit.write(end.and(circuit.bit(sorted.get(2))));
            });
    return new SortedRuns(sorted.get(0), ends.get(0), ends.get(1), FieldSteps.from(3, sorted));
  }

  /** Bits that two rows share just if their keys are equal, and both are in or both are out. */
  static List<Bit> equalityBits(CircuitBuilder builder, Expr live, List<Expr> keys) {
    Bit in = builder.expressions().holds(live).and(builder.isNoFiller());
    List<Bit> bits = new ArrayList<>(in.isTrue() ? List.of() : List.of(in));
    bits.addAll(keyBits(builder, keys));
    return bits;
  }

  /** Bits that two rows share just if their keys are equal. */
  static List<Bit> keyBits(CircuitBuilder builder, List<Expr> keys) {
    List<Bit> bits = new ArrayList<>();
    for (Expr key : keys) {
      Value value = builder.expressions().value(key);
      EqualityKey encoding = EqualityKey.of(key, value);
      boolean asDoubles = key.type().isFloating() && builder.isBinary(key);
      bits.addAll(encoding.with(encoding, asDoubles).bits(builder.context(), value, true));
    }
    return bits;
  }

  /** The condition that holds on just one of each set of live rows that have equal keys. */
  static Expr oneOfEach(StageBuilder stages, PublicRowPlan rows, Expr live, List<Expr> keys) {
    FieldSteps steps = new FieldSteps(stages);
    SharedField marks =
        stages.section(
            "SecureDistinct",
            String.join(", ", keys.stream().map(Expr::sql).toList()),
            () -> {
              SortedRuns runs = of(steps, rows, live, keys, List.of());
              return steps.move(runs.origins, List.of(runs.liveEnds)).get(0);
            });
    return stages.secretBit("distinct", marks, rows.numbering());
  }
}
