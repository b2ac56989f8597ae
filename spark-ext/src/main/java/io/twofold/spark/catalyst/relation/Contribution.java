package io.twofold.spark.catalyst.relation;

import io.twofold.spark.catalyst.Trees;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.expressions.Add;
import org.apache.spark.sql.catalyst.expressions.CaseWhen;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.Coalesce;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.If;
import org.apache.spark.sql.catalyst.expressions.IsNotNull;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Or;
import org.apache.spark.sql.catalyst.expressions.Subtract;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.CountIf;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import scala.Option;

/** Which rows contribute to an aggregate, for --min-group: those that no condition in it blanks. */
final class Contribution {
  private static final Literal FALSE = new Literal(false, DataTypes.BooleanType);

  private Contribution() {}

  static Expression of(AggregateExpression call) {
    List<Expression> conditions = Trees.list(call.filter().toList());
    for (Expression written : Trees.<Expression>list(call.aggregateFunction().children())) {
      Expression argument = Trees.expanded(written);
      if (call.aggregateFunction() instanceof CountIf) {
        conditions.add(argument);
      } else if (!isConstant(argument)) {
        conditions.add(Trees.and(new IsNotNull(argument), varying(argument)));
      }
    }
    return Trees.all(conditions);
  }

  /** Where a value comes from the row, and is not a default that a condition put in its place. */
  private static Expression varying(Expression value) {
    List<Expression> children = Trees.list(value.children());
    if (value instanceof If || value instanceof CaseWhen) {
      return byBranch(children);
    }
    if (value instanceof Cast cast && cast.child().dataType() instanceof BooleanType) {
      return cast.child();
    }
    List<Expression> open = children.stream().filter(child -> !isConstant(child)).toList();
    if (value instanceof Coalesce) {
      return any(
          open.stream().map(child -> Trees.and(new IsNotNull(child), varying(child))).toList());
    }
    List<Expression> parts = open.stream().map(Contribution::varying).toList();
    return value instanceof Add || value instanceof Subtract ? any(parts) : Trees.all(parts);
  }

  /** The arguments of IF and of CASE are pairs of a condition and a value, and perhaps an ELSE. */
  private static Expression byBranch(List<Expression> arguments) {
    int last = arguments.size() - 1;
    boolean counting =
        IntStream.rangeClosed(0, last)
            .allMatch(i -> (i % 2 == 0 && i < last) || isConstant(arguments.get(i)));
    Expression result = last % 2 == 0 ? branch(arguments.get(last), counting) : FALSE;
    for (int i = arguments.size() / 2 * 2 - 2; i >= 0; i -= 2) {
      result = new If(arguments.get(i), branch(arguments.get(i + 1), counting), result);
    }
    return result;
  }

  /** Among constants alone, as in CASE WHEN c THEN 1 ELSE 0 END, the default is zero. */
  private static Expression branch(Expression value, boolean counting) {
    if (!isConstant(value)) {
      return varying(value);
    }
    if (!counting) {
      return FALSE;
    }
    return value.dataType() instanceof NumericType
        ? new Cast(value, DataTypes.BooleanType, Option.empty())
        : Trees.TRUE;
  }

  private static Expression any(List<Expression> conditions) {
    return conditions.contains(Trees.TRUE)
        ? Trees.TRUE
        : conditions.stream().reduce(Or::new).orElse(Trees.TRUE);
  }

  private static boolean isConstant(Expression expression) {
    return expression.references().isEmpty();
  }
}
