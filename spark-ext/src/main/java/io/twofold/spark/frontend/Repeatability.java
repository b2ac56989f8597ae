package io.twofold.spark.frontend;

import io.twofold.protocols.Refusal;
import io.twofold.spark.shim.Scala;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.ScriptTransformation;
import org.apache.spark.sql.catalyst.trees.TreePattern;

/** Refuses what each party's own Spark could evaluate differently, such as rand(). */
final class Repeatability {
  private Repeatability() {}

  static void require(Expression expression) {
    if (expression.deterministic() && !expression.containsPattern(TreePattern.CURRENT_LIKE())) {
      return;
    }
    Scala.<Expression>list(expression.children()).forEach(Repeatability::require);
    throw new Refusal(
        "The expression %s would not be the same at both parties."
            .formatted(StringUtils.abbreviate(CallSource.textOf(expression), 200)),
        "Write a constant in its place.");
  }

  static void require(LogicalPlan plan) {
    if (plan instanceof ScriptTransformation) {
      throw new Refusal("A party does not run the commands of TRANSFORM.", "Write it in SQL.");
    }
    Scala.<Expression>list(plan.expressions()).forEach(Repeatability::require);
    Scala.<LogicalPlan>list(plan.children()).forEach(Repeatability::require);
    Scala.<LogicalPlan>list(plan.subqueries()).forEach(Repeatability::require);
  }
}
