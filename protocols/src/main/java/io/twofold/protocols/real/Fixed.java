package io.twofold.protocols.real;

import static io.twofold.protocols.real.Accuracy.NONE;
import static io.twofold.protocols.real.Accuracy.sum;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.integer.Interval;
import io.twofold.protocols.integer.Selection;
import io.twofold.protocols.local.BigMath;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.function.IntFunction;

/** A secret number in additive shares: an integer times a public unit, within a known error. */
public record Fixed(Context context, Int held, Scale scale, Accuracy accuracy) {
  /** A public factor that is not exact has this many more bits than the working precision. */
  private static final int FACTOR_GUARD_BITS = 8;

  /** The threshold lies this many bits below the least magnitude. */
  private static final int THRESHOLD_BITS = 2;

  public static Fixed exact(Context context, Int held, Scale scale) {
    double least = BigMath.log2(held.range().leastMagnitude()) + scale.log2Unit();
    return new Fixed(context, held, scale, new Accuracy(NONE, NONE, least, true));
  }

  public static Fixed whole(Context context, Int held) {
    return exact(context, held, Scale.WHOLE);
  }

  public static Fixed constant(Context context, BigDecimal value) {
    BigDecimal plain = value.setScale(Math.max(0, value.scale()));
    BigInteger digits = plain.unscaledValue();
    int twos = digits.signum() == 0 ? 0 : Math.max(0, plain.scale() - digits.getLowestSetBit());
    int fives = plain.scale();
    for (; fives > 0 && digits.mod(Scale.FIVE).signum() == 0; fives--) {
      digits = digits.divide(Scale.FIVE);
    }
    Int held = Int.constant(context.circuit(), digits.shiftRight(plain.scale() - twos));
    return exact(context, held, new Scale(twos, fives));
  }

  public Fixed constant(long value) {
    return whole(context, held.constant(value));
  }

  public boolean isExact() {
    return accuracy.isExact();
  }

  /** The binary logarithm of the greatest magnitude. */
  public double log2Max() {
    return BigMath.log2(held.range().greatestMagnitude().max(BigInteger.ONE)) + scale.log2Unit();
  }

  /** The binary logarithm of the least magnitude other than zero. */
  public double log2Least() {
    if (held.range().containsZero()) {
      return accuracy.least();
    }
    double bound = BigMath.log2(held.range().leastMagnitude()) + unit();
    return accuracy.gap() ? Math.max(accuracy.least(), bound) : bound;
  }

  /** Whether no true value lies between zero and {@link #log2Least}. */
  public boolean hasGap() {
    return accuracy.gap() || !held.range().containsZero();
  }

  /** The same number for a caller that disregards the rows on which it counts as zero. */
  Fixed beyondThreshold() {
    return hasGap() ? this : with(accuracy.withLeast(log2Least() - THRESHOLD_BITS, true));
  }

  /** Exactly zero where it counts as zero, so that all that is computed from it agrees on that. */
  Fixed flushed() {
    return hasGap() ? this : zeroUnless(SecCom.isZero(this).not()).beyondThreshold();
  }

  /** The binary logarithm of the greatest absolute error. */
  public double error() {
    return sum(accuracy.absolute(), accuracy.relative() + log2Max());
  }

  /** The binary logarithm of the greatest relative error of a value other than zero. */
  public double relativeError() {
    return floored().worstRelative();
  }

  /** The bounds as doubles, which may be infinite. */
  double bound(BigInteger units) {
    return units.signum() * StrictMath.pow(2, BigMath.log2(units) + unit());
  }

  /** At least as many units as make 2^log2. */
  public BigInteger unitsIn(double log2) {
    return log2 == NONE ? BigInteger.ZERO : BigMath.atLeast(log2 - unit());
  }

  private double unit() {
    return scale.log2Unit();
  }

  /** Other integers at the same scale and with the same errors. */
  public Fixed holding(Int other) {
    return isExact() ? exact(context, other, scale) : new Fixed(context, other, scale, floored());
  }

  private Accuracy floored() {
    return accuracy.withLeast(log2Least(), hasGap());
  }

  public Fixed with(Accuracy other) {
    return new Fixed(context, held, scale, other);
  }

  public Fixed at(Scale finer) {
    return new Fixed(context, held.times(scale.unitsOf(finer)), finer, accuracy);
  }

  public Fixed negate() {
    return new Fixed(context, held.negate(), scale, accuracy);
  }

