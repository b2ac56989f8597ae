package io.twofold.protocols.real;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.integer.Interval;
import io.twofold.protocols.local.BigMath;
import java.math.BigInteger;

/** What the paper derives from SecSin, SecCos and SecPow. Leaks what SecAddRes and SecCom do. */
public final class Trigonometry {
  private Trigonometry() {}

  /**
   * A quotient of sines and cosines.
   *
   * @param value at a pole, some number within the bounds
   * @param pole where the divisor counts as zero
   * @param poleMinus the sign of the dividend, which is that of the infinity at a pole
   */
  public record Ratio(Power value, Bit pole, Bit poleMinus) {}

  public static Ratio tangent(Fixed x) {
    return ratio(sine(x), cosine(x));
  }

  public static Ratio cotangent(Fixed x) {
    return ratio(cosine(x), sine(x));
  }

  public static Ratio secant(Fixed x) {
    return reciprocal(cosine(x));
  }

  public static Ratio cosecant(Fixed x) {
    return reciprocal(sine(x));
  }

  private static Ratio ratio(Power above, Power below) {
    return new Ratio(SecPow.divide(above, below), below.zero(), above.minus());
  }

  private static Ratio reciprocal(Power below) {
    return new Ratio(below.reciprocal(), below.zero(), Bit.FALSE);
  }

  /** Pi is irrational, so an exact angle has a sine of zero only at zero, and no such cosine. */
  private static Power sine(Fixed x) {
    boolean neverZero = x.isExact() && !x.held().range().containsZero();
    return SecAddRes.of(SecSin.of(x), x.context().precision(), neverZero);
  }

  private static Power cosine(Fixed x) {
    return SecAddRes.of(SecCos.of(x), x.context().precision(), x.isExact());
  }

  /**
   * The angle, in (-pi, pi], that has this sine and cosine; they must be such a pair on every row.
   *
   * <p>The paper's series barely converges near 1. Here the middle of the quadrant is the first
   * guess t, and each step adds sin(angle - t), which takes an error e to e^3 / 6: four steps give
   * 130 bits.
   */
  public static Fixed angle(Real sine, Real cosine) {
    Context context = sine.context();
    int p = context.precision();
    Fixed s = withinOne(sine.toFixed());
    Fixed c = withinOne(cosine.toFixed());
    Fixed eighth =
        Fixed.exact(context, Int.constant(context.circuit(), BigMath.pi(p)), Scale.binary(p + 2));
    Bit behind = cosine.isNegative();
    Fixed guess = Fixed.choose(behind, eighth.times(eighth.constant(3)), eighth);
    guess = guess.negateWhere(sine.isNegative());
    double noise = Accuracy.NONE;
    for (double error = -0.34; error > -p; error = 3 * error - 2.5) {
      Fixed next = guess.plus(s.times(SecCos.of(guess)).minus(c.times(SecSin.of(guess))));
      noise = next.error();
      Int held = next.held().shiftRightRoughly(next.scale().twos() - p - 2);
      Interval range = Interval.within(BigInteger.valueOf(13).shiftLeft(p));
      guess = Fixed.exact(context, held.within(range), Scale.binary(p + 2));
    }
    double least = Math.min(sine.log2Least(), 0);
    return guess.with(
        new Accuracy(Accuracy.NONE, Accuracy.sum(noise, 1 - p), least, sine.hasGap()));
  }

  private static Fixed withinOne(Fixed x) {
    Fixed binary = x.binary();
    Fixed bounded = binary.holding(binary.held().within(Interval.within(binary.unitsIn(0.01))));
    double error = Accuracy.sum(bounded.error(), -x.context().precision());
    return bounded
        .with(new Accuracy(Accuracy.NONE, error, bounded.log2Least(), bounded.hasGap()))
        .trim();
  }
}
