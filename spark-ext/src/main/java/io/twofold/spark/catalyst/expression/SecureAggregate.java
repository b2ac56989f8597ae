package io.twofold.spark.catalyst.expression;

import io.twofold.protocols.aggregate.Aggregate;
import io.twofold.protocols.aggregate.Summation;
import io.twofold.protocols.aggregate.Sums;
import io.twofold.protocols.bits.Bit;
import java.util.List;
import java.util.Locale;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;

/** The aggregates that Twofold adds to SQL. */
public enum SecureAggregate {
  SEC_PRODUCT("(x) - The product of the values, through a sum of their secret logarithms.", 1, 1),
  SEC_GEOMEAN("(x) - The geometric mean of the values; NaN if one is negative.", 1, 1);

  private final Signature signature;

  SecureAggregate(String usage, int least, int most) {
    signature = new Signature(name().toLowerCase(Locale.ROOT), usage, least, most);
  }

  public Signature signature() {
    return signature;
  }

  /** Checks the arguments. */
  public Expression bind(List<Expression> arguments) {
    signature.checkNumbers(arguments);
    return new SecureAggregateCall(this, arguments);
  }

  DataType type() {
    return DataTypes.DoubleType;
  }

  Aggregate lower(Summation rows, Call call, Bit wanted) {
    return switch (this) {
      case SEC_PRODUCT -> Sums.product(rows, call.num(0), wanted);
      case SEC_GEOMEAN -> Sums.geometricMean(rows, call.num(0), wanted);
    };
  }
}
