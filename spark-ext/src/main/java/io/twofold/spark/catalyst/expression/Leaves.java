package io.twofold.spark.catalyst.expression;

import io.twofold.protocols.real.Context;
import io.twofold.protocols.sql.Value;
import java.math.BigInteger;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.jspecify.annotations.Nullable;

/** Where the columns of an expression come from, in the circuit that is being built. */
public interface Leaves {
  /** How a public floating-point number is read. */
  enum Doubles {
    /** As the shortest decimal that gives it, which is how people write it. */
    AS_WRITTEN,
    /** As its exact binary value, to stand beside a column that holds such values. */
    BINARY
  }

  Context context();

  boolean isSecret(Expression expression);

  /** Whether the expression reads a secret column of binary floating-point numbers. */
  boolean isBinary(Expression expression);

  /** Whether the expression is such a column itself. */
  boolean isBinaryColumn(Expression expression);

  /** The integers that a numeric category column holds, or none. */
  List<BigInteger> categories(Expression expression);

  /** The values other than NULL of a public expression, in order; none if there are too many. */
  List<Object> distinct(Expression expression, int most);

  Value secretValue(Attribute column);

  /** What plain Spark gives for an expression that reads no secret. */
  Value publicValue(Expression expression, Doubles doubles);

  /** What plain Spark gives for expressions that read no column, as Catalyst values. */
  List<@Nullable Object> evaluate(List<Expression> constants);
}
