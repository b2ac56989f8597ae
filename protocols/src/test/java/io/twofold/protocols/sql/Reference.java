package io.twofold.protocols.sql;

import static java.math.RoundingMode.CEILING;
import static java.math.RoundingMode.FLOOR;
import static java.math.RoundingMode.HALF_UP;

import ch.obermuhlner.math.big.BigDecimalMath;
import io.twofold.protocols.real.Real;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.BinaryOperator;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;

/**
 * A function three times over: ours, in arbitrary precision for ordinary values, and on doubles, as
 * Spark evaluates it, for the edges.
 *
 * @param onDoubles gives {@link #NULL} for NULL
 * @param decades from which power of ten to which the arguments of the wide test are drawn
 */
record Reference(
    String name,
    int arity,
    BinaryOperator<Num> secure,
    BinaryOperator<BigDecimal> exact,
    DoubleBinaryOperator onDoubles,
    int[] decades) {

  /** A double that no function gives for the arguments of the tests. */
  static final double NULL = -1.2345e123;

  static final MathContext DIGITS = new MathContext(70);

  private static final int[] WIDE = {-9, 9};
  private static final int[] TO_ONE = {-12, 0};
  private static final int[] EXPONENTS = {-9, 3};
  private static final BigDecimal ONE = BigDecimal.ONE;
  private static final BigDecimal TWO = BigDecimal.valueOf(2);
  private static final BigDecimal HALF_TURN = BigDecimal.valueOf(180);

  static final List<Reference> ALL =
      List.of(
          two("add", Operators::add, BigDecimal::add, (x, y) -> x + y),
          two("subtract", Operators::subtract, BigDecimal::subtract, (x, y) -> x - y),
          two("multiply", Operators::multiply, BigDecimal::multiply, (x, y) -> x * y),
          two(
              "divide",
              Operators::divide,
              (x, y) -> x.divide(y, DIGITS),
              (x, y) -> y == 0 ? NULL : x / y),
          two(
              "remainder",
              Operators::remainder,
              BigDecimal::remainder,
              (x, y) -> y == 0 ? NULL : x % y),
          two(
              "pmod",
              Operators::positiveRemainder,
              Reference::pmod,
              (x, y) -> y == 0 ? NULL : x % y < 0 ? (x % y + y) % y : x % y),
          two(
              "least",
              Comparison::least,
              BigDecimal::min,
              (x, y) -> Double.compare(x, y) < 0 ? x : y),
          two(
              "greatest",
              Comparison::greatest,
              BigDecimal::max,
              (x, y) -> Double.compare(x, y) > 0 ? x : y),
          two(
              "compare",
              Comparison::compare,
              (x, y) -> BigDecimal.valueOf(x.compareTo(y)),
              Double::compare),
          two(
              "hypot",
              Exponentials::hypot,
              (x, y) -> x.pow(2).add(y.pow(2)).sqrt(DIGITS),
              Math::hypot),
          two("atan2", Angles::atan2, Reference::atan2, Math::atan2),
          two(
              "log",
              Exponentials::log,
              (b, x) -> ln(x).divide(ln(b), DIGITS),
              (b, x) -> b <= 0 || x <= 0 ? NULL : Math.log(x) / Math.log(b)),
          new Reference(
              "pow", 2, Exponentials::pow, Reference::pow, StrictMath::pow, new int[] {-8, 2}),
          one("abs", Num::abs, (x, c) -> x.abs(), Math::abs, WIDE),
          one(
              "sign",
              Operators::sign,
              (x, c) -> BigDecimal.valueOf(x.signum()),
              Math::signum,
              WIDE),
          one("floor", Casts::floor, (x, c) -> x.setScale(0, FLOOR), Math::floor, WIDE),
          one("ceil", Casts::ceil, (x, c) -> x.setScale(0, CEILING), Math::ceil, WIDE),
          one("round", x -> Casts.round(x, 2), (x, c) -> x.setScale(2, HALF_UP), x -> x, WIDE),
          one(
              "round to hundreds",
              x -> Casts.round(x, -2),
              (x, c) -> x.setScale(-2, HALF_UP),
              x -> Double.isFinite(x) ? Math.rint(x / 100) * 100 : x,
              WIDE),
          one(
              "int",
              x -> Casts.truncate(Casts.clampToBits(x, 32)),
              Reference::toInt,
              x -> (int) x,
              new int[] {-2, 12}),
          one(
              "decimal(8, 2)",
              x -> Casts.toDecimal(x, 8, 2),
              (x, c) -> x.setScale(2, HALF_UP),
              x -> Math.abs(x) < 1e6 ? x : NULL,
              WIDE),
          one(
              "pow(x, 2.5)",
              x -> Exponentials.pow(x, constant(x, "2.5")),
              (x, c) -> x.pow(5).sqrt(c),
              x -> StrictMath.pow(x, 2.5),
              WIDE),
          one(
              "pow(x, -11)",
              x -> Exponentials.pow(x, x.constant(-11)),
              (x, c) -> ONE.divide(x.pow(11), c),
              x -> StrictMath.pow(x, -11),
              WIDE),
          one(
              "pow(x, 3)",
              x -> Exponentials.pow(x, x.constant(3)),
              (x, c) -> x.pow(3),
              x -> x * x * x,
              WIDE),
          two(
              "product",
              (x, y) -> Operators.product(List.of(x, y, x, y, x)),
              (x, y) -> x.pow(3).multiply(y.pow(2)),
              (x, y) -> x * y * x * y * x),
          one(
              "float",
              Casts::toFloat,
              (x, c) -> new BigDecimal(Float.parseFloat(x.toString())),
              x -> (float) x,
              WIDE),
          one("exp", Exponentials::exp, BigDecimalMath::exp, Math::exp, EXPONENTS),
          one(
              "expm1",
              Exponentials::expm1,
              (x, c) -> exp(x).subtract(ONE, c),
              Math::expm1,
              EXPONENTS),
          one("ln", Exponentials::ln, BigDecimalMath::log, x -> x <= 0 ? NULL : Math.log(x), WIDE),
          one(
              "log2",
              Exponentials::log2,
              BigDecimalMath::log2,
              x -> x <= 0 ? NULL : Math.log(x),
              WIDE),
          one(
              "log10",
              Exponentials::log10,
              BigDecimalMath::log10,
              x -> x <= 0 ? NULL : Math.log10(x),
              WIDE),
          one(
              "log1p",
              Exponentials::log1p,
              (x, c) -> ln(x.add(ONE)),
              x -> x <= -1 ? NULL : Math.log1p(x),
              WIDE),
          one("sqrt", Exponentials::sqrt, BigDecimal::sqrt, Math::sqrt, WIDE),
          one("cbrt", Exponentials::cbrt, Reference::cbrt, Math::cbrt, WIDE),
          one("sin", Angles::sin, BigDecimalMath::sin, Math::sin, WIDE),
          one("cos", Angles::cos, BigDecimalMath::cos, Math::cos, WIDE),
          one("tan", Angles::tan, BigDecimalMath::tan, Math::tan, WIDE),
          one("cot", Angles::cot, BigDecimalMath::cot, x -> 1 / Math.tan(x), WIDE),
          one(
              "sec",
              Angles::sec,
              (x, c) -> ONE.divide(BigDecimalMath.cos(x, c), c),
              x -> 1 / Math.cos(x),
              WIDE),
          one(
              "csc",
              Angles::csc,
              (x, c) -> ONE.divide(BigDecimalMath.sin(x, c), c),
              x -> 1 / Math.sin(x),
              WIDE),
          one("asin", Angles::asin, BigDecimalMath::asin, Math::asin, TO_ONE),
          one("acos", Angles::acos, BigDecimalMath::acos, Math::acos, TO_ONE),
          one("atan", Angles::atan, (x, c) -> atan2(x, ONE), Math::atan, WIDE),
          one(
              "sinh",
              Exponentials::sinh,
              (x, c) -> exp(x).subtract(exp(x.negate()), c).divide(TWO),
              Math::sinh,
              EXPONENTS),
          one(
              "cosh",
              Exponentials::cosh,
              (x, c) -> exp(x).add(exp(x.negate()), c).divide(TWO),
              Math::cosh,
              EXPONENTS),
          one(
              "tanh",
              Exponentials::tanh,
              (x, c) -> ONE.subtract(TWO.divide(exp(x.multiply(TWO)).add(ONE, c), c), c),
              Math::tanh,
              EXPONENTS),
          one(
              "degrees",
              Angles::degrees,
              (x, c) -> x.multiply(HALF_TURN).divide(BigDecimalMath.pi(c), c),
              Math::toDegrees,
              WIDE),
          one(
              "radians",
              Angles::radians,
              (x, c) -> x.multiply(BigDecimalMath.pi(c)).divide(HALF_TURN, c),
              Math::toRadians,
              WIDE));

  private static Reference one(
      String name,
      UnaryOperator<Num> secure,
      BiFunction<BigDecimal, MathContext, BigDecimal> exact,
      DoubleUnaryOperator onDoubles,
      int[] decades) {
    return new Reference(
        name,
        1,
        (x, y) -> secure.apply(x),
        (x, y) -> exact.apply(x, DIGITS),
        (x, y) -> onDoubles.applyAsDouble(x),
        decades);
  }

  private static Reference two(
      String name,
      BinaryOperator<Num> secure,
      BinaryOperator<BigDecimal> exact,
      DoubleBinaryOperator onDoubles) {
    return new Reference(name, 2, secure, exact, onDoubles, WIDE);
  }

  /** Beyond 2000 an exponential is lost beside 1, and the series would take long to say so. */
  private static BigDecimal exp(BigDecimal x) {
    BigDecimal limit = BigDecimal.valueOf(2000);
    return BigDecimalMath.exp(x.min(limit).max(limit.negate()), DIGITS);
  }

  private static Num constant(Num any, String value) {
    return Num.of(Real.constant(any.context(), new BigDecimal(value)));
  }

  private static BigDecimal pmod(BigDecimal x, BigDecimal y) {
    BigDecimal rest = x.remainder(y);
    return rest.signum() < 0 ? rest.add(y).remainder(y) : rest;
  }

  private static BigDecimal toInt(BigDecimal x, MathContext unused) {
    return x.setScale(0, RoundingMode.DOWN)
        .min(BigDecimal.valueOf(Integer.MAX_VALUE))
        .max(BigDecimal.valueOf(Integer.MIN_VALUE));
  }

  private static BigDecimal ln(BigDecimal x) {
    return BigDecimalMath.log(x, DIGITS);
  }

  private static BigDecimal cbrt(BigDecimal x, MathContext digits) {
    BigDecimal root = BigDecimalMath.root(x.abs(), BigDecimal.valueOf(3), digits);
    return x.signum() < 0 ? root.negate() : root;
  }

  private static BigDecimal atan2(BigDecimal y, BigDecimal x) {
    return BigDecimalMath.atan2(y, x, DIGITS);
  }

  private static BigDecimal pow(BigDecimal x, BigDecimal y) {
    BigDecimal size = x.signum() == 0 ? ONE : exp(ln(x.abs()).multiply(y, DIGITS));
    return x.signum() < 0 && y.toBigIntegerExact().testBit(0) ? size.negate() : size;
  }

  /** What the function must give for these cells. */
  String expected(String first, String second) {
    if (first.equals("NULL") || second.equals("NULL")) {
      boolean skipsNulls = name.equals("least") || name.equals("greatest");
      return skipsNulls ? (first.equals("NULL") ? second : first) : "NULL";
    }
    double x = Double.parseDouble(first);
    double y = Double.parseDouble(second);
    double plain = onDoubles.applyAsDouble(x, y);
    if (plain == NULL) {
      return "NULL";
    }
    if (name.equals("pow") && Double.isInfinite(plain) && Double.isFinite(x + y)) {
      // An exponent beyond 2^53 keeps its parity, which its nearest double has lost.
      int sign = pow(new BigDecimal(first), new BigDecimal(second)).signum();
      return Double.toString(Math.copySign(plain, sign));
    }
    boolean edge = !Double.isFinite(x + y) || !Double.isFinite(plain) || (plain == 0 && x * y == 0);
    if (edge || (plain == 0 && (name.equals("exp") || name.equals("pow")))) {
      return Double.toString(plain);
    }
    return exact.apply(new BigDecimal(first), new BigDecimal(second)).toString();
  }

  @Override
  public String toString() {
    return name;
  }
}
