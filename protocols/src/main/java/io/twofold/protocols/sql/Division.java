package io.twofold.protocols.sql;

import io.twofold.protocols.integer.Int;
import io.twofold.protocols.integer.Interval;
import io.twofold.protocols.integer.Selection;
import io.twofold.protocols.real.Context;
import io.twofold.protocols.real.Rounding;
import java.math.BigInteger;

/** A secret integer divided by a positive public one, exactly and with tight bounds. */
record Division(Int quotient, Int rest) {
  /** The rest is never negative. */
  static Division floor(Context context, Int x, long divisor) {
    Int quotient = Rounding.quotient(context, x, x.constant(divisor));
    return new Division(
        quotient, x.minus(quotient.times(divisor)).within(Interval.of(0, divisor - 1)));
  }

  /** As Java divides: the rest has the sign of x. */
  static Division towardZero(Context context, Int x, long divisor) {
    BigInteger by = BigInteger.valueOf(divisor);
    Int raised = x.plus(Selection.toInt(x.circuit(), x.isNegative()).times(divisor - 1));
    Int quotient =
        floor(context, raised, divisor)
            .quotient
            .within(x.range().low().divide(by), x.range().high().divide(by));
    Interval rests = Interval.of(1 - divisor, divisor - 1).clip(x.range().hull(Interval.ZERO));
    return new Division(quotient, x.minus(quotient.times(divisor)).within(rests));
  }
}
