package io.twofold.spark.frontend;

import io.twofold.protocols.aggregate.LeastSquares;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;

/**
 * The aggregates that Twofold adds to SQL. The analyst sees their fields, and not the sums behind.
 */
enum SecureAggregate {
  SEC_PRODUCT(
      "(x) - The product of the values, through a sum of their secret logarithms.", 1, 1, "DOUBLE"),
  SEC_GEOMEAN("(x) - The geometric mean of the values; NaN if one is negative.", 1, 1, "DOUBLE"),
  SEC_OLS(
      "(y, x1[, x2 ...]) - Least squares: coef and stderr (arrays, intercept first), r2 and n; NULL if the design is singular.",
      2,
      LeastSquares.MAX_PREDICTORS + 1,
      "STRUCT<coef: ARRAY<DOUBLE>, stderr: ARRAY<DOUBLE>, r2: DOUBLE, n: BIGINT>"),
  SEC_TTEST(
      "(x, flag) - Welch's test of the mean of x where flag is true (or not 0) against the rest: t, df and p.",
      2,
      2,
      "STRUCT<t: DOUBLE, df: DOUBLE, p: DOUBLE>"),
  SEC_ANOVA(
      "(x, group) - One-way analysis of variance: f, df1, df2 and p.",
      2,
      2,
      "STRUCT<f: DOUBLE, df1: BIGINT, df2: BIGINT, p: DOUBLE>"),
  SEC_CHISQ(
      "(a, b) - Pearson's test of independence, with no continuity correction: chi2, df and p.",
      2,
      2,
      "STRUCT<chi2: DOUBLE, df: BIGINT, p: DOUBLE>");

  @SuppressWarnings("ImmutableEnumChecker") // It is a record of texts and integers.
  private final Signature signature;

  private final String type;

  SecureAggregate(String usage, int least, int most, String type) {
    signature = new Signature(name().toLowerCase(Locale.ROOT), usage, least, most);
    this.type = type;
  }

  Signature signature() {
    return signature;
  }

  /** Checks the arguments. A boolean may stand for 0 or 1, and a number for a flag. */
  Expression bind(List<Expression> arguments) {
    signature.checkCount(arguments);
    List<Expression> bound = new ArrayList<>(arguments);
    for (int i = 0; i < bound.size(); i++) {
      Expression argument = bound.get(i);
      boolean group = i >= firstGroup();
      if (argument.dataType() instanceof BooleanType) {
        bound.set(i, group ? argument : Signature.cast(argument, DataTypes.IntegerType));
      } else if (!group || this == SEC_TTEST) {
        signature.checkNumber(argument);
        bound.set(i, group ? Signature.cast(argument, DataTypes.BooleanType) : argument);
      }
    }
    return new SecureAggregateCall(this, bound);
  }

  /** From this argument on, each divides the rows into the groups that a test compares. */
  private int firstGroup() {
    return switch (this) {
      case SEC_CHISQ -> 0;
      case SEC_TTEST, SEC_ANOVA -> 1;
      case SEC_PRODUCT, SEC_GEOMEAN, SEC_OLS -> Integer.MAX_VALUE;
    };
  }

  DataType type() {
    return DataType.fromDDL(type);
  }
}
