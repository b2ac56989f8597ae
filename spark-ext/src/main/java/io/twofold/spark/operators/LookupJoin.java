package io.twofold.spark.operators;

import io.twofold.protocols.bits.Bit;
import io.twofold.spark.ir.Column;
import io.twofold.spark.ir.Expr;
import io.twofold.spark.ir.Literal;
import io.twofold.spark.operators.oblivious.Costs;
import io.twofold.spark.operators.oblivious.FieldSteps;
import io.twofold.spark.operators.oblivious.Lookup;
import io.twofold.spark.operators.oblivious.RadixSort;
import io.twofold.spark.operators.stage.CapturedReads;
import io.twofold.spark.operators.stage.Numbering;
import io.twofold.spark.operators.stage.StageBuilder;
import io.twofold.spark.physical.SharedField;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Gives each row of one side the columns of its match in the other. The rows stay where they are,
 * so a chain of such joins never grows. It is a whole join only where the other side's key is
 * unique.
 */
record LookupJoin(StageBuilder stages) {
  /** Whether a row has a match, and the other side's columns, which mean something only then. */
  record Found(Expr matched, Map<Column, Expr> columns) {}

  static double cost(long rows, int keyBits) {
    return RadixSort.cost(rows, Math.min(keyBits, FieldSteps.hashBits(rows)))
        + Costs.of(rows * 200.0, 20);
  }

  /** Takes numbered sides, and keys whose first expressions are those of {@code rows}. */
  Found find(Relation rows, Relation other, JoinKeys keys, Set<Column> wanted, String details) {
    return stages.section("SecureLookupJoin", details, () -> lookUp(rows, other, keys, wanted));
  }

  private Found lookUp(Relation rows, Relation other, JoinKeys keys, Set<Column> wanted) {
    FieldSteps steps = new FieldSteps(stages);
    Numbering numbering = rows.rows().numbering();
    MovedColumns columns = new MovedColumns(stages, other, wanted);
    FieldSteps.Written<CapturedReads> source =
        steps.stageGiving(
            other.rows(),
            "SecureKeys",
            circuit -> {
              keys.swapped().writeFirst(circuit, other.live());
              return columns.capture(circuit.builder());
            });
    List<SharedField> own =
        steps.stage(rows.rows(), "SecureKeys", circuit -> keys.writeFirst(circuit, Literal.TRUE));
    Lookup.Source table =
        new Lookup.Source(
            source.fields().get(0),
            source.fields().get(1),
            source.built().fieldsIn(source.table()));
    List<SharedField> found = new Lookup(steps).equal(table, own.get(0), numbering);
    List<SharedField> settled =
        steps.stage(
            rows.rows(),
            "SecureMatch",
            circuit -> {
              Bit matched = circuit.bit(found.get(0)).and(circuit.bit(own.get(1)));
              circuit.write(matched);
              // Values on filler may leave their intervals, so no secret may join them there.
              if (numbering.padded()) {
                FieldSteps.from(1, found).forEach(field -> circuit.writeWhere(matched, field));
              }
            });
    List<SharedField> moved = FieldSteps.from(1, numbering.padded() ? settled : found);
    return new Found(
        stages.secretBit("matched", settled.get(0), numbering),
        columns.arrive(source.built(), moved, numbering));
  }
}
