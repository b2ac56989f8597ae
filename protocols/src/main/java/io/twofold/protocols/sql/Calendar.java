package io.twofold.protocols.sql;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.integer.Interval;
import io.twofold.protocols.integer.Selection;
import io.twofold.protocols.real.Accuracy;
import io.twofold.protocols.real.Context;
import io.twofold.protocols.real.Real;
import io.twofold.protocols.real.Rounding;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.function.LongUnaryOperator;
import java.util.function.UnaryOperator;

/**
 * The proleptic Gregorian calendar, on days from 1970. Years are counted from the first of March,
 * which puts the leap day last and makes the months regular. A month number counts months from
 * January of the year 0. Every function is defined on all integers, so its bounds hold under a NULL
 * too.
 */
public final class Calendar {
  private static final long MICROS_PER_DAY = DateUnit.DAY.size();
  private static final long DAYS_FROM_MARCH_OF_YEAR_0 = 719_468;
  private static final long DAYS_PER_400_YEARS = 146_097;
  private static final long DAYS_PER_4_YEARS = 1461;
  private static final long DAYS_PER_5_MONTHS = 153;

  /** The first day of 1970 was a Thursday. */
  private static final long DAYS_FROM_MONDAY = 3;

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
    return whole(date, divide(date, split(date).month().plus(2), 3).quotient());
  }

  public static Num dayOfMonth(Num date) {
    return whole(date, divide(date, split(date).months.rest(), 5).quotient().plus(1));
  }

  /** Sunday is 1. */
  public static Num dayOfWeek(Num date) {
    return whole(date, divide(date, integer(date).plus(DAYS_FROM_MONDAY + 1), 7).rest().plus(1));
  }

  /** Monday is 0. */
  public static Num weekday(Num date) {
    return whole(date, weeks(date).rest());
  }

  public static Num dayOfYear(Num date) {
    Int newYear = firstDay(date.context(), integer(year(date)).times(12));
    return whole(date, integer(date).minus(newYear).plus(1).within(Interval.of(1, 366)));
  }

  /** ISO 8601's: a week belongs to the year of its Thursday. */
  public static Num weekOfYear(Num date) {
    return whole(date, divide(date, integer(dayOfYear(thursday(date))).plus(6), 7).quotient());
  }

  public static Num yearOfWeek(Num date) {
    return year(thursday(date));
  }

  public static Num lastDay(Num date) {
    Int next = monthNumber(date).plus(1);
    return listed(date, firstDay(date.context(), next).plus(-1), next, n -> firstDay(n) - 1);
  }

  /** A day that the new month lacks becomes its last. */
  public static Num addMonths(Num date, Num months) {
    Int earliest = addMonths(lowest(date), integer(lowest(months)));
    Int latest = addMonths(highest(date), integer(highest(months)));
    Int sum = addMonths(date, integer(months)).within(earliest.range().hull(latest.range()));
    return whole(date, sum).nullWhere(months.isNull());
  }

  private static Int addMonths(Num date, Int months) {
    Int month = monthNumber(date).plus(months);
    Int sameDay = firstDay(date.context(), month).plus(integer(dayOfMonth(date))).plus(-1);
    Int last = firstDay(date.context(), month.plus(1)).plus(-1);
    return Selection.choose(last.minus(sameDay).isNegative(), last, sameDay);
  }

  /** SQL's {@code trunc}, which is NULL for any unit but a week, month, quarter or year. */
  public static Num truncate(Num date, String unitName) {
    return DateUnit.toTruncate(unitName)
        .filter(unit -> unit == DateUnit.WEEK || unit.countsMonths())
        .map(unit -> startOfPeriod(date, unit, 1))
        .orElseGet(() -> date.constant(0).nullWhere(Bit.TRUE));
  }

  /** The first day of the week, month, quarter or year, counted in so many units a day. */
  static Num startOfPeriod(Num date, DateUnit unit, long perDay) {
    if (unit == DateUnit.WEEK) {
      Int week = weeks(date).quotient();
      Int monday = week.times(7).plus(-DAYS_FROM_MONDAY);
      return listed(date, monday.times(perDay), week, n -> (7 * n - DAYS_FROM_MONDAY) * perDay);
    }
    Int period = period(date, unit);
    Int first = firstDay(date.context(), period.times(unit.size()));
    return listed(date, first.times(perDay), period, n -> firstDay(n * unit.size()) * perDay);
  }

  /** The months, quarters or years since the start of the year 0. */
  static Int period(Num date, DateUnit unit) {
    return divide(date, monthNumber(date), unit.size()).quotient();
  }

  static Int monthNumber(Num date) {
    return rising(
        integer(date),
        days -> {
          Split split = split(whole(date, days));
          return split.year.times(12).plus(split.months.quotient()).plus(2);
        });
  }

  static Bit isLastDay(Num date) {
    return integer(dayOfMonth(whole(date, integer(date).plus(1)))).plus(-1).isZero();
  }

  static long firstDay(long monthNumber) {
    return LocalDate.of(0, 1, 1).plusMonths(monthNumber).toEpochDay();
  }

  private static Int firstDay(Context context, Int monthNumber) {
    return rising(
        monthNumber,
        number -> {
          Division fromMarch = Division.floor(context, number.plus(-2), 12);
          Int year = fromMarch.quotient();
          Int centuries = Division.floor(context, year, 100).quotient();
          Int fifths = fromMarch.rest().times(DAYS_PER_5_MONTHS).plus(2);
          return year.times(365)
              .plus(year.shiftRightExactly(2))
              .minus(centuries)
              .plus(centuries.shiftRightExactly(2))
              .plus(Division.floor(context, fifths, 5).quotient())
              .plus(-DAYS_FROM_MARCH_OF_YEAR_0);
        });
  }

  /** A function that never falls is bounded by its values at the ends, which fold to constants. */
  private static Int rising(Int x, UnaryOperator<Int> function) {
    Int low = function.apply(Int.constant(x.circuit(), x.range().low()));
    Int high = function.apply(Int.constant(x.circuit(), x.range().high()));
    return function.apply(x).within(low.range().hull(high.range()));
  }

  private static Num lowest(Num x) {
    return whole(x, Int.constant(x.context().circuit(), integer(x).range().low()));
  }

  private static Num highest(Num x) {
    return whole(x, Int.constant(x.context().circuit(), integer(x).range().high()));
  }

  private static Division weeks(Num date) {
    return divide(date, integer(date).plus(DAYS_FROM_MONDAY), 7);
  }

  private static Num thursday(Num date) {
    return whole(date, weeks(date).quotient().times(7));
  }

  /** The year that began in March, and the months since then. */
  private record Split(Int year, Division months) {
    Int pastDecember() {
      return Selection.toInt(year.circuit(), months.quotient().plus(-10).isNegative().not());
    }

    Int month() {
      return months.quotient().plus(3).minus(pastDecember().times(12)).within(Interval.of(1, 12));
    }
  }

  private static Split split(Num date) {
    Int days = integer(date).plus(DAYS_FROM_MARCH_OF_YEAR_0);
    Division centuries = divide(date, days.times(4).plus(3), DAYS_PER_400_YEARS);
    Int dayOfCentury = divide(date, centuries.rest(), 4).quotient();
    Division years = divide(date, dayOfCentury.times(4).plus(3), DAYS_PER_4_YEARS);
    Int dayOfYear = divide(date, years.rest(), 4).quotient();
    Interval possible =
        divide(date, days.times(400), DAYS_PER_400_YEARS)
            .quotient()
            .range()
            .plus(Interval.of(-1, 1));
    return new Split(
        centuries.quotient().times(100).plus(years.quotient()).within(possible),
        divide(date, dayOfYear.times(5).plus(2), DAYS_PER_5_MONTHS));
  }

  private static Division divide(Num any, Int x, long divisor) {
    return Division.floor(any.context(), x, divisor);
  }

  /** The days, microseconds or months that a value counts. */
  static Int integer(Num value) {
    return Rounding.floor(value.real(), Accuracy.NONE);
  }

  /** An integer that is NULL where its source is. */
  static Num whole(Num source, Int value) {
    return source.with(Real.whole(source.context(), value));
  }

  /** The same, for an integer that is a public function of an index. */
  static Num listed(Num source, Int value, Int index, LongUnaryOperator valueAt) {
    return whole(source, value)
        .listedBy(
            new Listing(index, n -> BigDecimal.valueOf(valueAt.applyAsLong(n.longValueExact()))));
  }
}
