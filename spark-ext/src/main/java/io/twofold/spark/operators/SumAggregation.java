package io.twofold.spark.operators;

import static java.util.Objects.requireNonNull;

import io.twofold.protocols.aggregate.Aggregate;
import io.twofold.protocols.aggregate.Summation;
import io.twofold.protocols.sql.Value;
import io.twofold.spark.ir.AggregateCall;
import io.twofold.spark.ir.Assignment;
import io.twofold.spark.ir.Column;
import io.twofold.spark.ir.Expr;
import io.twofold.spark.ir.Exprs;
import io.twofold.spark.ir.Literal;
import io.twofold.spark.ir.LogicalPlan;
import io.twofold.spark.ir.SqlType;
import io.twofold.spark.operators.expression.ExpressionCompiler;
import io.twofold.spark.operators.model.FitGroups;
import io.twofold.spark.operators.model.Model;
import io.twofold.spark.operators.model.ModelFit;
import io.twofold.spark.operators.stage.CircuitBuilder;
import io.twofold.spark.operators.stage.Numbering;
import io.twofold.spark.operators.stage.PublicRowPlan;
import io.twofold.spark.operators.stage.SecretColumn;
import io.twofold.spark.operators.stage.ShareTableRef;
import io.twofold.spark.operators.stage.StageBuilder;
import io.twofold.spark.storage.BlockTable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Aggregates numbered rows by sums. Plain Spark finds the groups of the public keys, and {@link
 * OneHotGroups} divides each by the secret ones.
 */
final class SumAggregation {
  /** Up to so many rows, finding an extreme digit by digit takes less time than a tree does. */
  private static final int MOST_ROWS_BY_DIGITS = 1 << 14;

  private final StageBuilder stages;
  private final PublicRowPlan rows;
  private final Expr live;
  private final List<Expr> keys;
  private final List<Expr> secretKeys;

  /** What the summing circuit found: the cells, and how each aggregate is finished. */
  private record Sums(List<List<Literal>> cells, List<Aggregate> aggregates) {}

  SumAggregation(StageBuilder stages, PublicRowPlan rows, Expr live, List<Expr> keys) {
    this.stages = stages;
    this.rows = rows;
    this.live = live;
    this.keys = keys;
    secretKeys = keys.stream().filter(stages::isSecret).distinct().toList();
  }

  Groups compute(List<AggregateCall> calls) {
    List<AggregateCall> plain = new ArrayList<>();
    List<AggregateCall> selected = new ArrayList<>();
    List<AggregateCall> summed = new ArrayList<>();
    List<AggregateCall> fitted = new ArrayList<>();
    for (AggregateCall call : calls) {
      if (PublicGroups.canCompute(stages, live, keys, call)) {
        plain.add(call);
      } else if (Model.of(call).isPresent()) {
        fitted.add(call);
      } else {
        (Quantile.of(call, stages.publicRows()).isPresent() ? selected : summed).add(call);
      }
    }
    AggregateCall size = AggregateCall.countRows(Literal.TRUE);
    boolean mayBeEmpty = !secretKeys.isEmpty() || (!keys.isEmpty() && !Exprs.isTrue(live));
    if (mayBeEmpty) {
      summed.add(size);
    }
    List<Expr> publicKeys = keys.stream().filter(key -> !stages.isSecret(key)).toList();
    PublicGroups groups = PublicGroups.of(stages.publicRows(), rows, publicKeys, plain);
    StageBuilder.Staged<StageBuilder.Summed<Sums>> stage =
        stages.summed(
            groups.rows(),
            groups.forSums(),
            "SecureAggregate",
            describe(summed, live, keys),
            circuit -> sum(circuit, groups, summed));
    Sums sums = stage.built().more();
    List<Column> cellKeys = Column.like(secretKeys);
    PublicRowPlan cells =
        secretKeys.isEmpty() ? groups.groups() : withCells(groups.groups(), cellKeys, sums.cells);

    Map<AggregateCall, Expr> values = new HashMap<>();
    ShareTableRef totals = new ShareTableRef(stage.table(), cells.numbering().column());
    for (int i = 0; i < summed.size(); i++) {
      Aggregate aggregate = sums.aggregates.get(i);
      values.put(
          summed.get(i),
          column(stages, summed.get(i), circuit -> aggregate.finish(circuit.totals(totals))));
    }
    values.putAll(globalExtremes(selected, cells.numbering()));
    selected.removeIf(values::containsKey);
    List<Function<CircuitBuilder, Value>> found =
        new RadixSelection(stages, groups, cells, selected).select(live, secretKeys);
    IntStream.range(0, selected.size())
        .forEach(i -> values.put(selected.get(i), column(stages, selected.get(i), found.get(i))));
    FitGroups fitGroups =
        new FitGroups(
            stages, groups.rows(), groups.forSums(), groups.size(), groups.groups(), cells);
    for (AggregateCall call : fitted) {
      values.computeIfAbsent(
          call,
          unused ->
              column(
                  stages,
                  call,
                  ModelFit.plan(
                      fitGroups,
                      call,
                      live,
                      compiler -> OneHotGroups.of(compiler, secretKeys, 1).bits())));
    }
    IntStream.range(0, plain.size()).forEach(i -> values.put(plain.get(i), groups.values().get(i)));
    return new Groups(
        cells,
        keys.stream()
            .<Expr>map(
                key ->
                    stages.isSecret(key)
                        ? cellKeys.get(secretKeys.indexOf(key))
                        : groups.keys().get(publicKeys.indexOf(key)))
            .toList(),
        calls.stream().map(call -> requireNonNull(values.get(call))).toList(),
        mayBeEmpty ? Exprs.exceeds(requireNonNull(values.get(size)), 0) : Literal.TRUE);
  }

