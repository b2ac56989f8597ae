package io.twofold.protocols.real;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.integer.Interval;
import io.twofold.protocols.integer.Selection;
import io.twofold.protocols.local.BigMath;
import java.math.BigDecimal;
import java.math.BigInteger;

/** From reals to integers, exactly: no result here depends on the noise in a share. */
public final class Rounding {
  /** However large an inexact value is, it is 2^this or less below an integer that it counts as. */
  private static final int WIDEST_TIE = -24;

  private Rounding() {}

  /**
   * The greatest integer that is not above x.
   *
   * @param slack a value less than 2^slack of itself below an integer counts as that integer
   */
  public static Int floor(Real x, double slack) {
    if (!x.isExact()) {
      return floorOfInexact(x.toFixed().binary(), slack);
    }
    Real nudged = slack == Accuracy.NONE ? x : x.plus(nudge(x, (int) Math.ceil(slack)));
    Scale common = nudged.above().scale().finest(nudged.below().scale());
    return quotient(
        x.context(), nudged.above().at(common).held(), nudged.below().at(common).held());
  }

  /** A value so large that its slack nears a whole unit is taken as it is. */
  private static Real nudge(Real x, int slack) {
    Real nudge = x.abs().shift(slack);
    return nudge.log2Max() < -1
        ? nudge
        : Real.choose(nudge.minus(x.constant(1).shift(-1)).isNegative(), nudge, x.constant(0));
  }

  /** Toward zero. */
  public static Int truncate(Real x, double slack) {
    return floor(x.abs(), slack).negateWhere(x.isNegative());
  }

  /** To a number of decimal places, which may be negative, with halves away from zero. */
  public static Real round(Real x, int places, double slack) {
    Scale scale = x.above().scale();
    if (x.isExactFixed() && Math.max(scale.twos(), scale.fives()) <= places) {
      return x;
    }
    Context context = x.context();
    Real step = Real.constant(context, BigDecimal.ONE.scaleByPowerOfTen(-places));
    Real steps = x.abs().divide(step).plus(Real.constant(context, new BigDecimal("0.5")));
    return Real.whole(context, floor(steps, slack).negateWhere(x.isNegative())).times(step);
  }

  /**
   * Adding a tolerance lifts a value that should be whole over its noise. The tolerance is far
   * above the noise, and no power of two, so that equal values do not fall on both sides of it.
   */
  private static Int floorOfInexact(Fixed x, double slack) {
    Accuracy errors = x.accuracy();
    Context context = x.context();
    double widest = Math.min(-Accuracy.CANCELLATION_BITS, WIDEST_TIE - x.log2Max());
    int relative = (int) Math.floor(Math.max(widest, slack));
    double absolute = Math.min(x.log2Least(), -Accuracy.CANCELLATION_BITS) - 2;
    context.require(errors.relative(), relative - Accuracy.EDGE_BITS);
    context.require(errors.absolute(), absolute - Accuracy.EDGE_BITS);
    context.require(x.error(), WIDEST_TIE);
    Int lifted = errors.absolute() == Accuracy.NONE ? x.held() : x.held().plus(x.unitsIn(absolute));
    Fixed nudged = Fixed.exact(context, lifted, x.scale());
    if (errors.relative() != Accuracy.NONE || slack != Accuracy.NONE) {
      nudged = nudged.plus(nudged.holding(lifted.abs().times(257)).shift(relative - 8));
    }
    return nudged.held().shiftRightExactly(nudged.scale().twos());
  }

  /** The floor of x / y; where y is zero, some integer within the bounds. */
  public static Int quotient(Context context, Int x, Int y) {
    Bit flip = y.isNegative();
    Int dividend = x.negateWhere(flip);
    BigInteger most = y.range().greatestMagnitude().max(BigInteger.ONE);
    Int divisor =
        y.abs()
            .plus(Selection.toInt(context.circuit(), y.isZero()))
            .within(y.range().leastMagnitude(), most);
    return divisor.isConstant()
        ? byPublic(dividend, divisor.range().low())
        : bySecret(context, dividend, divisor);
  }

  /** (x + 1/2) / d is at least 1 / 2d from every integer, so a rough product has the same floor. */
  private static Int byPublic(Int x, BigInteger d) {
    if (d.bitCount() == 1) {
      return x.shiftRightExactly(d.getLowestSetBit());
    }
    int guard = d.bitLength() + 3;
    int point = x.range().signedBits() + guard + 1;
    Int rough =
        x.shiftLeft(1)
            .plus(1)
            .times(BigMath.one(point - 1).divide(d))
            .shiftRightRoughly(point - guard);
    return rough
        .shiftRightExactly(guard)
        .within(floor(x.range().low(), d), floor(x.range().high(), d));
  }

  /** SecPow comes within one of the quotient, and the exact remainder says which it is. */
  private static Int bySecret(Context context, Int x, Int y) {
    BigInteger least = y.range().low();
    Interval range =
        new Interval(floor(x.range().low(), least), floor(x.range().high(), least))
            .hull(Interval.ZERO);
    range = range.low().signum() < 0 ? range.hull(Interval.of(-1, 0)) : range;
    int p = Math.max(context.precision(), range.signedBits() + 12);
    Power ratio =
        SecPow.divide(
            SecAddRes.of(Fixed.whole(context, x), p, false),
            SecAddRes.of(Fixed.whole(context, y), p, false));
    Fixed rough = SecExp.toAdditive(ratio, p);
    Int eighths = rough.held().shiftRightRoughly(rough.scale().twos() - 3);
    Int low = eighths.plus(-2).shiftRightExactly(3).within(range.plus(Interval.of(-1, 0)));
    BigInteger most = y.range().high();
    Int excess = x.minus(low.plus(1).times(y)).within(most.negate(), most);
    return low.plus(Selection.toInt(context.circuit(), excess.isNegative().not())).within(range);
  }

  private static BigInteger floor(BigInteger x, BigInteger positive) {
    return x.subtract(x.mod(positive)).divide(positive);
  }
}
