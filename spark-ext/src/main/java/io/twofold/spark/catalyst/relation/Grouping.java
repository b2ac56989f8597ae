package io.twofold.spark.catalyst.relation;

import static java.util.Objects.requireNonNull;

import io.twofold.protocols.aggregate.Aggregate;
import io.twofold.protocols.aggregate.Summation;
import io.twofold.protocols.sql.Value;
import io.twofold.spark.catalyst.Trees;
import io.twofold.spark.catalyst.expression.ExpressionCompiler;
import io.twofold.spark.catalyst.stage.Carrier;
import io.twofold.spark.catalyst.stage.Planner;
import io.twofold.spark.catalyst.stage.PublicRows;
import io.twofold.spark.catalyst.stage.Scope;
import io.twofold.spark.catalyst.stage.Secret;
import io.twofold.spark.catalyst.stage.Stored;
import io.twofold.spark.storage.BlockTable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Add;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Multiply;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.plans.Cross$;
import org.apache.spark.sql.catalyst.plans.logical.Join;
import org.apache.spark.sql.catalyst.plans.logical.JoinHint;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.IntegralType;
import scala.Option;

/** Aggregates over the groups of a numbered carrier, whose keys are public, secret or both. */
final class Grouping {
  private final Planner planner;
  private final Carrier rows;
  private final Expression live;
  private final List<Expression> keys;
  private final List<Expression> secretKeys;

  /** What the summing circuit found: the cells, and how each aggregate is finished. */
  private record Sums(List<List<Literal>> cells, List<Aggregate> aggregates) {}

  Grouping(Planner planner, Carrier rows, Expression live, List<Expression> keys) {
    this.planner = planner;
    this.rows = rows;
    this.live = live;
    this.keys = keys;
    secretKeys = keys.stream().filter(planner::isSecret).distinct().toList();
  }

  Grouped compute(List<AggregateExpression> calls) {
    List<AggregateExpression> plain = new ArrayList<>();
    List<AggregateExpression> selected = new ArrayList<>();
    List<AggregateExpression> summed = new ArrayList<>();
    for (AggregateExpression call : calls) {
      if (PublicGroups.canCompute(planner, live, keys, call)) {
        plain.add(call);
      } else {
        (Quantile.of(call).isPresent() ? selected : summed).add(call);
      }
    }
    AggregateExpression size = Trees.count(Trees.TRUE, false, Trees.TRUE);
    boolean mayBeEmpty = !secretKeys.isEmpty() || (!keys.isEmpty() && !Trees.TRUE.equals(live));
    if (mayBeEmpty) {
      summed.add(size);
    }
    List<Expression> publicKeys = keys.stream().filter(key -> !planner.isSecret(key)).toList();
    PublicGroups groups = PublicGroups.of(planner, rows, publicKeys, plain);
    Planner.Staged<Planner.Summed<Sums>> stage =
        planner.summed(
            groups.rows(),
            groups.forSums(),
            "SecureAggregate",
            describe(summed),
            scope -> sum(scope, groups, summed));
    Sums sums = stage.built().more();
    List<Attribute> cellKeys = Trees.columnsFor(secretKeys);
    Carrier carrier =
        secretKeys.isEmpty() ? groups.groups() : withCells(groups.groups(), cellKeys, sums.cells);

    Map<AggregateExpression, Expression> values = new HashMap<>();
    Stored totals = new Stored(stage.table(), carrier.numbering().column());
    for (int i = 0; i < summed.size(); i++) {
      Aggregate aggregate = sums.aggregates.get(i);
      values.put(
          summed.get(i), column(summed.get(i), scope -> aggregate.finish(scope.totals(totals))));
    }
    List<Function<Scope, Value>> found =
        new RadixSelection(planner, groups, carrier, selected).select(live, secretKeys);
    IntStream.range(0, selected.size())
        .forEach(i -> values.put(selected.get(i), column(selected.get(i), found.get(i))));
    IntStream.range(0, plain.size()).forEach(i -> values.put(plain.get(i), groups.values().get(i)));
    return new Grouped(
        carrier,
        keys.stream()
            .<Expression>map(
                key ->
                    planner.isSecret(key)
                        ? cellKeys.get(secretKeys.indexOf(key))
                        : groups.keys().get(publicKeys.indexOf(key)))
            .toList(),
        calls.stream().map(call -> requireNonNull(values.get(call))).toList(),
        mayBeEmpty ? planner.exceeds(requireNonNull(values.get(size)), 0) : Trees.TRUE);
  }

  private Planner.Summed<Sums> sum(
      Scope scope, PublicGroups groups, List<AggregateExpression> calls) {
    ExpressionCompiler compiler = scope.expressions();
    Cells cells = Cells.of(compiler, secretKeys, groups.forSums().count());
    Summation summation =
        new Summation(
            scope.context(),
            groups.size(),
            groups.ofRow() == null,
            compiler.holds(live),
            cells.bits());
    List<Aggregate> aggregates =
        calls.stream().map(call -> compiler.aggregate(call, summation)).toList();
    return new Planner.Summed<>(
        summation.totals(), cells.count(), new Sums(cells.keys(), aggregates));
  }

  private Attribute column(AggregateExpression call, Function<Scope, Value> value) {
    Function<Scope, Value> typed =
        value.andThen(found -> ExpressionCompiler.conform(found, call.dataType()));
    boolean binary =
        planner.isBinary(call.aggregateFunction()) && !(call.dataType() instanceof IntegralType);
    Secret secret =
        new Secret(typed, binary ? Secret.Origin.FROM_BINARY : Secret.Origin.DECIMAL, List.of());
    return planner.secret(Trees.sql(call), call.dataType(), secret);
  }

  /** A row for each cell of each public group, in the order of the totals. */
  private Carrier withCells(Carrier groups, List<Attribute> cellKeys, List<List<Literal>> cells) {
    Attribute cell = Trees.attribute("cell", DataTypes.LongType);
    List<InternalRow> cellRows = new ArrayList<>();
    for (List<Literal> values : cells) {
      Stream<Object> number = Stream.of((long) cellRows.size());
      cellRows.add(
          new GenericInternalRow(
              Stream.concat(number, values.stream().map(Literal::value)).toArray()));
    }
    LogicalPlan listed =
        PublicRows.local(Stream.concat(Stream.of(cell), cellKeys.stream()).toList(), cellRows);
    if (groups.plan().output().size() == 1) {
      return Carrier.numbered(listed, new Carrier.Index(cell, cells.size(), BlockTable.BLOCK_ROWS));
    }
    Carrier.Index index = groups.numbering();
    Attribute row = Trees.attribute("row", DataTypes.LongType);
    Expression number = new Add(new Multiply(index.column(), Trees.literal(cells.size())), cell);
    LogicalPlan crossed =
        new Join(groups.plan(), listed, Cross$.MODULE$, Option.empty(), JoinHint.NONE());
    return planner
        .publicRows()
        .keptIfFew(
            Carrier.numbered(
                Trees.extend(crossed, List.of(Trees.as(number, row))),
                new Carrier.Index(row, index.rows() * cells.size(), index.blockRows())));
  }

  private String describe(List<AggregateExpression> calls) {
    return String.join(", ", calls.stream().map(Trees::sql).distinct().toList())
        + (Trees.TRUE.equals(live) ? "" : " where " + Trees.sql(live))
        + (keys.isEmpty()
            ? ""
            : " by " + String.join(", ", keys.stream().map(Trees::sql).toList()));
  }
}
