package io.twofold.spark.catalyst.stage;

import io.twofold.protocols.Refusal;
import io.twofold.spark.catalyst.Trees;
import org.apache.spark.sql.catalyst.expressions.Abs;
import org.apache.spark.sql.catalyst.expressions.Add;
import org.apache.spark.sql.catalyst.expressions.EvalMode;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Multiply;
import org.apache.spark.sql.catalyst.expressions.NumericEvalContext;
import org.apache.spark.sql.catalyst.expressions.Subtract;
import org.apache.spark.sql.catalyst.expressions.UnaryMinus;
import org.apache.spark.sql.catalyst.trees.TreePattern;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.IntegralType;

/** What each party's own Spark may evaluate: it must give the same at both, and never wrap. */
public final class PublicExpressions {
  private PublicExpressions() {}

  /** Refuses an expression whose value could differ between the parties. */
  public static void requireRepeatable(Expression expression) {
    if (expression.deterministic() && !expression.containsPattern(TreePattern.CURRENT_LIKE())) {
      return;
    }
    Trees.<Expression>list(expression.children()).forEach(PublicExpressions::requireRepeatable);
    throw new Refusal(
        "The expression " + Trees.sql(expression) + " would not be the same at both parties.",
        "Write a constant in its place.");
  }

  /** The same expression, but with an error where its integers or decimals would overflow. */
  public static Expression checked(Expression expression) {
    Expression inner = Trees.mapChildren(expression, PublicExpressions::checked);
    if (!(inner.dataType() instanceof IntegralType || inner.dataType() instanceof DecimalType)) {
      return inner;
    }
    if (inner instanceof Add add) {
      return new Add(add.left(), add.right(), strict(add.evalContext()));
    }
    if (inner instanceof Subtract subtract) {
      return new Subtract(subtract.left(), subtract.right(), strict(subtract.evalContext()));
    }
    if (inner instanceof Multiply multiply) {
      return new Multiply(multiply.left(), multiply.right(), strict(multiply.evalContext()));
    }
    if (inner instanceof Abs abs) {
      return new Abs(abs.child(), true);
    }
    return inner instanceof UnaryMinus minus ? new UnaryMinus(minus.child(), true) : inner;
  }

  private static NumericEvalContext strict(NumericEvalContext given) {
    return given.evalMode().equals(EvalMode.LEGACY())
        ? NumericEvalContext.apply(EvalMode.ANSI(), given.allowDecimalPrecisionLoss())
        : given;
  }
}
