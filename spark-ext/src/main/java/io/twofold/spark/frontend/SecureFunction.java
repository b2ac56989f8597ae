package io.twofold.spark.frontend;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.BinaryOperator;
import java.util.function.Supplier;
import org.apache.spark.sql.catalyst.expressions.Add;
import org.apache.spark.sql.catalyst.expressions.Cos;
import org.apache.spark.sql.catalyst.expressions.Divide;
import org.apache.spark.sql.catalyst.expressions.Exp;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GreaterThan;
import org.apache.spark.sql.catalyst.expressions.LessThan;
import org.apache.spark.sql.catalyst.expressions.Log;
import org.apache.spark.sql.catalyst.expressions.Logarithm;
import org.apache.spark.sql.catalyst.expressions.Multiply;
import org.apache.spark.sql.catalyst.expressions.Pow;
import org.apache.spark.sql.catalyst.expressions.Sin;
import org.apache.spark.sql.catalyst.expressions.Subtract;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.IntegralType;

/** The paper's protocols as SQL functions. Each also has its meaning on plain values. */
enum SecureFunction {
  SEC_LINEAR(
      "(x1, a1[, x2, a2 ...][, b]) - SecLinear: a1 * x1 + a2 * x2 + ... + b. With public"
          + " coefficients it sends no message.",
      2,
      Integer.MAX_VALUE),
  SEC_MUL(
      "(x, y[, z ...]) - SecMul: the product; of many factors, by the cheaper of a tree of SecMul and"
          + " SecPow.",
      2,
      Integer.MAX_VALUE),
  SEC_DIV("(x, y) - SecPow with the exponents 1 and -1: x / y, and NULL where y is 0.", 2, 2),
  SEC_COMPARE("(x, y) - SecCom: -1 if x < y, 0 if x = y, and 1 if x > y.", 2, 2),
  SEC_EXP("(x[, base]) - SecExp: base to the power x; the base is e unless it is given.", 1, 2),
  SEC_LOG(
      "(x[, base]) - SecLog: the logarithm of x, and NULL where x <= 0; the base is e unless it is"
          + " given.",
      1,
      2),
  SEC_POW(
      "(x1, a1[, x2, a2 ...]) - SecPow: x1^a1 * x2^a2 * ...; SecPRE where an exponent is real, and"
          + " SecPSE where it is secret.",
      2,
      Integer.MAX_VALUE),
  SEC_SIN("(x) - SecSin: the sine of x, in radians.", 1, 1),
  SEC_COS("(x) - SecCos: the cosine of x, in radians.", 1, 1);

  @SuppressWarnings("ImmutableEnumChecker") // It is a record of texts and integers.
  private final Signature signature;

  SecureFunction(String usage, int least, int most) {
    signature = new Signature(name().toLowerCase(Locale.ROOT), usage, least, most);
  }

  Signature signature() {
    return signature;
  }

  /** Checks the arguments. Sums and products of integers stay integers; all else is DOUBLE. */
  Expression bind(List<Expression> arguments) {
    signature.checkNumbers(arguments);
    if (this == SEC_POW && arguments.size() % 2 != 0) {
      throw signature.misuse("it takes pairs of a base and an exponent");
    }
    boolean whole =
        (this == SEC_LINEAR || this == SEC_MUL)
            && arguments.stream().allMatch(each -> each.dataType() instanceof IntegralType);
    DataType type = whole ? DataTypes.LongType : DataTypes.DoubleType;
    return new SecureCall(
        this, arguments.stream().map(each -> Signature.cast(each, type)).toList());
  }

  /** The same in Spark's own expressions. */
  Expression plain(List<Expression> in) {
    Expression x = in.get(0);
    return switch (this) {
      case SEC_LINEAR -> pairs(in, Multiply::new, Add::new);
      case SEC_MUL -> in.stream().reduce(Multiply::new).orElseThrow();
      case SEC_DIV -> withoutAnsi(() -> new Divide(x, in.get(1)));
      case SEC_COMPARE ->
          new Subtract(
              Signature.cast(new GreaterThan(x, in.get(1)), DataTypes.IntegerType),
              Signature.cast(new LessThan(x, in.get(1)), DataTypes.IntegerType));
      case SEC_EXP -> in.size() == 1 ? new Exp(x) : new Pow(in.get(1), x);
      case SEC_LOG -> in.size() == 1 ? new Log(x) : new Logarithm(in.get(1), x);
      case SEC_POW -> pairs(in, Pow::new, Multiply::new);
      case SEC_SIN -> new Sin(x);
      case SEC_COS -> new Cos(x);
    };
  }

  /** Whether it runs on secrets by a protocol of its own, and not as its plain form. */
  boolean hasOwnProtocol() {
    return this == SEC_MUL || this == SEC_COMPARE;
  }

  /** Spark's arithmetic takes its mode from the settings when it is made. */
  private static Expression withoutAnsi(Supplier<Expression> make) {
    SQLConf legacy = new SQLConf();
    legacy.setConfString("spark.sql.ansi.enabled", "false");
    return SQLConf.withExistingConf(legacy, make::get);
  }

  /** Joins each pair of arguments, and then those results and any argument that is left over. */
  private static Expression pairs(
      List<Expression> in, BinaryOperator<Expression> inner, BinaryOperator<Expression> outer) {
    List<Expression> terms = new ArrayList<>();
    for (int i = 0; i < in.size(); i += 2) {
      terms.add(i + 1 < in.size() ? inner.apply(in.get(i), in.get(i + 1)) : in.get(i));
    }
    return terms.stream().reduce(outer).orElseThrow();
  }
}
