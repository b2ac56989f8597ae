package io.twofold.protocols.sql;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.real.Context;
import io.twofold.protocols.real.Real;
import io.twofold.protocols.real.Saturated;
import org.jspecify.annotations.Nullable;

/**
 * A number, a date or a timestamp. The real means something only where no flag is set.
 *
 * @param nan never set together with {@code infinite}
 * @param minus the sign of an infinity
 * @param listing the real's few possible values, if its bounds hide them; arithmetic drops it
 */
public record Num(
    Real real,
    Bit isNull,
    Bit nan,
    Bit infinite,
    Bit minus,
    InputError inputError,
    @Nullable Listing listing)
    implements Value {

  public Num(Real real, Bit isNull, Bit nan, Bit infinite, Bit minus, InputError inputError) {
    this(real, isNull, nan, infinite, minus, inputError, null);
  }

  Num listedBy(Listing values) {
    return new Num(real, isNull, nan, infinite, minus, inputError, values);
  }

  public static Num of(Real real) {
    return new Num(real, Bit.FALSE, Bit.FALSE, Bit.FALSE, Bit.FALSE, InputError.NONE);
  }

  public Context context() {
    return real.context();
  }

  public Num constant(long value) {
    return of(real.constant(value));
  }

  /** Another real under the same flags. */
  public Num with(Real other) {
    return new Num(other, isNull, nan, infinite, minus, inputError);
  }

  /** A function of this number that is NULL and NaN where this is, and so far never infinite. */
  Num giving(Real result) {
    return new Num(result, isNull, nan, Bit.FALSE, Bit.FALSE, inputError);
  }

  /** Also NULL and NaN where another operand is. */
  Num alsoOf(Num other) {
    return nullWhere(other.isNull).nanWhere(other.nan).withError(other.inputError);
  }

  public Num withError(InputError other) {
    return new Num(real, isNull, nan, infinite, minus, inputError.worse(other));
  }

  @Override
  public Num nullWhere(Bit condition) {
    return new Num(real, isNull.or(condition), nan, infinite, minus, inputError, listing);
  }

  public Num nanWhere(Bit condition) {
    return new Num(real, isNull, nan.or(condition), infinite.andNot(condition), minus, inputError);
  }

  /** Infinite where the condition holds, unless it is NaN or infinite already. */
  public Num infiniteWhere(Bit condition, Bit negative) {
    if (condition.isFalse()) {
      return this;
    }
    Bit sign = infinite.choose(minus, negative);
    return new Num(real, isNull, nan, infinite.or(condition.andNot(nan)), sign, inputError);
  }

  /** A finite value in place of this one where the condition holds; a NULL stays. */
  Num replaceWhere(Bit condition, Real value) {
    Real chosen = Real.choose(condition, value, real);
    return new Num(
        chosen, isNull, nan.andNot(condition), infinite.andNot(condition), minus, inputError);
  }

  public Bit isFinite() {
    return nan.xor(infinite).not();
  }

  /** Where the real means something. */
  public Bit isOrdinary() {
    return isFinite().andNot(isNull);
  }

  public Bit isPlusInfinity() {
    return infinite.andNot(minus);
  }

  public Bit isMinusInfinity() {
    return infinite.and(minus);
  }

  Bit isZero() {
    return real.isZero().and(isFinite());
  }

  /** Of a NaN it means nothing. */
  Bit isNegative() {
    return infinite.choose(minus, real.isNegative());
  }

  public Num negate() {
    return negateWhere(Bit.TRUE);
  }

  Num negateWhere(Bit condition) {
    return new Num(
        real.negateWhere(condition), isNull, nan, infinite, minus.xor(condition), inputError);
  }

  public Num abs() {
    return new Num(real.abs(), isNull, nan, infinite, Bit.FALSE, inputError);
  }

  /** Overflows to an infinity and underflows to zero, as the floating-point type does. */
  public Num saturate(Saturated.Format format) {
    Saturated result = Saturated.of(real, format);
    return with(result.real()).infiniteWhere(result.overflowed(), result.minus());
  }

  static Num choose(Bit bit, Num ifSet, Num ifClear) {
    return new Num(
        Real.choose(bit, ifSet.real, ifClear.real),
        bit.choose(ifSet.isNull, ifClear.isNull),
        bit.choose(ifSet.nan, ifClear.nan),
        bit.choose(ifSet.infinite, ifClear.infinite),
        bit.choose(ifSet.minus, ifClear.minus),
        ifSet.inputError.worse(ifClear.inputError));
  }
}
