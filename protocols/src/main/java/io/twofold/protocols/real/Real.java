package io.twofold.protocols.real;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.integer.Int;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * A secret real number, as above / below * power, with no conversion made before it is needed. A
 * quotient of exact numbers so stays exact through sums and comparisons, and a chain of products,
 * quotients and powers returns from multiplicative form once.
 *
 * <p>A row on which {@code below} is zero has no meaning but keeps every bound; whoever divided
 * flags that row.
 */
public record Real(Fixed above, Fixed below, @Nullable Power power) {
  /** Past this many bits, a sum of quotients is cheaper rounded than exact. */
  static final int EXACT_BITS = 4096;

  public static Real of(Fixed x) {
    return new Real(x, x.constant(1), null);
  }

  public static Real of(Power u) {
    return new Real(u.log2().constant(1), u.log2().constant(1), u);
  }

  public static Real whole(Context context, Int x) {
    return of(Fixed.whole(context, x));
  }

  public static Real constant(Context context, BigDecimal value) {
    return of(Fixed.constant(context, value));
  }

  public Real constant(long value) {
    return of(above.constant(value));
  }

  public Context context() {
    return above.context();
  }

  public boolean isExact() {
    return power == null && above.isExact() && below.isExact();
  }

  /** Whether {@link #toFixed} needs no protocol. */
  public boolean isAdditive() {
    return power == null && hasPublicDivisor();
  }

  /** Whether {@link #toFixed} is exact. */
  public boolean isExactFixed() {
    return isExact() && isOne(below);
  }

  public boolean isConstant() {
    return isExact() && above.held().isConstant() && below.held().isConstant();
  }

  private boolean hasPublicDivisor() {
    return below.isExact() && below.held().isConstant() && !below.isPublicZero();
  }

  private static boolean isOne(Fixed x) {
    return x.isExact()
        && x.held().isConstant()
        && x.held().range().low().equals(BigInteger.ONE)
        && x.scale().equals(Scale.WHOLE);
  }

  int bits() {
    return above.held().range().signedBits() + below.held().range().signedBits();
  }

  public double log2Max() {
    return above.log2Max() - below.log2Least() + (power == null ? 0 : power.log2Max());
  }

  public double log2Least() {
    return above.log2Least() - below.log2Max() + (power == null ? 0 : power.log2Least());
  }

  /** Whether no true value lies between zero and {@link #log2Least}. */
  public boolean hasGap() {
    return above.hasGap();
  }

  /** Exactly zero where it counts as zero, so that all that is computed from it agrees on that. */
  public Real flushed() {
    return new Real(above.flushed(), below, power);
  }

  /** An exact quotient other than 1 is at least 2^-this away from it. */
  double distinctFromOneBits() {
    Scale common = above.scale().finest(below.scale());
    return Math.max(0, Math.min(above.log2Max(), below.log2Max()) - common.log2Unit());
  }

  public Real negate() {
    return negateWhere(Bit.TRUE);
  }

  public Real negateWhere(Bit negate) {
    return power == null
        ? new Real(above.negateWhere(negate), below, null)
        : new Real(above, below, power.withSign(power.minus().xor(negate)));
  }

  public Real abs() {
    return new Real(abs(above), abs(below), power == null ? null : power.withSign(Bit.FALSE));
  }

  private static Fixed abs(Fixed x) {
    if (x.knownSign() != 0) {
      return x.knownSign() > 0 ? x : x.negate();
    }
    Fixed flipped = x.negateWhere(SecCom.isNegative(x));
    BigInteger most = x.held().range().greatestMagnitude();
    return flipped.holding(flipped.held().within(x.threshold().negate(), most));
  }

  public Real times(Real other) {
    if (above.isPublicZero() || other.above.isPublicZero()) {
      return constant(0);
    }
    Power product = power == null ? other.power : power;
    if (power != null && other.power != null) {
      product = power.times(other.power);
    }
    return new Real(above.times(other.above), below.times(other.below), product).reduced();
  }

  public Real squared() {
    return times(this);
  }

  /** Times 2^bits. */
  public Real shift(int bits) {
    return new Real(above.shift(bits), below, power);
  }

  public Real divide(Real other) {
    Power inverse = other.power == null ? null : other.power.reciprocal();
    // The caller flags the rows on which the divisor counts as zero. No later test may find more.
    Fixed divisor = other.above.beyondThreshold();
    return times(new Real(/* above= */ other.below, /* below= */ divisor, inverse));
  }

