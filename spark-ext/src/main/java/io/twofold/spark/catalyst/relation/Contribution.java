package io.twofold.spark.catalyst.relation;

import io.twofold.spark.catalyst.Trees;
import io.twofold.spark.catalyst.expression.SecureAggregateCall;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.expressions.Add;
import org.apache.spark.sql.catalyst.expressions.CaseWhen;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.Coalesce;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.If;
import org.apache.spark.sql.catalyst.expressions.IsNotNull;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Multiply;
import org.apache.spark.sql.catalyst.expressions.Not;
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

  /**
   * Each condition must hold on enough rows. The first is that the aggregate reads the row at all,
   * and more follow for the arguments that narrow it further.
   */
  static List<Expression> of(AggregateExpression call) {
    List<Expression> arguments = Trees.list(call.aggregateFunction().children());
    List<Expression> groups = SecureAggregateCall.groupsOf(call);
    List<Expression> read = Trees.list(call.filter().toList());
    List<Expression> narrowings = new ArrayList<>(List.of(Trees.TRUE));
    boolean relates = arguments.stream().filter(argument -> !isConstant(argument)).count() > 1;
    for (Expression written : arguments) {
      Expression argument = Trees.expanded(written);
      if (call.aggregateFunction() instanceof CountIf) {
        read.add(argument);
      } else if (!isConstant(argument)) {
        read.add(new IsNotNull(argument));
        if (!groups.contains(written)) {
          narrowings.add(varying(argument, true));
          if (relates && isIndicator(argument)) {
            // A regression also gives the mean of the rows that an indicator leaves out.
            narrowings.add(new Not(varying(argument, true)));
          }
        }
      }
    }
    return narrowings.stream().distinct().map(each -> Trees.and(Trees.all(read), each)).toList();
  }

  /**
   * Where a value comes from the row, and is not a default that a condition put in its place.
   *
   * @param indicatorsCount false inside a product, whose factors are judged by their own zeros
   */
  private static Expression varying(Expression value, boolean indicatorsCount) {
    if (isIndicator(value)) {
      return indicatorsCount ? isNotZero(value) : Trees.TRUE;
    }
    List<Expression> children = Trees.list(value.children());
    if (value instanceof If || value instanceof CaseWhen) {
      return byBranch(children, indicatorsCount);
    }
    List<Expression> open = children.stream().filter(child -> !isConstant(child)).toList();
    if (value instanceof Multiply && open.size() > 1) {
      return Trees.all(
          open.stream()
              .map(factor -> Trees.and(isNotZero(factor), varying(factor, false)))
              .toList());
    }
    if (value instanceof Coalesce) {
      return any(
          open.stream()
              .map(child -> Trees.and(new IsNotNull(child), varying(child, indicatorsCount)))
              .toList());
    }
    List<Expression> parts = open.stream().map(child -> varying(child, indicatorsCount)).toList();
    return value instanceof Add || value instanceof Subtract ? any(parts) : Trees.all(parts);
  }

  /** The arguments of IF and of CASE are pairs of a condition and a value, and perhaps an ELSE. */
  private static Expression byBranch(List<Expression> arguments, boolean indicatorsCount) {
    UnaryOperator<Expression> branch =
        value -> isConstant(value) ? FALSE : varying(value, indicatorsCount);
    int last = arguments.size() - 1;
    Expression result = last % 2 == 0 ? branch.apply(arguments.get(last)) : FALSE;
    for (int i = arguments.size() / 2 * 2 - 2; i >= 0; i -= 2) {
      result = new If(arguments.get(i), branch.apply(arguments.get(i + 1)), result);
    }
    return result;
  }

  /** A boolean as a number, or a choice among constants, as in CASE WHEN c THEN 1 ELSE 0 END. */
  private static boolean isIndicator(Expression value) {
    if (value instanceof Cast cast) {
      return cast.child().dataType() instanceof BooleanType || isIndicator(cast.child());
    }
    List<Expression> parts = Trees.list(value.children());
    return (value instanceof If || value instanceof CaseWhen)
        && IntStream.range(0, parts.size())
            .allMatch(i -> (i % 2 == 0 && i < parts.size() - 1) || isConstant(parts.get(i)));
  }

  private static Expression isNotZero(Expression value) {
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
