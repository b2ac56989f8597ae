package io.twofold.spark.rules;

import io.twofold.spark.ir.Expr;
import io.twofold.spark.ir.LogicalPlan;
import io.twofold.spark.ir.Subquery;
import java.util.List;

/** The rewrites in their order, and the checks on what they give. */
public final class Rules {
  private static final List<Rule> IN_ORDER =
      List.of(
          new FactorOutOfOr(),
          new AvoidCrossJoins(),
          new PushFiltersIntoJoins(),
          new InSubqueryToSemiJoin(),
          new ScalarSubqueryToJoin(),
          new DistinctToAggregate(),
          new MinGroupRule(),
          new PruneColumns());

  private Rules() {}

  /** The plan in the form that the operators take: with no subquery and no DISTINCT. */
  public static LogicalPlan apply(LogicalPlan plan) {
    LogicalPlan rewritten = plan;
    for (Rule rule : IN_ORDER) {
      rewritten = rule.apply(rewritten);
    }
    TypeValidator.validate(rewritten);
    MinGroupValidator.validate(rewritten);
    return rewritten;
  }

  /** Applies a rule to the plans inside an operator's subqueries. */
  static LogicalPlan inSubqueries(LogicalPlan operator, Rule rule) {
    if (operator.expressions().stream().noneMatch(Expr::hasSubquery)) {
      return operator;
    }
    return operator.mapExpressions(expression -> inSubqueries(expression, rule));
  }

  private static Expr inSubqueries(Expr expression, Rule rule) {
    return expression.replace(
        part -> {
          if (part instanceof Subquery.Scalar scalar) {
            return new Subquery.Scalar(rule.apply(scalar.plan()), scalar.sql());
          }
          if (part instanceof Subquery.In in) {
            List<Expr> values = in.values().stream().map(v -> inSubqueries(v, rule)).toList();
            return new Subquery.In(values, rule.apply(in.plan()), in.sql());
          }
          return part;
        });
  }
}
