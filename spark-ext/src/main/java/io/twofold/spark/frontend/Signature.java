package io.twofold.spark.frontend;

import io.twofold.protocols.Refusal;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.NullType;
import org.apache.spark.sql.types.NumericType;
import scala.Option;

/**
 * How one of Twofold's own SQL functions is called.
 *
 * @param usage what follows the name in DESCRIBE FUNCTION
 */
record Signature(String name, String usage, int least, int most) {
  void checkCount(List<Expression> arguments) {
    if (arguments.size() < least || arguments.size() > most) {
      throw misuse("it was given " + arguments.size() + " arguments");
    }
  }

  void checkNumbers(List<Expression> arguments) {
    checkCount(arguments);
    arguments.forEach(this::checkNumber);
  }

  void checkNumber(Expression argument) {
    DataType type = argument.dataType();
    if (!(type instanceof NumericType || type instanceof NullType)) {
      throw misuse(
          "it takes integers, decimals and doubles, and "
              + CallSource.textOf(argument)
              + " is "
              + type.sql());
    }
  }

  Refusal misuse(String fault) {
    return new Refusal("Wrong use of " + name + ": " + fault + ".", "Use " + name + usage);
  }

  static Expression cast(Expression argument, DataType type) {
    return argument.dataType().equals(type) ? argument : new Cast(argument, type, Option.empty());
  }
}
