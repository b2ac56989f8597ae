package io.twofold.protocols.sql;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.real.Fixed;
import io.twofold.protocols.real.Power;
import io.twofold.protocols.real.Real;
import io.twofold.protocols.real.Rounding;
import io.twofold.protocols.real.Saturated;
import io.twofold.protocols.real.SecExp;
import io.twofold.protocols.real.SecLog;
import io.twofold.protocols.real.SecPow;
import io.twofold.protocols.real.SecPre;
import io.twofold.protocols.real.SecPse;
import java.math.BigInteger;
import java.util.Collections;
import java.util.function.Function;

/** Exponentials, logarithms, powers and roots, with the edges that Spark gives them. */
public final class Exponentials {
  /** Up to this integer exponent, a power of an exact number is multiplied out, and exact. */
  private static final BigInteger EXACT_EXPONENT = BigInteger.valueOf(8);

  /** What a function that exists to be accurate near zero must reach there. */
  private static final int NEAR_ZERO_BITS = 52;

  private Exponentials() {}

  public static Num exp(Num x) {
    return shiftedExp(x, 0);
  }

  /** e^x * 2^shift, which may be in range where e^x is not. */
  private static Num shiftedExp(Num x, int shift) {
    Fixed log2 = SecExp.of(x.real()).log2();
    Power power = Power.of(log2.plus(log2.constant(shift))).zeroUnless(x.infinite().not());
    return x.giving(Real.of(power))
        .infiniteWhere(x.isPlusInfinity(), Bit.FALSE)
        .saturate(Saturated.Format.DOUBLE);
  }

  public static Num expm1(Num x) {
    return likeItsArgumentNearZero(Operators.subtract(exp(x), x.constant(1)), x);
  }

  public static Num ln(Num x) {
    return logarithm(x, SecLog::natural);
  }

  public static Num log2(Num x) {
    return logarithm(x, SecLog::binary);
  }

  public static Num log10(Num x) {
    return logarithm(x, SecLog::decimal);
  }

  public static Num log1p(Num x) {
    return likeItsArgumentNearZero(ln(Operators.add(x, x.constant(1))), x);
  }

  public static Num log(Num base, Num x) {
    return Operators.divideAsDoubles(log2(x), log2(base));
  }

  private static Num logarithm(Num x, Function<Real, Fixed> protocol) {
    Power u = x.real().toPower();
    Bit outside = x.infinite().choose(x.minus(), u.minus().or(u.zero())).andNot(x.nan());
    return x.giving(Real.of(protocol.apply(x.real())))
        .infiniteWhere(x.infinite(), Bit.FALSE)
        .nullWhere(outside);
  }

  public static Num sqrt(Num x) {
    Power u = x.real().toPower();
    Power root = new Power(Bit.FALSE, u.zero(), u.log2().shift(-1));
    return x.with(Real.of(root)).nanWhere(x.infinite().choose(x.minus(), u.isNegative()));
  }

  public static Num cbrt(Num x) {
    Power u = x.real().toPower();
    Real third = x.real().constant(1).divide(x.real().constant(3));
    return x.with(Real.of(SecPre.of(u, third).withSign(u.minus())));
  }

  /** An infinite side makes it infinite, even beside a NaN. */
  public static Num hypot(Num x, Num y) {
    Num root = sqrt(Num.of(x.real().squared().plus(y.real().squared())));
    Bit infinite = x.infinite().or(y.infinite());
    Bit nan = x.nan().or(y.nan()).andNot(infinite);
    return new Num(
        root.real(),
        x.isNull().or(y.isNull()),
        nan,
        infinite,
        Bit.FALSE,
        x.inputError().worse(y.inputError()));
  }

  /** With the special cases of {@link StrictMath#pow}. */
  public static Num pow(Num x, Num y) {
    Real one = x.real().constant(1);
    Bit baseNegative = x.isNegative();
    Bit whole = Bit.TRUE;
    Bit odd = Bit.FALSE;
    BigInteger publicInteger = null;
    if (y.real().isConstant() || !baseNegative.isFalse()) {
      Int floor = Rounding.floor(y.real(), y.inputError().slack());
      whole = Comparison.equal(y.with(Real.whole(y.context(), floor)), y);
      odd = floor.isOdd().and(whole).and(y.isFinite());
      publicInteger = y.real().isConstant() && whole.isTrue() ? floor.range().low() : null;
    }
    Real real =
        publicInteger != null
            ? integerPower(x.real(), publicInteger)
            : Real.of(realPower(x.real().toPower(), y.real()).withSign(baseNegative.and(odd)));

    // Where either is infinite or the base is zero, the result is infinite or zero.
    Bit extreme = x.infinite().or(y.infinite());
    Bit aboveOne = x.infinite();
    Bit undefined = baseNegative.and(x.isFinite()).andNot(whole).and(y.isFinite());
    if (!y.infinite().isFalse()) {
      aboveOne = Comparison.less(Num.of(one), x.abs());
      undefined = undefined.or(y.infinite().and(Comparison.equal(Num.of(one), x.abs())));
    }
    Bit grows = aboveOne.xor(y.isNegative());
    return x.giving(Real.choose(extreme, one.constant(0), real))
        .alsoOf(y)
        .nanWhere(undefined)
        .infiniteWhere(extreme.or(x.isZero()).and(grows), baseNegative.and(odd))
        .saturate(Saturated.Format.DOUBLE)
        .replaceWhere(y.isZero(), one);
  }

  private static Real integerPower(Real x, BigInteger n) {
    if (n.signum() == 0) {
      return x.constant(1);
    }
    if (!x.isExact() || n.abs().compareTo(EXACT_EXPONENT) > 0) {
      return Real.of(SecPow.power(x.toPower(), n));
    }
    Real product = SecPow.product(Collections.nCopies(n.abs().intValue(), x));
    return n.signum() > 0 ? product : x.constant(1).divide(product);
  }

  private static Power realPower(Power base, Real exponent) {
    return exponent.isConstant() ? SecPre.of(base, exponent) : SecPse.of(base, exponent.toFixed());
  }

  public static Num sinh(Num x) {
    Num magnitude = Operators.subtract(shiftedExp(x.abs(), -1), shiftedExp(x.abs().negate(), -1));
    return likeItsArgumentNearZero(magnitude.negateWhere(x.isNegative()), x);
  }

  public static Num cosh(Num x) {
    return Operators.add(shiftedExp(x.abs(), -1), shiftedExp(x.abs().negate(), -1));
  }

  public static Num tanh(Num x) {
    Num fall = exp(x.abs().negate().with(x.real().abs().negate().shift(1)));
    Num gap = likeItsArgumentNearZero(Operators.subtract(x.constant(1), fall), x);
    Real ratio = gap.real().divide(fall.real().plus(fall.real().constant(1)));
    return gap.with(ratio.negateWhere(x.isNegative()));
  }

  /** For f(x) that is near x near zero, and nowhere else near zero: keeps its relative accuracy. */
  private static Num likeItsArgumentNearZero(Num f, Num x) {
    Fixed value = f.real().toFixed();
    double least = Math.min(x.real().log2Least(), 0) - 1;
    Fixed known = value.with(value.accuracy().withLeast(least, x.real().hasGap()));
    f.context().require(known.relativeError(), -NEAR_ZERO_BITS);
    return f.with(Real.of(known));
  }
}
