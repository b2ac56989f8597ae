package io.twofold.protocols.sql;

import static io.twofold.protocols.sql.Calendar.integer;
import static io.twofold.protocols.sql.Calendar.whole;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.integer.Selection;
import io.twofold.protocols.real.Context;
import io.twofold.protocols.real.Fixed;
import io.twofold.protocols.real.Real;
import io.twofold.protocols.real.Scale;

/** Spark's functions of timestamps, which count microseconds from 1970 on a clock with no zone. */
public final class Timestamps {
  private static final long SECONDS_PER_DAY = 86_400;

  /** For {@code months_between}, every month has 31 days. */
  private static final long SECONDS_PER_MONTH = 31 * SECONDS_PER_DAY;

  private static final int MONTHS_BETWEEN_DIGITS = 8;

  private Timestamps() {}

  public static Num hour(Num time) {
    return unitsSince1970(timeInto(time, DateUnit.DAY), DateUnit.HOUR);
  }

  public static Num minute(Num time) {
    return unitsSince1970(timeInto(time, DateUnit.HOUR), DateUnit.MINUTE);
  }

  public static Num second(Num time) {
    return unitsSince1970(timeInto(time, DateUnit.MINUTE), DateUnit.SECOND);
  }

  public static Num secondWithFraction(Num time) {
    return inSeconds(timeInto(time, DateUnit.MINUTE));
  }

  /** Rounded down, as {@code unix_seconds} and a cast are. */
  public static Num unitsSince1970(Num time, DateUnit unit) {
    return whole(time, divide(time, unit).quotient());
  }

  /** Microseconds as seconds with their fraction. */
  public static Num inSeconds(Num micros) {
    return micros.with(Real.of(Fixed.exact(micros.context(), integer(micros), Scale.decimal(6))));
  }

  /** Whole seconds, and NULL where they do not fit an integer of this width. */
  public static Num toInteger(Num time, int bits) {
    Num seconds = unitsSince1970(time, DateUnit.SECOND);
    if (integer(seconds).range().signedBits() <= bits) {
      return seconds;
    }
    Num wrapped = Casts.wrapToBits(seconds, bits);
    return wrapped.nullWhere(integer(seconds).minus(integer(wrapped)).isZero().not());
  }

  /** A cast of seconds: NULL unless they are finite, and it stops at the ends of the type. */
  public static Num ofSeconds(Num seconds) {
    return ofMicros(Intervals.of(seconds, DateUnit.SECOND));
  }

  /** The same for a binary double, whose product with a million Spark rounds to a double. */
  public static Num ofBinarySeconds(Num seconds) {
    Num micros = Intervals.of(seconds, DateUnit.SECOND);
    Real real = micros.real();
    return ofMicros(real.isExact() ? micros.with(BinaryRounding.DOUBLE.nearest(real)) : micros);
  }

  private static Num ofMicros(Num micros) {
    Num finite = Num.of(micros.real()).withError(micros.inputError());
    return Casts.truncate(Casts.clampToBits(finite, Long.SIZE))
        .nullWhere(micros.isOrdinary().not());
  }

  /** SQL's {@code date_trunc}, which is NULL for a unit that it does not know. */
  public static Num truncate(Num time, String unitName) {
    return DateUnit.toTruncate(unitName)
        .map(unit -> truncate(time, unit))
        .orElseGet(() -> time.constant(0).nullWhere(Bit.TRUE));
  }

  private static Num truncate(Num time, DateUnit unit) {
    if (unit == DateUnit.WEEK || unit.countsMonths()) {
      return Calendar.startOfPeriod(date(time), unit, DateUnit.DAY.size());
    }
    Int count = divide(time, unit).quotient();
    return Calendar.listed(time, count.times(unit.size()), count, n -> n * unit.size());
  }

  /** SQL's {@code timestampadd}. */
  public static Num add(Num time, Num count, DateUnit unit) {
    Num interval = Intervals.of(count, unit);
    return unit.countsMonths() ? addMonths(time, interval) : Operators.add(time, interval);
  }

  /** The time of day stays. */
  public static Num addMonths(Num time, Num months) {
    Num day = Calendar.startOfDay(Calendar.addMonths(date(time), months));
    return Operators.add(day, timeInto(time, DateUnit.DAY));
  }

  /** Adds an interval of mixed units, the months first. */
  public static Num addMixed(Num time, int months, int days, long micros) {
    Num moved = months == 0 ? time : addMonths(time, time.constant(months));
    return Operators.add(add(moved, time.constant(days), DateUnit.DAY), time.constant(micros));
  }

  /** SQL's {@code timestampdiff}: the whole units from start to end, rounded toward zero. */
  public static Num difference(Num start, Num end, DateUnit unit) {
    Num interval = unit.countsMonths() ? wholeMonths(start, end) : Operators.subtract(end, start);
    return Intervals.count(interval, unit);
  }

  /** As {@code LocalDateTime.until}: a last day that is not complete is left out first. */
  private static Num wholeMonths(Num start, Num end) {
    Context context = start.context();
    Division from = divide(start, DateUnit.DAY);
    Division to = divide(end, DateUnit.DAY);
    Int days = to.quotient().minus(from.quotient());
    Int clock = to.rest().minus(from.rest());
    Bit shortForward = days.negate().isNegative().and(clock.isNegative());
    Bit shortBackward = days.isNegative().and(clock.negate().isNegative());
    Int lastDay =
        to.quotient()
            .minus(Selection.toInt(context.circuit(), shortForward))
            .plus(Selection.toInt(context.circuit(), shortBackward));
    Int apart = inMonthsOf32Days(whole(end, lastDay)).minus(inMonthsOf32Days(date(start)));
    return whole(start, Division.towardZero(context, apart, 32).quotient()).nullWhere(end.isNull());
  }

  private static Int inMonthsOf32Days(Num date) {
    return Calendar.monthNumber(date).times(32).plus(integer(Calendar.dayOfMonth(date)));
  }

  /**
   * SQL's {@code months_between} with no rounding. It is whole if the two days have one number, or
   * both end their months.
   */
  public static Num monthsBetween(Num end, Num start) {
    Num to = date(end);
    Num from = date(start);
    Int months = Calendar.monthNumber(to).minus(Calendar.monthNumber(from));
    Int days = integer(Calendar.dayOfMonth(to)).minus(integer(Calendar.dayOfMonth(from)));
    Bit isWhole = days.isZero().or(Calendar.isLastDay(to).and(Calendar.isLastDay(from)));
    Int seconds = days.times(SECONDS_PER_DAY).plus(secondOfDay(end)).minus(secondOfDay(start));
    Int total = months.times(SECONDS_PER_MONTH).plus(seconds.zeroUnless(isWhole.not()));
    return Operators.divide(whole(end, total), end.constant(SECONDS_PER_MONTH))
        .nullWhere(start.isNull());
  }

  /** To eight places. No count of seconds falls on a tie, so the rule for ties does not matter. */
  public static Num roundedMonthsBetween(Num end, Num start) {
    return Casts.round(monthsBetween(end, start), MONTHS_BETWEEN_DIGITS);
  }

  private static Int secondOfDay(Num time) {
    return integer(unitsSince1970(timeInto(time, DateUnit.DAY), DateUnit.SECOND));
  }

  static Num date(Num time) {
    return unitsSince1970(time, DateUnit.DAY);
  }

  /** The microseconds since the day, hour or minute began. */
  private static Num timeInto(Num time, DateUnit unit) {
    return whole(time, divide(time, unit).rest());
  }

  private static Division divide(Num time, DateUnit unit) {
    return Division.floor(time.context(), integer(time), unit.size());
  }
}
