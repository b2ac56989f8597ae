package io.twofold.spark.frontend;

import io.twofold.spark.ir.Call;
import io.twofold.spark.shim.CaseClasses;
import io.twofold.spark.shim.Scala;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.trees.Origin;
import org.jspecify.annotations.Nullable;

/**
 * The Catalyst node behind a {@link Call}.
 *
 * @param holes the parts of the node that became the call's arguments
 * @param written the expression whose text stands for the call, as nvl does for its expansion
 */
record CallSource(Expression node, List<Expression> holes, Expression written)
    implements Call.Source {

  /** The node on other arguments. */
  Expression fill(List<Expression> arguments) {
    if (holesAreChildren()) {
      return node.withNewChildren(Scala.seq(arguments));
    }
    return fill(node, arguments);
  }

  private Expression fill(Expression part, List<Expression> arguments) {
    int hole = holes.indexOf(part);
    return hole >= 0 ? arguments.get(hole) : part.mapChildren(child -> fill(child, arguments));
  }

  private boolean holesAreChildren() {
    return holes.equals(Scala.<Expression>list(node.children()));
  }

  @Override
  public String sql() {
    return textOf(written);
  }

  /** The stretch of the statement that an expression came from; for a DataFrame, Spark's words. */
  static String textOf(Expression expression) {
    Origin origin = expression.origin();
    if (!hasText(origin)) {
      return expression.sql();
    }
    // The origin of a predicate, such as LIKE 'a%', leaves out the operand before it.
    int start = (Integer) origin.startIndex().get();
    for (Expression left = expression; left.children().nonEmpty(); ) {
      left = left.children().head();
      Origin operand = left.origin();
      if (hasText(operand)
          && operand.sqlText().equals(origin.sqlText())
          && (Integer) operand.stopIndex().get() < start
          && textOf(origin, (Integer) operand.stopIndex().get() + 1, start).isBlank()) {
        start = (Integer) operand.startIndex().get();
      }
    }
    return textOf(origin, start, (Integer) origin.stopIndex().get() + 1);
  }

  /** Spark's parser counts code points. */
  private static String textOf(Origin origin, int from, int to) {
    int[] points = origin.sqlText().get().codePoints().limit(to).skip(from).toArray();
    return new String(points, 0, points.length);
  }

  private static boolean hasText(Origin origin) {
    return origin.sqlText().isDefined()
        && origin.startIndex().isDefined()
        && origin.stopIndex().isDefined();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof CallSource source
        && node.getClass() == source.node.getClass()
        && (holesAreChildren()
            ? parameters(node).equals(parameters(source.node))
            : node.equals(source.node));
  }

  @Override
  public int hashCode() {
    return node.getClass().getName().hashCode();
  }

  /** A node's parameters, with a mark in place of each child. */
  private static List<Object> parameters(Object value) {
    return CaseClasses.parts(value).stream()
        .map(
            part ->
                part instanceof Expression
                    ? Expression.class
                    : part instanceof scala.collection.Seq<?>
                            || part instanceof scala.Option<?>
                            || part instanceof scala.Tuple2<?, ?>
                        ? parameters(part)
                        : part)
        .toList();
  }
}
