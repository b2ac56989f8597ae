package io.twofold.spark.rules;

import io.twofold.spark.ir.Expr;
import io.twofold.spark.ir.Exprs;
import io.twofold.spark.ir.LogicalPlan;
import io.twofold.spark.ir.LogicalPlan.Filter;
import io.twofold.spark.ir.LogicalPlan.Join;
import io.twofold.spark.ir.Subquery;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/**
 * Takes each condition down to the lowest inner join or side that has its columns, since {@code
 * FROM a, b} has its keys in the WHERE.
 *
 * <pre>
 * Filter a.k = b.k AND a.x > 0      Join a.k = b.k
 *   Join TRUE                  =>     Filter a.x > 0
 *     a                                 a
 *     b                               b
 * </pre>
 *
 * An IN subquery stays above the joins, as does any other subquery that reads both sides.
 */
final class PushFiltersIntoJoins implements Rule {
  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    return push(plan, List.of());
  }

  private LogicalPlan push(LogicalPlan given, List<Expr> conditions) {
    LogicalPlan plan = Rules.inSubqueries(given, this);
    if (plan instanceof Filter filter && conditions.isEmpty()) {
      return push(filter.input(), Exprs.conjuncts(filter.condition()));
    }
    if (!(plan instanceof Join join) || join.kind() != Join.Kind.INNER) {
      return Filter.of(plan.mapInputs(this::apply), conditions);
    }
    List<Expr> rest = new ArrayList<>(conditions);
    rest.addAll(Exprs.conjuncts(join.condition()));
    List<Expr> above = take(rest, Subquery.In.class::isInstance);
    LogicalPlan left = push(join.left(), take(rest, c -> readsOnly(c, join.left())));
    LogicalPlan right = push(join.right(), take(rest, c -> readsOnly(c, join.right())));
    above.addAll(take(rest, Expr::hasSubquery));
    return Filter.of(new Join(Join.Kind.INNER, left, right, Exprs.all(rest)), above);
  }

  private static boolean readsOnly(Expr condition, LogicalPlan side) {
    return side.output().containsAll(condition.columns());
  }

  private static List<Expr> take(List<Expr> conditions, Predicate<Expr> wanted) {
    List<Expr> taken = new ArrayList<>(conditions.stream().filter(wanted).toList());
    conditions.removeIf(wanted);
    return taken;
  }
}