  private Map<AggregateCall, Expr> globalExtremes(List<AggregateCall> calls, Numbering cells) {
    Map<AggregateCall, Expr> values = new HashMap<>();
    if (keys.isEmpty() && cells.isOneRow() && rows.numbering().slots() > MOST_ROWS_BY_DIGITS) {
      for (AggregateCall call : calls.stream().distinct().toList()) {
        Quantile.of(call, stages.publicRows())
            .filter(Quantile::isExtreme)
            .map(
                each ->
                    new GlobalExtreme(stages, rows, live).select(each, call.sql(), cells.column()))
            .ifPresent(value -> values.put(call, column(stages, call, value)));
      }
    }
    return values;
  }

  private StageBuilder.Summed<Sums> sum(
      CircuitBuilder circuit, PublicGroups groups, List<AggregateCall> calls) {
    ExpressionCompiler compiler = circuit.expressions();
    OneHotGroups cells = OneHotGroups.of(compiler, secretKeys, groups.groups().numbering().slots());
    Summation summation =
        new Summation(
            circuit.context(),
            groups.size(),
            groups.ofRow() == null,
            compiler.holds(live),
            cells.bits());
    List<Aggregate> aggregates =
        calls.stream().map(call -> compiler.aggregate(call, summation)).toList();
    return new StageBuilder.Summed<>(
        summation.totals(), cells.count(), new Sums(cells.keys(), aggregates));
  }

  static Column column(
      StageBuilder stages, AggregateCall call, Function<CircuitBuilder, Value> value) {
    boolean binary = stages.isBinary(call.function()) && !call.type().isIntegral();
    SecretColumn secret =
        new SecretColumn(
            value.andThen(found -> ExpressionCompiler.conform(found, call.type())),
            binary ? SecretColumn.Origin.FROM_BINARY : SecretColumn.Origin.DECIMAL,
            List.of());
    return stages.secret(call.sql(), call.type(), secret);
  }

  /** A row for each cell of each public group, in the order of the totals. */
  private PublicRowPlan withCells(
      PublicRowPlan groups, List<Column> cellKeys, List<List<Literal>> cells) {
    Column cell = Column.create("cell", SqlType.BIGINT);
    List<List<@Nullable Object>> cellRows = new ArrayList<>();
    for (List<Literal> values : cells) {
      List<@Nullable Object> row = new ArrayList<>(List.of((long) cellRows.size()));
      values.forEach(value -> row.add(value.value()));
      cellRows.add(row);
    }
    LogicalPlan listed =
        new LogicalPlan.Values(
            Stream.concat(Stream.of(cell), cellKeys.stream()).toList(), cellRows);
    int count = cells.size();
    if (groups.plan().output().size() == 1) {
      return PublicRowPlan.of(listed, Numbering.exact(cell, count, BlockTable.BLOCK_ROWS));
    }
    Numbering outer = groups.numbering();
    Column row = Column.create("row", SqlType.BIGINT);
    Expr number = Exprs.add(Exprs.multiply(outer.column(), Literal.of(count)), cell);
    LogicalPlan crossed =
        new LogicalPlan.Join(LogicalPlan.Join.Kind.INNER, groups.plan(), listed, Literal.TRUE);
    return stages
        .publicRows()
        .keptIfFew(
            PublicRowPlan.of(
                LogicalPlan.Project.extend(crossed, List.of(new Assignment(row, number))),
                new Numbering(
                    row,
                    outer.rows() * count,
                    outer.slots() * count,
                    outer.padded(),
                    outer.blockRows())));
  }

  static String describe(List<AggregateCall> calls, Expr live, List<Expr> keys) {
    return String.join(", ", calls.stream().map(AggregateCall::sql).distinct().toList())
        + (Exprs.isTrue(live) ? "" : " where " + live.sql())
        + (keys.isEmpty() ? "" : " by " + String.join(", ", keys.stream().map(Expr::sql).toList()));
  }
}
