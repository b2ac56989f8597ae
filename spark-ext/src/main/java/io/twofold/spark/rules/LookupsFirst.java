package io.twofold.spark.rules;

import io.twofold.spark.ir.Column;
import io.twofold.spark.ir.Expr;
import io.twofold.spark.ir.Exprs;
import io.twofold.spark.ir.Literal;
import io.twofold.spark.ir.LogicalPlan;
import io.twofold.spark.ir.LogicalPlan.Filter;
import io.twofold.spark.ir.LogicalPlan.Join;
import io.twofold.spark.ir.LogicalPlan.Project;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Orders inner joins of which each can be a lookup into a unique key. The two sides with the fewest
 * rows are joined first, since a lookup's bytes grow with its rows.
 *
 * <pre>
 * (lineitem JOIN supplier) JOIN nation   =&gt;   lineitem JOIN (supplier JOIN nation)
 * </pre>
 *
 * If any join would be no lookup, the query's order stays: another could pass a bound that it
 * keeps.
 */
final class LookupsFirst implements Rule {
  /**
   * Joined tables, their public number of rows, and the sets of columns that are unique in them.
   */
  private record Side(LogicalPlan plan, long rows, List<Set<Column>> keys) {}

  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    List<LogicalPlan> tables = new ArrayList<>();
    List<Expr> conditions = new ArrayList<>();
    flatten(plan, tables, conditions);
    List<Side> sides = tables.stream().flatMap(table -> sideOf(table).stream()).toList();
    return (tables.size() > 2 && sides.size() == tables.size()
            ? join(sides, conditions)
            : Optional.<LogicalPlan>empty())
        .map(joined -> Project.only(Filter.of(joined, conditions), plan.output()))
        .orElseGet(() -> plan.mapInputs(this::apply));
  }

  private static void flatten(LogicalPlan plan, List<LogicalPlan> tables, List<Expr> conditions) {
    if (plan instanceof Filter || (plan instanceof Join join && join.kind() == Join.Kind.INNER)) {
      plan.inputs().forEach(input -> flatten(input, tables, conditions));
      conditions.addAll(Exprs.conjuncts(plan.expressions().get(0)));
    } else {
      tables.add(plan);
    }
  }

  private static Optional<Side> sideOf(LogicalPlan plan) {
    if (plan instanceof LogicalPlan.Scan scan) {
      List<Set<Column>> keys = scan.uniqueKeys().stream().map(Set::copyOf).toList();
      return Optional.of(new Side(plan, scan.table().manifest().rows(), keys));
    }
    return plan instanceof Project project
            && project.assignments().stream().anyMatch(each -> each.column().equals(each.value()))
        ? sideOf(project.input()).map(side -> new Side(plan, side.rows, side.keys))
        : Optional.empty();
  }

  private static Optional<LogicalPlan> join(List<Side> given, List<Expr> conditions) {
    List<Side> sides = new ArrayList<>(given);
    while (sides.size() > 1) {
      Optional<List<Side>> cheapest =
          sides.stream()
              .flatMap(
                  kept ->
                      sides.stream()
                          .filter(other -> isLookup(kept, other, conditions))
                          .map(other -> List.of(kept, other)))
              .min(
                  Comparator.<List<Side>>comparingLong(pair -> pair.get(0).rows + pair.get(1).rows)
                      .thenComparingLong(pair -> pair.get(0).rows));
      if (cheapest.isEmpty()) {
        return Optional.empty();
      }
      Side kept = cheapest.get().get(0);
      Side other = cheapest.get().get(1);
      LogicalPlan joined = new Join(Join.Kind.INNER, kept.plan, other.plan, Literal.TRUE);
      sides.set(sides.indexOf(kept), new Side(joined, kept.rows, kept.keys));
      sides.remove(other);
    }
    return Optional.of(sides.get(0).plan);
  }

  /** Whether the conditions equate a unique key of the other side with columns of the kept one. */
  private static boolean isLookup(Side kept, Side other, List<Expr> conditions) {
    Set<Expr> equated = new HashSet<>();
    for (Expr condition : conditions) {
      if (condition.calls(Exprs.EQUAL)
          && condition.arguments().stream().anyMatch(kept.plan.output()::contains)) {
        equated.addAll(condition.arguments());
      }
    }
    return !kept.equals(other) && other.keys.stream().anyMatch(equated::containsAll);
  }
}
