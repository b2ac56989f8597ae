package io.twofold.spark.catalyst.expression;

import static io.twofold.protocols.sql.DateUnit.DAY;
import static io.twofold.protocols.sql.DateUnit.HOUR;
import static io.twofold.protocols.sql.DateUnit.MICROSECOND;
import static io.twofold.protocols.sql.DateUnit.MILLISECOND;
import static io.twofold.protocols.sql.DateUnit.MINUTE;
import static io.twofold.protocols.sql.DateUnit.MONTH;
import static io.twofold.protocols.sql.DateUnit.SECOND;
import static io.twofold.protocols.sql.DateUnit.YEAR;
import static io.twofold.spark.catalyst.expression.ScalarFunctions.any;
import static io.twofold.spark.catalyst.expression.ScalarFunctions.one;
import static io.twofold.spark.catalyst.expression.ScalarFunctions.two;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.sql.Calendar;
import io.twofold.protocols.sql.Casts;
import io.twofold.protocols.sql.DatePattern;
import io.twofold.protocols.sql.DateUnit;
import io.twofold.protocols.sql.Intervals;
import io.twofold.protocols.sql.Num;
import io.twofold.protocols.sql.Operators;
import io.twofold.protocols.sql.Timestamps;
import io.twofold.protocols.sql.Value;
import io.twofold.spark.catalyst.expression.ScalarFunctions.Lowering;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import org.apache.spark.sql.catalyst.expressions.AddMonths;
import org.apache.spark.sql.catalyst.expressions.DateAdd;
import org.apache.spark.sql.catalyst.expressions.DateAddInterval;
import org.apache.spark.sql.catalyst.expressions.DateAddYMInterval;
import org.apache.spark.sql.catalyst.expressions.DateDiff;
import org.apache.spark.sql.catalyst.expressions.DateFormatClass;
import org.apache.spark.sql.catalyst.expressions.DateFromUnixDate;
import org.apache.spark.sql.catalyst.expressions.DateSub;
import org.apache.spark.sql.catalyst.expressions.DayName;
import org.apache.spark.sql.catalyst.expressions.DayOfMonth;
import org.apache.spark.sql.catalyst.expressions.DayOfWeek;
import org.apache.spark.sql.catalyst.expressions.DayOfYear;
import org.apache.spark.sql.catalyst.expressions.DivideDTInterval;
import org.apache.spark.sql.catalyst.expressions.DivideYMInterval;
import org.apache.spark.sql.catalyst.expressions.ExtractANSIIntervalDays;
import org.apache.spark.sql.catalyst.expressions.ExtractANSIIntervalHours;
import org.apache.spark.sql.catalyst.expressions.ExtractANSIIntervalMinutes;
import org.apache.spark.sql.catalyst.expressions.ExtractANSIIntervalMonths;
import org.apache.spark.sql.catalyst.expressions.ExtractANSIIntervalSeconds;
import org.apache.spark.sql.catalyst.expressions.ExtractANSIIntervalYears;
import org.apache.spark.sql.catalyst.expressions.FromUnixTime;
import org.apache.spark.sql.catalyst.expressions.GetTimestamp;
import org.apache.spark.sql.catalyst.expressions.Hour;
import org.apache.spark.sql.catalyst.expressions.LastDay;
import org.apache.spark.sql.catalyst.expressions.MakeDTInterval;
import org.apache.spark.sql.catalyst.expressions.MakeYMInterval;
import org.apache.spark.sql.catalyst.expressions.MicrosToTimestamp;
import org.apache.spark.sql.catalyst.expressions.MillisToTimestamp;
import org.apache.spark.sql.catalyst.expressions.Minute;
import org.apache.spark.sql.catalyst.expressions.Month;
import org.apache.spark.sql.catalyst.expressions.MonthName;
import org.apache.spark.sql.catalyst.expressions.MonthsBetween;
import org.apache.spark.sql.catalyst.expressions.MultiplyDTInterval;
import org.apache.spark.sql.catalyst.expressions.MultiplyYMInterval;
import org.apache.spark.sql.catalyst.expressions.Quarter;
import org.apache.spark.sql.catalyst.expressions.Second;
import org.apache.spark.sql.catalyst.expressions.SecondWithFraction;
import org.apache.spark.sql.catalyst.expressions.SecondsToTimestamp;
import org.apache.spark.sql.catalyst.expressions.SubtractDates;
import org.apache.spark.sql.catalyst.expressions.SubtractTimestamps;
import org.apache.spark.sql.catalyst.expressions.TimestampAdd;
import org.apache.spark.sql.catalyst.expressions.TimestampAddInterval;
import org.apache.spark.sql.catalyst.expressions.TimestampAddYMInterval;
import org.apache.spark.sql.catalyst.expressions.TimestampDiff;
import org.apache.spark.sql.catalyst.expressions.ToUnixTimestamp;
import org.apache.spark.sql.catalyst.expressions.TruncDate;
import org.apache.spark.sql.catalyst.expressions.TruncTimestamp;
import org.apache.spark.sql.catalyst.expressions.UnixDate;
import org.apache.spark.sql.catalyst.expressions.UnixMicros;
import org.apache.spark.sql.catalyst.expressions.UnixMillis;
import org.apache.spark.sql.catalyst.expressions.UnixSeconds;
import org.apache.spark.sql.catalyst.expressions.UnixTimestamp;
import org.apache.spark.sql.catalyst.expressions.WeekDay;
import org.apache.spark.sql.catalyst.expressions.WeekOfYear;
import org.apache.spark.sql.catalyst.expressions.Year;
import org.apache.spark.sql.catalyst.expressions.YearOfWeek;
import org.apache.spark.sql.types.DateType;
import org.apache.spark.unsafe.types.CalendarInterval;

