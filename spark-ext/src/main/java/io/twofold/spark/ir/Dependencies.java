package io.twofold.spark.ir;

import io.twofold.spark.ir.LogicalPlan.Join;
import io.twofold.spark.ir.LogicalPlan.Scan;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Which columns of a plan determine which others, on its rows. It follows from the owners' unique
 * keys and from equalities between columns. No computed value counts, since its noise may differ
 * between equal rows.
 */
public final class Dependencies {
  private final List<Scan> scans = new ArrayList<>();
  private final Map<Column, Set<Column>> equals = new HashMap<>();
  private final Set<Column> neverNull = new HashSet<>();

  public Dependencies(LogicalPlan plan) {
    collect(plan);
  }

  private void collect(LogicalPlan plan) {
    if (plan instanceof Scan scan) {
      scans.add(scan);
      IntStream.range(0, scan.columns().size())
          .filter(i -> !scan.stored().get(i).nullable())
          .forEach(i -> neverNull.add(scan.columns().get(i)));
    } else if (plan instanceof LogicalPlan.Project project) {
      collect(project.input());
      project.assignments().forEach(each -> equate(each.column(), each.value()));
    } else if (plan instanceof LogicalPlan.Filter
        || (plan instanceof Join join && join.kind() == Join.Kind.INNER)) {
      plan.inputs().forEach(this::collect);
      for (Expr condition : Exprs.conjuncts(plan.expressions().get(0))) {
        List<Expr> sides =
            condition.arguments().stream().map(Dependencies::withoutWidening).toList();
        if (condition.calls(Exprs.EQUAL) && sides.stream().allMatch(Dependencies::isExactColumn)) {
          equate((Column) sides.get(0), sides.get(1));
          neverNull.addAll(condition.columns());
        }
      }
    } else if (plan instanceof Join join && !join.kind().keepsRight()) {
      collect(join.left());
    }
  }

  /** An INT meets a BIGINT through a cast, which changes no value. */
  private static Expr withoutWidening(Expr value) {
    Expr inner = value.calls("Cast") ? value.arguments().get(0) : value;
    return areIntegral(inner, value) && inner.type().integerBits() <= value.type().integerBits()
        ? inner
        : value;
  }

  private static boolean areIntegral(Expr a, Expr b) {
    return a.type().isIntegral() && b.type().isIntegral();
  }

  private static boolean isExactColumn(Expr value) {
    return value instanceof Column && value.type().isEqualOnlyIfSame();
  }

  private void equate(Column column, Expr value) {
    if (value instanceof Column other
        && (column.type().equals(other.type()) || areIntegral(column, other))) {
      Set<Column> all = new HashSet<>(sameAs(column));
      all.addAll(sameAs(other));
      all.forEach(each -> equals.put(each, all));
    }
  }

  /** The columns that have this one's value on every row, itself among them. */
  public Set<Column> sameAs(Column column) {
    return equals.getOrDefault(column, Set.of(column));
  }

  /** The tables of which each of the plan's rows has one row. */
  public List<Scan> scans() {
    return List.copyOf(scans);
  }

  /** Those of a table's unique keys that tell its rows apart here, since they are never NULL. */
  public List<List<Column>> keysOf(Scan scan) {
    return scan.uniqueKeys().stream()
        .filter(
            key ->
                key.stream()
                    .allMatch(
                        each ->
                            isExactColumn(each) && !Collections.disjoint(sameAs(each), neverNull)))
        .toList();
  }

  private Set<Expr> determinedBy(List<? extends Expr> given) {
    Set<Expr> known = new HashSet<>(given);
    for (int before = -1; known.size() > before; ) {
      before = known.size();
      equals.forEach((column, same) -> known.addAll(known.contains(column) ? same : Set.of()));
      for (Scan scan : scans) {
        if (keysOf(scan).stream().anyMatch(known::containsAll)) {
          known.addAll(scan.columns());
        }
      }
    }
    return known;
  }

  /** The keys, less those that the others determine. Text goes first, since it is the widest. */
  public List<Expr> determining(List<Expr> keys) {
    List<Expr> kept = new ArrayList<>(keys);
    for (Expr key :
        keys.stream()
            .sorted(Comparator.comparing(each -> !each.type().is(SqlType.Kind.STRING)))
            .toList()) {
      List<Expr> others = new ArrayList<>(kept);
      others.remove(key);
      kept = key instanceof Column && determinedBy(others).contains(key) ? others : kept;
    }
    return kept;
  }

  /** A bound on the distinct values of some keys: the rows of a table that determines them all. */
  public long mostValues(List<Expr> keys) {
    return scans.stream()
        .filter(scan -> determinedBy(scan.columns()).containsAll(keys))
        .mapToLong(scan -> scan.table().manifest().rows())
        .min()
        .orElse(Long.MAX_VALUE);
  }
}
