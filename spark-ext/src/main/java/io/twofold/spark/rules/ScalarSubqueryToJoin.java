package io.twofold.spark.rules;

import io.twofold.protocols.Refusal;
import io.twofold.spark.ir.Expr;
import io.twofold.spark.ir.Literal;
import io.twofold.spark.ir.LogicalPlan;
import io.twofold.spark.ir.LogicalPlan.Join;
import io.twofold.spark.ir.LogicalPlan.Project;
import io.twofold.spark.ir.Subquery;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Joins each scalar subquery's one row to the input of the operator that reads it. It refuses any
 * other subquery that is still there.
 *
 * <pre>
 * Filter x > (s)      Project t.*
 *   t            =>     Filter x > s.value
 *                         Join SINGLE
 *                           t
 *                           s
 * </pre>
 */
final class ScalarSubqueryToJoin implements Rule {
  @Override
  public LogicalPlan apply(LogicalPlan given) {
    LogicalPlan plan = given.mapInputs(this::apply);
    if (plan.expressions().stream().noneMatch(Expr::hasSubquery)) {
      return plan;
    }
    if (!(plan instanceof LogicalPlan.Unary operator)) {
      throw new Refusal(
          "A subquery in the ON of an outer, semi or anti join cannot run on share tables.",
          "Move it to a WHERE, or into one side of the join.");
    }
    Set<Subquery.Scalar> subqueries = new LinkedHashSet<>();
    LogicalPlan rewritten =
        operator.mapExpressions(each -> each.replace(part -> valueOf(part, subqueries)));
    LogicalPlan input = operator.input();
    for (Subquery.Scalar subquery : subqueries) {
      input = new Join(Join.Kind.SINGLE, input, apply(subquery.plan()), Literal.TRUE);
    }
    LogicalPlan joined = rewritten.withInputs(List.of(input));
    return joined.output().equals(plan.output()) ? joined : Project.keep(joined, plan.output());
  }

  private static Expr valueOf(Expr part, Set<Subquery.Scalar> subqueries) {
    if (part instanceof Subquery.In in) {
      throw new Refusal(
          "The subquery in %s cannot run on share tables: IN runs only as a condition that WHERE requires."
              .formatted(in.sql()),
          "Write NOT IN as a LEFT ANTI JOIN, and any other use as a LEFT JOIN.");
    }
    if (part instanceof Subquery.Scalar subquery) {
      subqueries.add(subquery);
      return subquery.plan().output().get(0);
    }
    return part;
  }
}