/** The registry of Spark's expressions on dates, timestamps and intervals that run on secrets. */
final class DateFunctions {
  static final Map<Class<?>, Lowering> KNOWN =
      Map.ofEntries(
          // Dates
          two(DateAdd.class, Operators::add),
          two(DateSub.class, Operators::subtract),
          two(DateDiff.class, Operators::subtract),
          any(SubtractDates.class, call -> difference(call, Calendar::betweenDates)),
          any(AddMonths.class, call -> bounded(call, Calendar::addMonths)),
          any(DateAddYMInterval.class, call -> bounded(call, Calendar::addMonths)),
          any(DateAddInterval.class, DateFunctions::addMixedToDate),
          one(Year.class, Calendar::year),
          one(YearOfWeek.class, Calendar::yearOfWeek),
          one(Quarter.class, Calendar::quarter),
          one(Month.class, Calendar::month),
          one(WeekOfYear.class, Calendar::weekOfYear),
          one(DayOfYear.class, Calendar::dayOfYear),
          one(DayOfMonth.class, Calendar::dayOfMonth),
          one(DayOfWeek.class, Calendar::dayOfWeek),
          one(WeekDay.class, Calendar::weekday),
          one(LastDay.class, Calendar::lastDay),
          any(TruncDate.class, call -> Calendar.truncate(call.num(0), call.constantText(1))),
          // Timestamps
          onClock(Hour.class, call -> Timestamps.hour(call.num(0))),
          onClock(Minute.class, call -> Timestamps.minute(call.num(0))),
          onClock(Second.class, call -> Timestamps.second(call.num(0))),
          onClock(SecondWithFraction.class, call -> Timestamps.secondWithFraction(call.num(0))),
          onClock(
              TruncTimestamp.class, call -> Timestamps.truncate(call.num(1), call.constantText(0))),
          onClock(SubtractTimestamps.class, call -> difference(call, Operators::subtract)),
          onClock(TimestampAddInterval.class, DateFunctions::addInterval),
          onClock(TimestampAddYMInterval.class, call -> bounded(call, Timestamps::addMonths)),
          onClock(TimestampAdd.class, DateFunctions::timestampAdd),
          onClock(TimestampDiff.class, DateFunctions::timestampDiff),
          onClock(MonthsBetween.class, DateFunctions::monthsBetween),
          any(GetTimestamp.class, DateFunctions::toTimestamp),
          // Counts from 1970
          one(UnixDate.class, date -> date),
          one(DateFromUnixDate.class, days -> days),
          one(UnixMicros.class, time -> time),
          one(UnixMillis.class, time -> Timestamps.unitsSince1970(time, MILLISECOND)),
          one(UnixSeconds.class, time -> Timestamps.unitsSince1970(time, SECOND)),
          any(UnixTimestamp.class, DateFunctions::unixTimestamp),
          any(ToUnixTimestamp.class, DateFunctions::unixTimestamp),
          any(MicrosToTimestamp.class, call -> call.withinType(call.num(0))),
          any(
              MillisToTimestamp.class,
              call -> call.withinType(Intervals.of(call.num(0), MILLISECOND))),
          any(SecondsToTimestamp.class, DateFunctions::timestampSeconds),
          // Intervals
          one(ExtractANSIIntervalYears.class, x -> Intervals.count(x, YEAR)),
          one(ExtractANSIIntervalMonths.class, x -> Intervals.part(x, MONTH, YEAR)),
          one(ExtractANSIIntervalDays.class, x -> Intervals.count(x, DAY)),
          one(ExtractANSIIntervalHours.class, x -> Intervals.part(x, HOUR, DAY)),
          one(ExtractANSIIntervalMinutes.class, x -> Intervals.part(x, MINUTE, HOUR)),
          one(ExtractANSIIntervalSeconds.class, Intervals::secondWithFraction),
          any(MakeYMInterval.class, call -> makeInterval(call, YEAR, MONTH)),
          any(MakeDTInterval.class, call -> makeInterval(call, DAY, HOUR, MINUTE, SECOND)),
          any(MultiplyYMInterval.class, call -> bounded(call, Intervals::multiply)),
          any(MultiplyDTInterval.class, call -> bounded(call, Intervals::multiply)),
          any(DivideYMInterval.class, call -> bounded(call, Intervals::divide)),
          any(DivideDTInterval.class, call -> bounded(call, Intervals::divide)),
          // Texts
          onClock(DateFormatClass.class, call -> format(call, call.constantText(1), MICROSECOND)),
          any(FromUnixTime.class, call -> format(call.inUtc(), call.constantText(1), SECOND)),
          any(DayName.class, call -> format(call, "E", DAY)),
          any(MonthName.class, call -> format(call, "MMM", DAY)));

