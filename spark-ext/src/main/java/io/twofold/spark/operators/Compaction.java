package io.twofold.spark.operators;

import static java.util.Objects.requireNonNull;

import io.twofold.spark.ir.Column;
import io.twofold.spark.ir.Expr;
import io.twofold.spark.ir.Literal;
import io.twofold.spark.operators.oblivious.FieldSteps;
import io.twofold.spark.operators.oblivious.RadixSort;
import io.twofold.spark.operators.stage.CapturedReads;
import io.twofold.spark.operators.stage.Numbering;
import io.twofold.spark.operators.stage.PublicRowPlan;
import io.twofold.spark.operators.stage.StageBuilder;
import io.twofold.spark.physical.SharedField;
import io.twofold.spark.storage.BlockTable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Shortens a relation of which only a few rows can be live, by a public bound. The live rows keep
 * their order, so later ties fall as they would have.
 */
record Compaction(StageBuilder stages) {
  /** Below this, the further stages take longer than the rows that they spare. */
  private static final int LEAST_SPARED_ROWS = 1 << 12;

  /**
   * Empty where it would not pay. It also is where a public value would become secret, and under
   * --min-group, which hides such bounds from the analyst.
   *
   * @param relation numbered, and in no order
   * @param most holds whatever the data, since rows past it are dropped
   * @param wanted the columns that go along; any other is NULL
   */
  Optional<Relation> of(Relation relation, long most, Set<Column> wanted) {
    Numbering numbering = relation.rows().numbering();
    MovedColumns columns = new MovedColumns(stages, relation, wanted);
    if (most < 1
        || most > numbering.slots() / 2
        || numbering.slots() - most < LEAST_SPARED_ROWS
        || stages.publicRows().padding().isOn()
        || !columns.areAllSecret()) {
      return Optional.empty();
    }
    stages.noteCompacted(numbering.slots() - most);
    return Optional.of(
        stages.section(
            "SecureCompact", "at most " + most + " rows", () -> compact(relation, most, columns)));
  }

  private Relation compact(Relation relation, long most, MovedColumns columns) {
    FieldSteps steps = new FieldSteps(stages);
    FieldSteps.Written<CapturedReads> written =
        steps.stageGiving(
            relation.rows(),
            "SecureCopy",
            circuit -> {
              circuit.write(circuit.holds(relation.live()));
              return columns.capture(circuit.builder());
            });
    PublicRowPlan few = PublicRowPlan.range(most, BlockTable.BLOCK_ROWS);
    List<SharedField> moved =
        steps.slice(
            steps.move(
                new RadixSort(steps).compaction(written.fields().get(0)),
                FieldSteps.join(written.fields(), written.built().fieldsIn(written.table()))),
            0,
            few.numbering());
    Map<Column, Expr> arrived =
        columns.arrive(written.built(), FieldSteps.from(1, moved), few.numbering());
    Map<Expr, Expr> renamed = new HashMap<>();
    arrived.forEach((column, value) -> renamed.put(relation.inline(column), value));
    Map<Column, Expr> all = new HashMap<>(arrived);
    relation
        .columns()
        .keySet()
        .forEach(column -> all.putIfAbsent(column, Literal.nullOf(column.type())));
    return new Relation(
        few,
        all,
        stages.secretBit("a row", moved.get(0), few.numbering()),
        List.of(),
        false,
        relation.uniqueKeys().stream()
            .filter(renamed.keySet()::containsAll)
            .map(
                key ->
                    key.stream()
                        .<Expr>map(each -> requireNonNull(renamed.get(each)))
                        .collect(Collectors.toSet()))
            .toList());
  }
}
