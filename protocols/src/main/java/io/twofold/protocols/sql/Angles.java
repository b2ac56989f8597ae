package io.twofold.protocols.sql;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.local.BigMath;
import io.twofold.protocols.real.Fixed;
import io.twofold.protocols.real.Real;
import io.twofold.protocols.real.SecCos;
import io.twofold.protocols.real.SecSin;
import io.twofold.protocols.real.Trigonometry;
import java.math.BigInteger;
import java.util.function.Function;

/** The trigonometric functions and their inverses, with the edges that Spark gives them. */
public final class Angles {
  private static final BigInteger HALF_TURN = BigInteger.valueOf(180);

  private Angles() {}

  public static Num sin(Num x) {
    return periodic(x, angle -> Real.of(SecSin.of(angle)));
  }

  public static Num cos(Num x) {
    return periodic(x, angle -> Real.of(SecCos.of(angle)));
  }

  public static Num tan(Num x) {
    return withPoles(x, Trigonometry::tangent);
  }

  public static Num sec(Num x) {
    return withPoles(x, Trigonometry::secant);
  }

  public static Num cot(Num x) {
    return withPoles(x, Trigonometry::cotangent);
  }

  public static Num csc(Num x) {
    return withPoles(x, Trigonometry::cosecant);
  }

  private static Num periodic(Num x, Function<Fixed, Real> protocol) {
    return x.giving(protocol.apply(x.real().toFixed())).nanWhere(x.infinite());
  }

  /** An inexact angle, such as {@code radians(90)}, can meet any pole, and an exact one only 0. */
  private static Num withPoles(Num x, Function<Fixed, Trigonometry.Ratio> protocol) {
    Trigonometry.Ratio ratio = protocol.apply(x.real().toFixed());
    return x.giving(Real.of(ratio.value()))
        .nanWhere(x.infinite())
        .infiniteWhere(ratio.pole(), ratio.poleMinus());
  }

  public static Num asin(Num given) {
    Num x = flushed(given);
    Bit outside = beyondOne(x);
    Real sine = orZero(x, outside);
    return x.giving(Real.of(Trigonometry.angle(sine, complement(sine)))).nanWhere(outside);
  }

  public static Num acos(Num given) {
    Num x = flushed(given);
    Bit outside = beyondOne(x);
    Real cosine = orZero(x, outside);
    return x.giving(Real.of(Trigonometry.angle(complement(cosine), cosine))).nanWhere(outside);
  }

  public static Num atan(Num x) {
    return atan2(x, x.constant(1));
  }

  /** An infinite coordinate counts as one and a finite one beside it as zero, as in Java. */
  public static Num atan2(Num y, Num x) {
    Bit anyInfinite = x.infinite().or(y.infinite());
    Real up = coordinate(flushed(y), anyInfinite);
    Real across = coordinate(flushed(x), anyInfinite);
    across = Real.choose(up.isZero().and(across.isZero()), across.constant(1), across);
    Real radius = Exponentials.sqrt(Num.of(up.squared().plus(across.squared()))).real();
    Real angle = Real.of(Trigonometry.angle(up.divide(radius), across.divide(radius)));
    Bit belowAxis = x.isMinusInfinity().andNot(y.infinite());
    return y.giving(belowAxis.isFalse() ? angle : angle.negateWhere(belowAxis.and(y.isNegative())))
        .alsoOf(x);
  }

  private static Real coordinate(Num x, Bit anyInfinite) {
    return Real.choose(
        x.infinite(), x.real().constant(1).negateWhere(x.minus()), orZero(x, anyInfinite));
  }

  /**
   * A sine and a cosine are a pair, and within their bounds, only if every step that leads to them
   * takes the same rows for zero.
   */
  private static Num flushed(Num x) {
    return x.with(x.real().flushed());
  }

  private static Bit beyondOne(Num x) {
    return Comparison.less(x.constant(1), x.abs());
  }

  /** The angle needs a true sine and cosine on every row, also one that is flagged. */
  private static Real orZero(Num x, Bit unwanted) {
    return Real.choose(x.isOrdinary().andNot(unwanted), x.real(), x.real().constant(0));
  }

  /** sqrt(1 - x^2); an inexact x may be a little beyond one, and the root then as little. */
  private static Real complement(Real x) {
    return Exponentials.sqrt(Num.of(x.constant(1).minus(x.squared()))).real();
  }

  public static Num degrees(Num x) {
    Fixed one = x.real().above().constant(1);
    Fixed perRadian =
        one.timesIrrational(bits -> HALF_TURN.shiftLeft(2 * bits).divide(BigMath.pi(bits)));
    return x.with(x.real().times(Real.of(perRadian)));
  }

  public static Num radians(Num x) {
    Fixed one = x.real().above().constant(1);
    Fixed perDegree = one.timesIrrational(bits -> BigMath.pi(bits).divide(HALF_TURN));
    return x.with(x.real().times(Real.of(perDegree)));
  }
}