  public Fixed zeroUnless(Bit keep) {
    return new Fixed(context, held.zeroUnless(keep), scale, floored());
  }

  public Fixed negateWhere(Bit negate) {
    return new Fixed(context, held.negateWhere(negate), scale, floored());
  }

  /** Times 2^bits. */
  public Fixed shift(int bits) {
    Accuracy moved =
        accuracy
            .withErrors(accuracy.relative(), accuracy.absolute() + bits)
            .withLeast(accuracy.least() + bits, accuracy.gap());
    return new Fixed(context, held, scale.times(Scale.binary(-bits)), moved);
  }

  public Fixed plus(Fixed other) {
    if (isPublicZero() || other.isPublicZero()) {
      return isPublicZero() ? other : this;
    }
    Scale common = scale.finest(other.scale);
    Int total = at(common).held.plus(other.at(common).held);
    if (isExact() && other.isExact()) {
      return exact(context, total, common);
    }
    return new Fixed(context, total, common, accuracyOfSum(other)).admittingZero();
  }

  /** An interval that misses zero by no more than the noise does not rule out a true zero. */
  private Fixed admittingZero() {
    Interval range = held.range();
    boolean near = range.leastMagnitude().compareTo(unitsIn(accuracy.absolute())) <= 0;
    if (range.containsZero() || !near) {
      return this;
    }
    Int widened = Int.of(held.circuit(), held.shares(), range.hull(Interval.ZERO));
    return new Fixed(context, widened, scale, accuracy);
  }

  public Fixed minus(Fixed other) {
    return plus(other.negate());
  }

  /** |a| <= |a + b| + |b|, so only the smaller term turns relative error into absolute error. */
  private Accuracy accuracyOfSum(Fixed other) {
    double absolute = sum(accuracy.absolute(), other.accuracy.absolute());
    if (knownSign() * other.knownSign() > 0) {
      double relative = Math.max(accuracy.relative(), other.accuracy.relative());
      double least = Math.min(log2Least(), other.log2Least());
      return new Accuracy(relative, absolute, least, hasGap() && other.hasGap());
    }
    Fixed large = log2Max() >= other.log2Max() ? this : other;
    double small = Math.min(log2Max(), other.log2Max());
    double cancelled = sum(accuracy.relative(), other.accuracy.relative()) + small;
    double least = Math.max(log2Least(), other.log2Least()) - Accuracy.CANCELLATION_BITS;
    least = held.range().containsZero() ? Math.min(least, other.log2Least()) : least;
    least = other.held.range().containsZero() ? Math.min(least, log2Least()) : least;
    return new Accuracy(large.accuracy.relative(), sum(absolute, cancelled), least, false);
  }

  /** 1 if no true value is negative, -1 if none is positive, else 0. */
  public int knownSign() {
    BigInteger noise = unitsIn(accuracy.absolute() + 2);
    if (held.range().low().add(noise).signum() >= 0) {
      return 1;
    }
    return held.range().high().compareTo(noise) <= 0 ? -1 : 0;
  }

  public boolean isPublicZero() {
    return isExact() && held.range().equals(Interval.ZERO);
  }

  public Fixed times(Fixed other) {
    Int product = held.times(other.held);
    if (isPublicZero() || other.isPublicZero()) {
      return constant(0);
    }
    double absolute =
        sum(accuracy.absolute() + other.log2Max(), other.accuracy.absolute() + log2Max());
    double relative = sum(accuracy.relative(), other.accuracy.relative());
    // Two factors that are just beyond their thresholds must give a product beyond its own.
    double least =
        hasGap() || other.hasGap()
            ? log2Least() + other.log2Least()
            : beyondThreshold().log2Least() + other.beyondThreshold().log2Least();
    Accuracy errors = new Accuracy(relative, absolute, least, hasGap() && other.hasGap());
    return new Fixed(context, product, scale.times(other.scale), errors).trim();
  }

  /** Times a public fraction, in a binary scale. */
  public Fixed timesFraction(BigInteger above, BigInteger below) {
    BigInteger divisor = below.multiply(Scale.FIVE.pow(scale.fives()));
    int significant = context.precision() + FACTOR_GUARD_BITS;
    int shift = significant + divisor.bitLength() - above.bitLength() + 2;
    BigInteger[] quotient =
        shift >= 0
            ? above.shiftLeft(shift).divideAndRemainder(divisor)
            : above.divideAndRemainder(divisor.shiftLeft(-shift));
    int spare = Math.max(0, quotient[0].getLowestSetBit());
    double factor = BigMath.log2(above) - BigMath.log2(below);
    Accuracy errors =
        new Accuracy(
            sum(accuracy.relative(), quotient[1].signum() == 0 ? NONE : -significant),
            accuracy.absolute() + factor,
            log2Least() + factor,
            hasGap());
    Scale binary = Scale.binary(scale.twos() + shift - spare);
    return new Fixed(context, held.times(quotient[0].shiftRight(spare)), binary, errors).trim();
  }

