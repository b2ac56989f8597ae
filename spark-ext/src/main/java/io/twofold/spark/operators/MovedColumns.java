package io.twofold.spark.operators;

import static java.util.Objects.requireNonNull;

import io.twofold.spark.ir.Call;
import io.twofold.spark.ir.Column;
import io.twofold.spark.ir.Expr;
import io.twofold.spark.ir.Exprs;
import io.twofold.spark.ir.SqlType;
import io.twofold.spark.operators.oblivious.FieldSteps;
import io.twofold.spark.operators.stage.CapturedReads;
import io.twofold.spark.operators.stage.CircuitBuilder;
import io.twofold.spark.operators.stage.Numbering;
import io.twofold.spark.operators.stage.PublicRowPlan;
import io.twofold.spark.operators.stage.SecretColumn;
import io.twofold.spark.operators.stage.StageBuilder;
import io.twofold.spark.physical.SharedField;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * Some columns of a relation, on their way to other rows. What moves is the secret columns and the
 * public values that they are computed from; the expressions around those stay as they are.
 */
final class MovedColumns {
  /** --min-group must still see these, to tell which rows contribute to an aggregate. */
  private static final Set<String> NARROWING = Set.of(Exprs.IF, "CaseWhen", "Coalesce", "Multiply");

  private final StageBuilder stages;
  private final Map<Column, Expr> columns = new LinkedHashMap<>();
  private final Set<Expr> leaves = new LinkedHashSet<>();

  /** Takes those of a relation's columns that are wanted. */
  MovedColumns(StageBuilder stages, Relation side, Set<Column> wanted) {
    this.stages = stages;
    // In the order of their making, which is the same at both parties.
    side.columns().keySet().stream()
        .filter(wanted::contains)
        .sorted(Comparator.comparingLong(Column::id))
        .forEach(column -> columns.put(column, side.inline(column)));
    for (Expr value : columns.values()) {
      replaceLeaves(
          value,
          leaf -> {
            leaves.add(leaf);
            return Column.like(leaf);
          });
    }
  }

  private Expr replaceLeaves(Expr value, Function<Expr, Column> replacement) {
    return value.replace(
        part -> part.isConstant() || staysInSight(part) ? part : replacement.apply(part));
  }

  private boolean staysInSight(Expr part) {
    return part instanceof Call call
        && (stages.isSecret(call)
            || call.calls("CreateArray", "CreateNamedStruct")
            || (stages.publicRows().padding().isOn() && (narrows(call) || isOffset(call))));
  }

  private static boolean narrows(Expr part) {
    return part instanceof Call call
        && (NARROWING.contains(call.function())
            || (call.calls("Cast") && call.argument(0).type().is(SqlType.Kind.BOOLEAN))
            || call.arguments().stream().anyMatch(MovedColumns::narrows));
  }

  /**
   * Padded bounds start from zero, so a row's number is far narrower without its table's offset.
   */
  private static boolean isOffset(Call call) {
    return call.calls("Add") && call.type().isIntegral() && call.argument(1).isConstant();
  }

  boolean areAllSecret() {
    return leaves.stream().allMatch(stages::isSecret);
  }

  /** Makes a stage on the side's rows write all that must move. */
  CapturedReads capture(CircuitBuilder circuit) {
    return circuit.capture(List.copyOf(leaves));
  }

  /** The columns on other rows, to which some steps take their fields. */
  Map<Column, Expr> carry(
      PublicRowPlan from, UnaryOperator<List<SharedField>> take, Numbering target) {
    FieldSteps.Written<CapturedReads> written =
        new FieldSteps(stages)
            .stageGiving(from, "SecureCopy", circuit -> capture(circuit.builder()));
    List<SharedField> fields = written.built().fieldsIn(written.table());
    return arrive(written.built(), fields.isEmpty() ? fields : take.apply(fields), target);
  }

  /** The columns on other rows, to which the captured fields were moved. */
  Map<Column, Expr> arrive(CapturedReads captured, List<SharedField> moved, Numbering target) {
    Map<Expr, Column> arrived = new HashMap<>();
    for (Expr leaf : leaves) {
      SecretColumn secret =
          stages.like(leaf, circuit -> captured.on(circuit, moved, target.column()).value(leaf));
      arrived.put(leaf, stages.secret(leaf.sql(), leaf.type(), secret));
    }
    Map<Column, Expr> result = new HashMap<>();
    columns.forEach(
        (column, value) ->
            result.put(column, replaceLeaves(value, leaf -> requireNonNull(arrived.get(leaf)))));
    return result;
  }
}
