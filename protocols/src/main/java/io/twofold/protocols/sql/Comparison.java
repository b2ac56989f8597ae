package io.twofold.protocols.sql;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.integer.Selection;
import io.twofold.protocols.real.Real;
import java.util.List;

/** The order of numbers, as Spark has it: NaN equals itself, and is above every other number. */
public final class Comparison {
  private Comparison() {}

  /** Under a NULL it means nothing. */
  public static Bit less(Num a, Num b) {
    Bit finiteLess = less(a.real(), b.real(), a.inputError().worse(b.inputError()));
    Bit byInfinity =
        a.isMinusInfinity()
            .andNot(b.isMinusInfinity())
            .or(b.isPlusInfinity().andNot(a.isPlusInfinity()));
    Bit ordered = a.infinite().or(b.infinite()).choose(byInfinity, finiteLess);
    return ordered.or(b.nan()).andNot(a.nan());
  }

  /** Under a NULL it means nothing. */
  public static Bit equal(Num a, Num b) {
    InputError inputError = a.inputError().worse(b.inputError());
    Bit finiteEqual =
        inputError == InputError.NONE
            ? a.real().minus(b.real()).isZero()
            : a.context()
                .sealed(
                    () ->
                        less(a.real(), b.real(), inputError)
                            .or(less(b.real(), a.real(), inputError))
                            .not());
    Bit sameInfinity = a.infinite().and(b.infinite()).andNot(a.minus().xor(b.minus()));
    return Bit.any(
        List.of(
            finiteEqual.and(a.isFinite()).and(b.isFinite()), sameInfinity, a.nan().and(b.nan())));
  }

  private static Bit less(Real a, Real b, InputError inputError) {
    Real difference = a.minus(b);
    if (inputError != InputError.NONE) {
      Real size = (a.isConstant() ? a : b).abs();
      // A little less, so that the double just below a power of two does not tie with it.
      difference =
          difference.plus(size.times(size.constant(255)).shift((int) inputError.slack() - 8));
    }
    return difference.isNegative();
  }

  /** What Algorithm 5 returns: -1, 0 or 1. */
  public static Num compare(Num a, Num b) {
    Bit less = less(a, b);
    Bit greater = less.xor(equal(a, b)).not();
    Real order =
        Real.whole(
            a.context(),
            Selection.toInt(a.context().circuit(), greater)
                .minus(Selection.toInt(a.context().circuit(), less)));
    return Num.of(order).nullWhere(a.isNull().or(b.isNull()));
  }

  /** The lesser of those that are not NULL. */
  public static Num least(Num a, Num b) {
    return takeSecond(less(b, a), a, b);
  }

  /** The greater of those that are not NULL. */
  public static Num greatest(Num a, Num b) {
    return takeSecond(less(a, b), a, b);
  }

  private static Num takeSecond(Bit better, Num a, Num b) {
    return (Num) Value.choose(better.andNot(b.isNull()).or(a.isNull()), b, a);
  }
}
