package io.twofold.protocols.sql;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.integer.Interval;
import io.twofold.protocols.integer.Selection;
import io.twofold.protocols.real.Fixed;
import io.twofold.protocols.real.Real;
import io.twofold.protocols.real.Rounding;
import io.twofold.protocols.real.Scale;
import io.twofold.protocols.real.SecPow;
import java.math.BigInteger;
import java.util.List;

/** The arithmetic operators, as Spark has them with ANSI mode off, but with no overflow. */
public final class Operators {
  private Operators() {}

  public static Num add(Num a, Num b) {
    Bit opposed = a.infinite().and(b.infinite()).and(a.minus().xor(b.minus()));
    return a.with(a.real().plus(b.real()))
        .alsoOf(b)
        .nanWhere(opposed)
        .infiniteWhere(b.infinite(), b.minus());
  }

  public static Num subtract(Num a, Num b) {
    return add(a, b.negate());
  }

  /** The product of any number of factors, by the cheaper of the paper's two methods. */
  public static Num product(List<Num> factors) {
    Real product = SecPow.product(factors.stream().map(Num::real).toList());
    boolean allFinite = factors.stream().allMatch(Operators::finite);
    // The flags of a product follow from the signs, zeros and flags of its factors alone.
    return factors.stream()
        .map(
            factor ->
                allFinite
                    ? factor
                    : factor.with(factor.context().sealed(() -> sign(factor)).real()))
        .reduce(allFinite ? Num::alsoOf : Operators::multiply)
        .orElseThrow()
        .with(product);
  }

  private static boolean finite(Num x) {
    return x.infinite().isFalse();
  }

  public static Num multiply(Num a, Num b) {
    Num result = a.giving(a.real().times(b.real())).alsoOf(b);
    if (finite(a) && finite(b)) {
      return result;
    }
    // The sign of an infinity is no reason to disclose the factors under the paper profile.
    return result
        .nanWhere(a.infinite().and(b.isZero()).or(b.infinite().and(a.isZero())))
        .infiniteWhere(
            a.infinite().or(b.infinite()),
            a.context().sealed(() -> a.isNegative().xor(b.isNegative())));
  }

  /** NULL where the divisor is zero. */
  public static Num divide(Num a, Num b) {
    return quotient(a, b).nullWhere(b.isZero());
  }

  /** As Java divides doubles: by zero, it is an infinity or NaN. */
  static Num divideAsDoubles(Num a, Num b) {
    Bit byZero = b.isZero();
    return byZero.isFalse()
        ? quotient(a, b)
        : quotient(a, b).nanWhere(byZero.and(a.isZero())).infiniteWhere(byZero, a.isNegative());
  }

  private static Num quotient(Num a, Num b) {
    Real quotient = Real.choose(b.infinite(), a.real().constant(0), a.real().divide(b.real()));
    Num result = a.giving(quotient).alsoOf(b).nanWhere(a.infinite().and(b.infinite()));
    return finite(a) ? result : result.infiniteWhere(a.infinite(), a.minus().xor(b.isNegative()));
  }

  /** SQL's {@code div}: the quotient toward zero. */
  public static Num wholeQuotient(Num a, Num b) {
    Num quotient = divide(a, b);
    Int whole = Rounding.truncate(quotient.real(), quotient.inputError().slack());
    return quotient.with(Real.whole(a.context(), whole));
  }

  /** SQL's {@code %}, which has the sign of the dividend. */
  public static Num remainder(Num a, Num b) {
    Real rest = a.real().minus(wholeQuotient(a, b).real().times(b.real()));
    boolean plain =
        a.real().isExactFixed() && a.inputError().worse(b.inputError()) == InputError.NONE;
    if (plain && b.real().isExactFixed() && b.isFinite().isTrue() && b.isZero().isFalse()) {
      rest = Real.of(bounded(rest.above(), a.real().above(), b.real().above()));
    }
    return a.giving(rest).alsoOf(b).nanWhere(a.infinite()).nullWhere(b.isZero());
  }

  /** Interval arithmetic misses that a remainder is small, which lets it be a group key. */
  private static Fixed bounded(Fixed rest, Fixed dividend, Fixed divisor) {
    Scale common = rest.scale().finest(dividend.scale()).finest(divisor.scale());
    BigInteger most = divisor.at(common).held().range().greatestMagnitude();
    Int held =
        rest.at(common)
            .held()
            .within(dividend.at(common).held().range().hull(Interval.ZERO))
            .within(Interval.within(most.subtract(BigInteger.ONE)));
    return Fixed.exact(rest.context(), held, common);
  }

  /** SQL's {@code pmod}: a negative remainder has the divisor added, and is reduced again. */
  public static Num positiveRemainder(Num a, Num b) {
    Num rest = remainder(a, b);
    Bit negative = rest.real().isNegative().and(rest.isFinite());
    return negative.isFalse() ? rest : Num.choose(negative, remainder(add(rest, b), b), rest);
  }

  /** -1, 0 or 1; NaN stays. */
  public static Num sign(Num x) {
    Int nonZero = Selection.toInt(x.context().circuit(), x.isZero().not());
    return x.giving(Real.whole(x.context(), nonZero.negateWhere(x.isNegative())));
  }
}
