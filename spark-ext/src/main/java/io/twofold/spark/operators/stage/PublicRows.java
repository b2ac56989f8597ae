package io.twofold.spark.operators.stage;

import static java.util.Objects.requireNonNull;

import io.twofold.spark.ir.AggregateCall;
import io.twofold.spark.ir.Column;
import io.twofold.spark.ir.Expr;
import io.twofold.spark.ir.Exprs;
import io.twofold.spark.ir.Literal;
import io.twofold.spark.ir.LogicalPlan;
import io.twofold.spark.ir.LogicalPlan.Aggregate;
import io.twofold.spark.ir.LogicalPlan.Aggregate.Measure;
import io.twofold.spark.ir.LogicalPlan.Project;
import io.twofold.spark.ir.PublicEngine;
import io.twofold.spark.ir.SortKey;
import io.twofold.spark.ir.SqlType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What the planner asks plain Spark about public rows. */
public final class PublicRows {
  private final PublicEngine engine;
  private final Padding padding;
  private final Map<List<Expr>, List<@Nullable Object>> constants = new HashMap<>();

  PublicRows(PublicEngine engine, Padding padding) {
    this.engine = engine;
    this.padding = padding;
  }

  public PublicEngine engine() {
    return engine;
  }

  public Padding padding() {
    return padding;
  }

  /** The rows with a numbering; any order will do. */
  public PublicRowPlan numbered(PublicRowPlan rows) {
    return rows.numbered() != null ? rows : sorted(rows, List.of());
  }

  /** The same, for rows whose number says nothing about a share table. */
  public PublicRowPlan numberedExactly(PublicRowPlan rows) {
    return number(rows, List.of(), Padding.NONE);
  }

  /** The rows numbered in this order. Their identity breaks ties, so both parties number alike. */
  public PublicRowPlan sorted(PublicRowPlan rows, List<SortKey> order) {
    boolean countIsShown = rows.numbered() != null && !rows.numbering().padded();
    return number(rows, order, countIsShown ? Padding.NONE : padding);
  }

  private PublicRowPlan number(PublicRowPlan rows, List<SortKey> order, Padding sizes) {
    List<SortKey> total = new ArrayList<>(order);
    rows.identity().forEach(column -> total.add(SortKey.ascending(column)));
    Column number = Column.create("row", SqlType.BIGINT);
    PublicEngine.Counted counted = engine.number(rows.plan(), total, number);
    return new PublicRowPlan(
        counted.plan(),
        List.of(number),
        sizes.number(number, counted.rows()),
        rows.nullPadded(),
        counted.rows());
  }

  public static boolean areFew(PublicRowPlan numbered) {
    return numbered.numbering().rows() <= PublicEngine.FEW_ROWS;
  }

  /** The same numbered rows, kept at the driver if they are few. */
  public PublicRowPlan keptIfFew(PublicRowPlan rows) {
    return areFew(rows) ? rows.with(engine.materialize(rows.plan())) : rows;
  }

  /**
   * Few rows with one more column, which counts up from 0 with the key and ties where that does.
   */
  public PublicRowPlan withPlaces(PublicRowPlan rows, List<SortKey> key, Column place) {
    return rows.with(engine.denseRank(rows.plan(), key, place));
  }

  /** What a scan gives for each partition of one expression's values on numbered rows. */
  <T> List<T> scan(PublicRowPlan rows, Expr value, PublicEngine.RowScan<T> scan) {
    return engine.scan(Project.select(rows.plan(), List.of(value)), rows.numbering().rows(), scan);
  }

  /** The greatest value in a BIGINT column of numbered rows, or 0. */
  public long greatest(PublicRowPlan rows, Column column) {
    PublicEngine.RowScan<Long> scan =
        values -> {
          long greatest = 0;
          while (values.hasNext()) {
            greatest = Math.max(greatest, values.next().getLong(0));
          }
          return greatest;
        };
    return scan(rows, column, scan).stream().reduce(0L, Math::max);
  }

  /** The values other than NULL, in order; no list if there are more than so many. */
  Optional<List<Object>> distinct(PublicRowPlan rows, Expr value, int most) {
    LogicalPlan values = Project.select(rows.plan(), List.of(value));
    Column column = values.output().get(0);
    LogicalPlan known =
        new LogicalPlan.Distinct(new LogicalPlan.Filter(values, Exprs.isNotNull(column)));
    PublicEngine.Counted sorted =
        engine.number(
            known, List.of(SortKey.ascending(column)), Column.create("row", SqlType.BIGINT));
    // A padded plan must be the same for no value as for one.
    boolean needless = sorted.rows() == 0 && (!padding().isOn() || value.isConstant());
    return sorted.rows() > most || needless
        ? Optional.empty()
        : Optional.of(
            engine.collect(sorted.plan()).stream()
                .<Object>map(row -> requireNonNull(row.get(0)))
                .toList());
  }

  /** Whether two rows have the same value, other than NULL, of a row number. */
  public boolean repeats(PublicRowPlan rows, Expr number) {
    if (rows.identity().size() == 1 && rows.identity().containsAll(number.columns())) {
      return false;
    }
    AggregateCall count = AggregateCall.count(number, Literal.TRUE);
    List<Measure> both = List.of(Measure.of(count.asDistinct()), Measure.of(count));
    List<@Nullable Object> counts =
        engine.collect(new Aggregate(rows.plan(), List.of(), both, List.of())).get(0);
    return !Objects.equals(counts.get(0), counts.get(1));
  }

  /** What plain Spark gives for expressions that read no column. */
  public List<@Nullable Object> evaluate(List<Expr> expressions) {
    if (expressions.stream().allMatch(Literal.class::isInstance)) {
      return expressions.stream().<@Nullable Object>map(each -> ((Literal) each).value()).toList();
    }
    return constants.computeIfAbsent(
        expressions,
        unused ->
            engine.collect(Project.select(PublicRowPlan.range(1, 1).plan(), expressions)).get(0));
  }
}
