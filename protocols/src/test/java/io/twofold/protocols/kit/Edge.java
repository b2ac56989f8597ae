package io.twofold.protocols.kit;

import static io.twofold.protocols.sql.Exponentials.cbrt;
import static io.twofold.protocols.sql.Exponentials.exp;
import static io.twofold.protocols.sql.Exponentials.ln;
import static io.twofold.protocols.sql.Exponentials.pow;
import static io.twofold.protocols.sql.Exponentials.sqrt;
import static io.twofold.protocols.sql.Exponentials.tanh;
import static io.twofold.protocols.sql.Operators.add;
import static io.twofold.protocols.sql.Operators.divide;
import static io.twofold.protocols.sql.Operators.multiply;
import static io.twofold.protocols.sql.Operators.subtract;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.real.Real;
import io.twofold.protocols.sql.Angles;
import io.twofold.protocols.sql.Casts;
import io.twofold.protocols.sql.Comparison;
import io.twofold.protocols.sql.Num;
import io.twofold.protocols.sql.Operators;
import io.twofold.protocols.sql.Value;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Collections;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * An expression of one column, with values on which some inexact part of it crosses a threshold.
 *
 * @param answers the right ones for a value: the true one, and that of a tie if it is near one
 */
public record Edge(
    String name,
    UnaryOperator<Num> expression,
    List<String> values,
    DoubleFunction<List<Double>> answers) {

  /** Stands for NULL among the answers. */
  public static final double NULL = Double.MIN_VALUE;

  /** The manual's "about 2^-60": what is further than this from a tie must not count as one. */
  private static final double WIDEST_TIE = 0x1p-59;

  private static final List<String> SATURATING = steps("20.5", "0.125", 18);

  public static final List<Edge> ALL =
      List.of(
          new Edge(
              "ln(1 - 1 / (1 + exp(-x)))",
              x -> ln(subtract(one(x), divide(one(x), add(one(x), exp(x.negate()))))),
              steps("40.5", "0.25", 17),
              x -> orTie(Math.exp(-x), -x, NULL)),
          ofTail("sqrt(d)", d -> sqrt(d), Math::sqrt, 0),
          ofTail("cbrt(-d)", d -> cbrt(d.negate()), d -> -Math.cbrt(d), 0),
          ofTail("sign(d)", Operators::sign, d -> 1, 0),
          ofTail("1 / d / d", d -> divide(divide(one(d), d), d), d -> 1 / d / d, NULL),
          ofTail("d * d / d / d", d -> divide(divide(multiply(d, d), d), d), d -> 1, NULL),
          ofTail(
              "sqrt(atan2(d, 0))",
              d -> sqrt(Angles.atan2(d, d.constant(0))),
              d -> Math.sqrt(Math.PI / 2),
              0),
          new Edge(
              "atan2(d, 8 * d), where d = 1 - tanh(x)",
              x -> Angles.atan2(tail(x), multiply(tail(x), x.constant(8))),
              SATURATING,
              x -> orTie(tail(x), Math.atan2(1, 8), 0)),
          new Edge(
              "floor(tanh(x))",
              x -> Casts.floor(tanh(x)),
              steps("20.5", "0.03125", 48),
              x -> orTie(tail(x), 0, 1)),
          new Edge(
              "floor(sqrt(x * x - 1)) - x",
              x -> subtract(Casts.floor(sqrt(subtract(multiply(x, x), one(x)))), x),
              steps("402653184", "8388608", 64),
              x -> orTie(0.5 / x / x, -1, 0)),
          new Edge(
              "sign(1 + pow(0.5, x) - 1)",
              x -> Operators.sign(subtract(add(one(x), pow(constant(x, "0.5"), x)), one(x))),
              steps("56", "1", 12),
              x -> orTie(Math.pow(0.5, x), 1, 0)),
          new Edge(
              "ln(IF(x < 2, 1, 2 + sqrt(x)) - (1 - 1e-25))",
              x -> {
                Num root = add(x.constant(2), sqrt(x));
                Num chosen = (Num) Value.choose(Comparison.less(x, x.constant(2)), one(x), root);
                return ln(subtract(chosen, constant(x, "0.9999999999999999999999999")));
              },
              List.of("1", "4"),
              x -> List.of(Math.log(x < 2 ? 1e-25 : 3))),
          new Edge(
              "ln(3 - degrees(radians(IF(x < 2, 3, 2))))",
              x -> {
                Bit small = Comparison.less(x, x.constant(2));
                Num chosen = (Num) Value.choose(small, x.constant(3), x.constant(2));
                return ln(subtract(x.constant(3), Angles.degrees(Angles.radians(chosen))));
              },
              List.of("1", "4"),
              x -> List.of(x < 2 ? NULL : 0)),
          new Edge(
              "sqrt(sqrt(x) + cbrt(x))",
              x -> sqrt(add(sqrt(x), cbrt(x))),
              List.of("0", "0.001", "1", "1023.999"),
              x -> List.of(Math.sqrt(Math.sqrt(x) + Math.cbrt(x)))),
          new Edge(
              "tan(radians(90 - x))",
              x -> Angles.tan(Angles.radians(subtract(x.constant(90), x))),
              Stream.concat(Stream.of("0", "45"), octaves(-70, -63)).toList(),
              x ->
                  orTie(
                      Math.toRadians(x),
                      1 / Math.tan(Math.toRadians(x)),
                      Double.POSITIVE_INFINITY)),
          new Edge(
              "sec(acos(x))",
              x -> Angles.sec(Angles.acos(x)),
              List.of("0", "0.5", "-1"),
              x -> List.of(1 / x)),
          new Edge(
              "csc(radians(x))",
              x -> Angles.csc(Angles.radians(x)),
              List.of("0", "90", "180", "360"),
              x -> List.of(x == 90 ? 1 : Double.POSITIVE_INFINITY)));

  /** Each value on so many rows running. */
  public List<Column> columns(int copies) {
    return List.of(
        Column.of(values.stream().flatMap(x -> Collections.nCopies(copies, x).stream()).toList()));
  }

  private static Edge ofTail(
      String name, UnaryOperator<Num> secure, DoubleUnaryOperator plain, double tie) {
    return new Edge(
        name + ", where d = 1 - tanh(x)",
        x -> secure.apply(tail(x)),
        SATURATING,
        x -> orTie(tail(x), plain.applyAsDouble(tail(x)), tie));
  }

  private static Num tail(Num x) {
    return subtract(one(x), tanh(x));
  }

  /** 1 - tanh(x), in a form that does not cancel. */
  private static double tail(double x) {
    return 2 / (Math.exp(2 * x) + 1);
  }

  private static List<Double> orTie(double distance, double answer, double tie) {
    return distance > WIDEST_TIE ? List.of(answer) : List.of(answer, tie);
  }

  private static List<String> steps(String first, String step, int count) {
    return IntStream.range(0, count)
        .mapToObj(i -> new BigDecimal(step).multiply(BigDecimal.valueOf(i)))
        .map(offset -> offset.add(new BigDecimal(first)).toPlainString())
        .toList();
  }

  /** Two values in each octave between two powers of two. */
  private static Stream<String> octaves(int from, int to) {
    return IntStream.range(2 * from, 2 * to)
        .mapToObj(i -> new BigDecimal(Math.pow(2, i / 2.0), new MathContext(3)).toPlainString());
  }

  private static Num one(Num any) {
    return any.constant(1);
  }

  private static Num constant(Num any, String value) {
    return Num.of(Real.constant(any.context(), new BigDecimal(value)));
  }

  @Override
  public String toString() {
    return name;
  }
}