  /**
   * Moves the twos, fives and sign of a public divisor into the scale above, where they are free.
   */
  private Real reduced() {
    if (!hasPublicDivisor() || isOne(below)) {
      return this;
    }
    BigInteger divisor = below.held().range().low();
    BigInteger rest = divisor.abs().shiftRight(divisor.getLowestSetBit());
    int fives = 0;
    for (; rest.mod(Scale.FIVE).signum() == 0; fives++) {
      rest = rest.divide(Scale.FIVE);
    }
    fives -= below.scale().fives();
    BigInteger factor = Scale.FIVE.pow(Math.max(0, -fives));
    Scale unit = new Scale(divisor.getLowestSetBit() - below.scale().twos(), Math.max(0, fives));
    Int one = above.held().constant(divisor.signum());
    Fixed moved = above.times(Fixed.exact(context(), one.times(factor), unit));
    return new Real(moved, Fixed.whole(context(), one.constant(1).times(rest)), power);
  }

  public Real plus(Real other) {
    if (isExact() && other.isExact()) {
      if (below.equals(other.below)) {
        return new Real(above.plus(other.above), below, null);
      }
      if (bits() + other.bits() <= EXACT_BITS || (isAdditive() && other.isAdditive())) {
        Fixed crossed = above.times(other.below).plus(other.above.times(below));
        return new Real(crossed, below.times(other.below), null);
      }
    }
    return of(toFixed().plus(other.toFixed()));
  }

  public Real minus(Real other) {
    return plus(other.negate());
  }

  public static Real choose(Bit bit, Real ifSet, Real ifClear) {
    if (bit.isTrue() || bit.isFalse() || ifSet.equals(ifClear)) {
      return bit.isTrue() ? ifSet : ifClear;
    }
    if (ifSet.power == null && ifClear.power == null) {
      Fixed above = Fixed.choose(bit, ifSet.above, ifClear.above);
      if (ifSet.isAdditive() && ifClear.isAdditive() && !ifSet.below.equals(ifClear.below)) {
        Fixed crossed =
            Fixed.choose(bit, ifSet.above.times(ifClear.below), ifClear.above.times(ifSet.below));
        return new Real(crossed, ifSet.below.times(ifClear.below), null);
      }
      return new Real(above, Fixed.choose(bit, ifSet.below, ifClear.below), null);
    }
    if (ifSet.isAdditive() && !ifSet.isConstant()) {
      return of(Fixed.choose(bit, ifSet.toFixed(), ifClear.toFixed()));
    }
    if (ifClear.isAdditive() && !ifClear.isConstant()) {
      return choose(bit.not(), ifClear, ifSet);
    }
    Power a = ifSet.toPower();
    Power b = ifClear.toPower();
    if (a.zero().isTrue() || b.zero().isTrue()) {
      return of(a.zero().isTrue() ? b.zeroUnless(bit.not()) : a.zeroUnless(bit));
    }
    return of(
        new Power(
            bit.choose(a.minus(), b.minus()),
            bit.choose(a.zero(), b.zero()),
            Fixed.choose(bit, a.log2(), b.log2())));
  }

  public Bit isZero() {
    return SecCom.isZero(above).or(power == null ? Bit.FALSE : power.zero());
  }

  public Bit isNegative() {
    Bit flipped = SecCom.isNegative(below).xor(power == null ? Bit.FALSE : power.minus());
    Bit negative =
        flipped.isFalse() || flipped.isTrue()
            ? SecCom.isNegative(flipped.isTrue() ? above.negate() : above)
            : SecCom.isNegative(above).xor(flipped).andNot(SecCom.isZero(above));
    return power == null ? negative : negative.andNot(power.zero());
  }

  public Bit isPositive() {
    return negate().isNegative();
  }

  public Power toPower() {
    if (power != null && isOne(above) && isOne(below)) {
      return power;
    }
    Power quotient = SecAddRes.of(above);
    quotient = isOne(below) ? quotient : SecPow.divide(quotient, SecAddRes.of(below));
    return power == null ? quotient : quotient.times(power);
  }

  public Fixed toFixed() {
    return toFixed(Bit.TRUE);
  }

  /** In additive shares, with zero on the rows that are not kept. */
  public Fixed toFixed(Bit keep) {
    if (!hasPublicDivisor() || (power != null && above.held().isConstant())) {
      return SecExp.toAdditive(toPower(), keep);
    }
    Fixed product =
        power == null ? above.zeroUnless(keep) : SecExp.toAdditive(power, keep).times(above);
    return isOne(below) ? product : product.timesFraction(inverseUnit(), publicDivisor());
  }

  /** In additive shares, times an irrational number near 1; a public divisor joins that factor. */
  Fixed timesIrrational(IntFunction<BigInteger> atBits) {
    return isAdditive()
        ? above.timesIrrational(atBits, inverseUnit(), publicDivisor())
        : toFixed().timesIrrational(atBits);
  }

  /** A public {@code below} is {@link #publicDivisor} over this. */
  private BigInteger inverseUnit() {
    Scale unit = below.scale();
    return Scale.FIVE.pow(unit.fives()).shiftLeft(Math.max(0, unit.twos()));
  }

  private BigInteger publicDivisor() {
    return below.held().range().low().shiftLeft(Math.max(0, -below.scale().twos()));
  }
}
