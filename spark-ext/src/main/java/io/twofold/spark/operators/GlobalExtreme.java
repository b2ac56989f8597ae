package io.twofold.spark.operators;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.integer.Selection;
import io.twofold.protocols.real.Context;
import io.twofold.protocols.sql.Value;
import io.twofold.spark.ir.Column;
import io.twofold.spark.ir.Expr;
import io.twofold.spark.ir.Exprs;
import io.twofold.spark.operators.expression.OrderKey;
import io.twofold.spark.operators.oblivious.FieldCircuit;
import io.twofold.spark.operators.oblivious.FieldSteps;
import io.twofold.spark.operators.oblivious.Maxima;
import io.twofold.spark.operators.stage.CircuitBuilder;
import io.twofold.spark.operators.stage.PublicRowPlan;
import io.twofold.spark.operators.stage.ShareTableRef;
import io.twofold.spark.operators.stage.StageBuilder;
import io.twofold.spark.physical.SharedField;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/** {@code min} or {@code max} over all the rows of a long table. */
record GlobalExtreme(StageBuilder stages, PublicRowPlan rows, Expr live) {
  /** Adds the steps, and returns how a stage on the one row of the totals reads the aggregate. */
  Function<CircuitBuilder, Value> select(Quantile quantile, String details, Column totalsRow) {
    FieldSteps steps = new FieldSteps(stages);
    Bit inverted = Bit.of(!quantile.descending());
    return stages.section(
        "SecureExtreme",
        details,
        () -> {
          FieldSteps.Written<OrderKey> written =
              steps.stageGiving(
                  rows, "SecureSortKey", circuit -> writeKey(circuit, quantile, inverted));
          OrderKey key = written.built();
          SharedField best = new Maxima(steps).ofAll(written.fields().get(0));
          ShareTableRef source = new ShareTableRef(best.requireTable(), totalsRow);
          return circuit -> {
            Bit any = circuit.bit(source, best.name(), key.bits());
            // Where nothing counts the bits mean nothing, so they are zeroed to keep the key's
            // bounds.
            List<Bit> bits =
                IntStream.range(0, key.bits())
                    .mapToObj(i -> any.and(circuit.bit(source, best.name(), i).xor(inverted)))
                    .toList();
            return quantile.finish(
                Selection.toInt(circuit.context().circuit(), any),
                rank -> key.valueOf(circuit.context(), bits));
          };
        });
  }

  /** Above the key is whether the row counts, so any row that does beats those that do not. */
  private OrderKey writeKey(FieldCircuit circuit, Quantile quantile, Bit inverted) {
    Context context = circuit.builder().context();
    Value value = circuit.builder().expressions().orderable(quantile.value());
    OrderKey key = OrderKey.toSelect(context, quantile.value(), value);
    List<Bit> bits = new ArrayList<>(key.toBits(context));
    bits.replaceAll(inverted::xor);
    bits.add(circuit.holds(Exprs.and(live, quantile.wanted())).andNot(value.isNull()));
    circuit.write(bits);
    return key;
  }
}
