package io.twofold.spark.rules;

import io.twofold.spark.format.Encoding;
import io.twofold.spark.ir.Assignment;
import io.twofold.spark.ir.Column;
import io.twofold.spark.ir.Dependencies;
import io.twofold.spark.ir.Expr;
import io.twofold.spark.ir.Exprs;
import io.twofold.spark.ir.LogicalPlan;
import io.twofold.spark.ir.LogicalPlan.Aggregate;
import io.twofold.spark.ir.LogicalPlan.Join;
import io.twofold.spark.ir.LogicalPlan.Project;
import io.twofold.spark.ir.LogicalPlan.Scan;
import io.twofold.spark.ir.SqlType;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.collections4.ListUtils;

/**
 * Looks a short table's text up after a grouping by its secret key, so that the text does not move
 * with every row of a long one.
 *
 * <pre>
 * Aggregate by c.id, c.name        Join id = c'.id
 *   Join o.customer = c.id    =&gt;     Aggregate by c.id
 *     o                                Join o.customer = c.id
 *     c                              c'(id, name)
 * </pre>
 */
final class LateColumns implements Rule {
  private static final int LEAST_ROWS = 1 << 10;
  private static final int LEAST_REPEATS = 4;

  @Override
  public LogicalPlan apply(LogicalPlan given) {
    LogicalPlan plan = given.mapInputs(this::apply);
    if (!(plan instanceof Aggregate aggregate) || !aggregate.minGroups().isEmpty()) {
      return plan;
    }
    Dependencies known = new Dependencies(aggregate.input());
    long longest = known.scans().stream().mapToLong(LateColumns::rowsOf).max().orElse(0);
    return known.scans().stream()
        .filter(scan -> rowsOf(scan) >= LEAST_ROWS && rowsOf(scan) <= longest / LEAST_REPEATS)
        .flatMap(
            scan ->
                known.keysOf(scan).stream()
                    .flatMap(key -> lookUpLate(aggregate, known, scan, key).stream()))
        .findFirst()
        .orElse(plan);
  }

  private static long rowsOf(Scan scan) {
    return scan.table().manifest().rows();
  }

  private static Optional<LogicalPlan> lookUpLate(
      Aggregate aggregate, Dependencies known, Scan scan, List<Column> key) {
    Scan again = new Scan(scan.table(), Column.like(scan.columns()), scan.stored(), null);
    List<Assignment> early = new ArrayList<>();
    List<Assignment> output = new ArrayList<>();
    Map<Column, Expr> equalities = new LinkedHashMap<>();
    for (Assignment each : aggregate.keys()) {
      int place =
          each.value() instanceof Column column
              ? ListUtils.indexOf(scan.columns(), known.sameAs(column)::contains)
              : -1;
      boolean secret = place >= 0 && scan.stored().get(place).secret();
      if (secret && key.contains(scan.columns().get(place))) {
        equalities.put(scan.columns().get(place), equal(each.column(), again.columns().get(place)));
      } else if (secret && scan.stored().get(place).encoding().kind() == Encoding.Kind.TEXT) {
        output.add(new Assignment(each.column(), again.columns().get(place)));
        continue;
      }
      early.add(each);
      output.add(Assignment.keep(each.column()));
    }
    if (equalities.size() < key.size() || early.size() == aggregate.keys().size()) {
      return Optional.empty();
    }
    aggregate.measures().forEach(measure -> output.add(Assignment.keep(measure.column())));
    LogicalPlan groups = new Aggregate(aggregate.input(), early, aggregate.measures(), List.of());
    return Optional.of(
        new Project(
            new Join(Join.Kind.INNER, groups, again, Exprs.all(List.copyOf(equalities.values()))),
            output));
  }

  /** Two types differ only where both are integral. */
  private static Expr equal(Column a, Column b) {
    return a.type().equals(b.type())
        ? Exprs.equal(a, b)
        : Exprs.equal(Exprs.cast(a, SqlType.BIGINT), Exprs.cast(b, SqlType.BIGINT));
  }
}
