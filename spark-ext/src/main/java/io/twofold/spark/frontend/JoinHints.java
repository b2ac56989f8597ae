package io.twofold.spark.frontend;

import io.twofold.protocols.Refusal;
import io.twofold.spark.shim.Scala;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.plans.logical.HintInfo;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.ResolvedHint;
import org.apache.spark.sql.catalyst.plans.logical.UnresolvedHint;
import org.apache.spark.sql.catalyst.trees.TreeNodeTag;
import scala.Option;

/**
 * Carries the hint MAX_JOIN_ROWS(n) through Spark's analysis, which drops hints that it does not
 * know.
 */
final class JoinHints {
  private static final String NAME = "MAX_JOIN_ROWS";
  private static final TreeNodeTag<Long> ROWS = new TreeNodeTag<>("twofold." + NAME);

  private JoinHints() {}

  static boolean isUnresolved(LogicalPlan node) {
    return node instanceof UnresolvedHint hint && hint.name().equalsIgnoreCase(NAME);
  }

  /** A hint that means nothing to Spark, with the number as a tag. */
  static LogicalPlan resolve(LogicalPlan node) {
    UnresolvedHint hint = (UnresolvedHint) node;
    List<Object> given = Scala.list(hint.parameters());
    Object value =
        given.size() == 1 && given.get(0) instanceof Literal literal ? literal.value() : null;
    if (!(value instanceof Integer || value instanceof Long) || ((Number) value).longValue() < 1) {
      throw new Refusal(
          "The hint " + NAME + " takes one whole number.", "Write /*+ " + NAME + "(1000000) */.");
    }
    ResolvedHint resolved = new ResolvedHint(hint.child(), new HintInfo(Option.empty()));
    resolved.setTagValue(ROWS, ((Number) value).longValue());
    return resolved;
  }

  /** The number on a node, or 0. */
  static long rowsOf(LogicalPlan node) {
    return node.getTagValue(ROWS).getOrElse(() -> 0L);
  }
}
