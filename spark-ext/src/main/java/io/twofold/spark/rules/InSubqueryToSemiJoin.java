package io.twofold.spark.rules;

import io.twofold.spark.ir.Expr;
import io.twofold.spark.ir.Exprs;
import io.twofold.spark.ir.LogicalPlan;
import io.twofold.spark.ir.LogicalPlan.Filter;
import io.twofold.spark.ir.LogicalPlan.Join;
import io.twofold.spark.ir.Subquery;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Turns an IN subquery that a WHERE requires into a semi join.
 *
 * <pre>
 * Filter x > 0 AND k IN (s)      Join SEMI k = s.k
 *   t                       =>     Filter x > 0
 *                                    t
 *                                  s
 * </pre>
 */
final class InSubqueryToSemiJoin implements Rule {
  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    LogicalPlan below = Rules.inSubqueries(plan, this).mapInputs(this::apply);
    return below instanceof Filter filter
        ? join(filter.input(), Exprs.conjuncts(filter.condition()))
        : below;
  }

  private static LogicalPlan join(LogicalPlan input, List<Expr> conditions) {
    for (Expr condition : conditions) {
      if (condition instanceof Subquery.In in) {
        List<Expr> rest = conditions.stream().filter(other -> !other.equals(in)).toList();
        List<Expr> equal =
            IntStream.range(0, in.values().size())
                .mapToObj(i -> Exprs.equal(in.values().get(i), in.plan().output().get(i)))
                .toList();
        return new Join(Join.Kind.SEMI, join(input, rest), in.plan(), Exprs.all(equal));
      }
    }
    return Filter.of(input, conditions);
  }
}