  private DateFunctions() {}

  /** A function that reads a TIMESTAMP on the session's clock. */
  private static Map.Entry<Class<?>, Lowering> onClock(Class<?> kind, Lowering lowering) {
    return any(kind, call -> lowering.apply(call.inUtcIfZoned()));
  }

  private static Num bounded(Call call, BinaryOperator<Num> function) {
    return call.withinType(function.apply(call.num(0), call.num(1)));
  }

  /** Under a legacy setting it is an interval of mixed units, which no secret can be. */
  private static Num difference(Call call, BinaryOperator<Num> subtract) {
    if (!PlainValues.isInterval(call.expression().dataType())) {
      throw call.unsupported();
    }
    return subtract.apply(call.num(0), call.num(1));
  }

  private static Num addInterval(Call call) {
    if (PlainValues.isInterval(call.type(1))) {
      return Operators.add(call.num(0), call.num(1));
    }
    return call.constant(1) instanceof CalendarInterval mixed
        ? Timestamps.addMixed(call.num(0), mixed.months, mixed.days, mixed.microseconds)
        : call.num(0).nullWhere(Bit.TRUE);
  }

  private static Num addMixedToDate(Call call) {
    if (!(call.constant(1) instanceof CalendarInterval mixed)) {
      return call.num(0).nullWhere(Bit.TRUE);
    }
    Num start = Calendar.startOfDay((mixed.microseconds == 0 ? call : call.inUtc()).num(0));
    return Calendar.dateOf(
        Timestamps.addMixed(start, mixed.months, mixed.days, mixed.microseconds));
  }

  private static Num timestampAdd(Call call) {
    DateUnit unit =
        DateUnit.toAdd(((TimestampAdd) call.expression()).unit()).orElseThrow(call::unsupported);
    return call.withinType(Timestamps.add(call.num(1), call.num(0), unit));
  }

  private static Num timestampDiff(Call call) {
    DateUnit unit =
        DateUnit.named(((TimestampDiff) call.expression()).unit()).orElseThrow(call::unsupported);
    return Timestamps.difference(call.num(0), call.num(1), unit);
  }

  private static Num monthsBetween(Call call) {
    Object rounded = call.constant(2);
    return Boolean.TRUE.equals(rounded)
        ? Timestamps.roundedMonthsBetween(call.num(0), call.num(1))
        : Timestamps.monthsBetween(call.num(0), call.num(1)).nullWhere(Bit.of(rounded == null));
  }

  /** The first argument of a function that also takes a format, which applies to texts only. */
  private static Num toTimestamp(Call call) {
    return call.type(0) instanceof DateType
        ? Calendar.startOfDay(call.inUtc().num(0))
        : call.num(0);
  }

  /** Unlike {@code unix_seconds}, it rounds toward zero. */
  private static Num unixTimestamp(Call call) {
    return Intervals.count(toTimestamp(call), SECOND);
  }

  /** Past the end of the type, a double stops there as in a cast, and any other number fails. */
  private static Num timestampSeconds(Call call) {
    return PlainValues.isFloating(call.type(0))
        ? Conversions.toTimestamp(call)
        : Casts.truncate(call.withinType(Intervals.of(call.num(0), SECOND)));
  }

  private static Num makeInterval(Call call, DateUnit... units) {
    return call.withinType(Intervals.of(call.nums(), List.of(units)));
  }

  /** Plain Spark formats a few examples, and the circuit picks the one that is like the row. */
  private static Value format(Call call, String pattern, DateUnit argumentUnit) {
    Num argument = call.num(0);
    Domain examples =
        DatePattern.of(pattern)
            .map(fields -> fields.examples(argument, argumentUnit))
            .flatMap(listing -> Domain.ofListing(listing, argument, call.type(0)))
            .orElseThrow(
                () ->
                    new Unsupported(
                        call.expression(),
                        ("Its texts must come from a list of at most %d. Use a coarser pattern, such as 'yyyy-MM' or"
                                + " 'HH:mm', or ask the owner to share the column with a narrower --range.")
                            .formatted(Domain.LIMIT)));
    return call.compiler().lookUp(call.expression(), call.arguments().get(0), examples);
  }
}