  /** Times an irrational number near 1, given in fixed point for any number of bits. */
  public Fixed timesIrrational(IntFunction<BigInteger> atBits) {
    return timesIrrational(atBits, BigInteger.ONE, BigInteger.ONE);
  }

  /** As above, and times a fraction, with one factor for both. */
  Fixed timesIrrational(IntFunction<BigInteger> atBits, BigInteger above, BigInteger below) {
    int bits = context.precision() + 4 * FACTOR_GUARD_BITS;
    Fixed product =
        timesFraction(atBits.apply(bits).setBit(0).multiply(above), below.shiftLeft(bits));
    Accuracy errors = product.accuracy;
    double relative = sum(errors.relative(), 2 * FACTOR_GUARD_BITS - bits);
    return product.with(errors.withErrors(relative, errors.absolute()));
  }

  /** The same number in a binary scale. */
  public Fixed binary() {
    return scale.fives() == 0 ? this : timesFraction(BigInteger.ONE, BigInteger.ONE);
  }

  /** Drops low bits that hold nothing but noise, unless that would blur an exact zero. */
  public Fixed trim() {
    boolean noisyZero = accuracy.absolute() != NONE;
    if (!noisyZero && (accuracy.relative() == NONE || held.range().containsZero())) {
      return this;
    }
    double noise = noisyZero ? accuracy.absolute() : accuracy.relative() + log2Least();
    int spare = (int) Math.floor(noise - 4 - unit());
    if (spare < 8) {
      return this;
    }
    double lost = unit() + spare;
    Accuracy errors =
        noisyZero
            ? accuracy.withErrors(accuracy.relative(), sum(noise, lost))
            : floored().withErrors(sum(accuracy.relative(), lost - log2Least()), NONE);
    return new Fixed(
        context, held.shiftRightRoughly(spare), scale.times(Scale.binary(-spare)), errors);
  }

  public static Fixed choose(Bit bit, Fixed ifSet, Fixed ifClear) {
    if (bit.isTrue() || bit.isFalse()) {
      return bit.isTrue() ? ifSet : ifClear;
    }
    if (ifSet.isPublicZero() || ifClear.isPublicZero()) {
      return ifSet.isPublicZero() ? ifClear.zeroUnless(bit.not()) : ifSet.zeroUnless(bit);
    }
    Scale common = ifSet.scale.finest(ifClear.scale);
    Accuracy worse =
        new Accuracy(
            Math.max(ifSet.accuracy.relative(), ifClear.accuracy.relative()),
            Math.max(ifSet.accuracy.absolute(), ifClear.accuracy.absolute()),
            Math.min(ifSet.log2Least(), ifClear.log2Least()),
            ifSet.hasGap() && ifClear.hasGap());
    Int chosen = Selection.choose(bit, ifSet.at(common).held, ifClear.at(common).held);
    return new Fixed(ifSet.context, chosen, common, worse);
  }

  /**
   * The paper's threshold, in units: a magnitude up to it is zero. It lies above the noise and
   * below the least true value, so that a tie never shows noise. With no gap a true value can lie
   * anywhere, so the noise is made far smaller, and the threshold is not quite a power of two.
   */
  public BigInteger threshold() {
    context.require(accuracy.relative(), -8);
    if (accuracy.absolute() == NONE || !held.range().containsZero()) {
      return BigInteger.ZERO;
    }
    double margin = hasGap() ? 4 : Accuracy.EDGE_BITS;
    context.require(accuracy.absolute(), log2Least() - THRESHOLD_BITS - margin);
    if (!hasGap()) {
      context.require(accuracy.relative(), -Accuracy.EDGE_BITS);
    }
    return cutoff();
  }

  /** As many units as lie well below the least magnitude; none where the bounds rule zero out. */
  BigInteger cutoff() {
    return isExact() || !held.range().containsZero()
        ? BigInteger.ZERO
        : BigMath.atMost(log2Least() - THRESHOLD_BITS - unit());
  }
}
