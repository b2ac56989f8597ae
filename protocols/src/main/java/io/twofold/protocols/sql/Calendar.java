package io.twofold.protocols.sql;

import io.twofold.protocols.integer.Int;
import io.twofold.protocols.integer.Interval;
import io.twofold.protocols.integer.Selection;
import io.twofold.protocols.real.Accuracy;
import io.twofold.protocols.real.Real;
import io.twofold.protocols.real.Rounding;

/**
 * The proleptic Gregorian calendar, on days and microseconds from 1970. Years are counted from the
 * first of March, which puts the leap day last and makes the months regular.
 */
public final class Calendar {
  private static final long MICROS_PER_DAY = 86_400_000_000L;
  private static final long DAYS_FROM_MARCH_OF_YEAR_0 = 719_468;
  private static final long DAYS_PER_400_YEARS = 146_097;
  private static final long DAYS_PER_4_YEARS = 1461;
  private static final long DAYS_PER_5_MONTHS = 153;

  private Calendar() {}

  public static Num startOfDay(Num date) {
    return Operators.multiply(date, date.constant(MICROS_PER_DAY));
  }

  public static Num dateOf(Num timestamp) {
    return Casts.floor(Operators.divide(timestamp, timestamp.constant(MICROS_PER_DAY)));
  }

  /** As an interval, in microseconds. */
  public static Num betweenDates(Num end, Num start) {
    return startOfDay(Operators.subtract(end, start));
  }

  public static Num year(Num date) {
    Split split = split(date);
    return whole(date, split.year.plus(split.pastDecember()));
  }

  public static Num month(Num date) {
    return whole(date, split(date).month());
  }

  public static Num quarter(Num date) {
    return whole(date, divide(date, split(date).month().plus(2), 3).quotient);
  }

  public static Num dayOfMonth(Num date) {
    return whole(date, divide(date, split(date).months.rest, 5).quotient.plus(1));
  }

  /** Sunday is 1; the first day of 1970 was a Thursday. */
  public static Num dayOfWeek(Num date) {
    return whole(date, divide(date, days(date).plus(4), 7).rest.plus(1));
  }

  private record Division(Int quotient, Int rest) {}

  /** The year that began in March, and the months since then. */
  private record Split(Int year, Division months) {
    Int pastDecember() {
      return Selection.toInt(year.circuit(), months.quotient.plus(-10).isNegative().not());
    }

    Int month() {
      return months.quotient.plus(3).minus(pastDecember().times(12)).within(Interval.of(1, 12));
    }
  }

  private static Split split(Num date) {
    Int days = days(date).plus(DAYS_FROM_MARCH_OF_YEAR_0);
    Division centuries = divide(date, days.times(4).plus(3), DAYS_PER_400_YEARS);
    Int dayOfCentury = divide(date, centuries.rest, 4).quotient;
    Division years = divide(date, dayOfCentury.times(4).plus(3), DAYS_PER_4_YEARS);
    Int dayOfYear = divide(date, years.rest, 4).quotient;
    Interval possible =
        divide(date, days.times(400), DAYS_PER_400_YEARS).quotient.range().plus(Interval.of(-1, 1));
    return new Split(
        centuries.quotient.times(100).plus(years.quotient).within(possible),
        divide(date, dayOfYear.times(5).plus(2), DAYS_PER_5_MONTHS));
  }

  private static Division divide(Num any, Int x, long divisor) {
    Int quotient = Rounding.quotient(any.context(), x, x.constant(divisor));
    return new Division(
        quotient, x.minus(quotient.times(divisor)).within(Interval.of(0, divisor - 1)));
  }

  private static Int days(Num date) {
    return Rounding.floor(date.real(), Accuracy.NONE);
  }

  private static Num whole(Num date, Int value) {
    return date.with(Real.whole(date.context(), value));
  }
}
