package io.twofold.spark.catalyst.expression;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.sql.Calendar;
import io.twofold.protocols.sql.Casts;
import io.twofold.protocols.sql.DateUnit;
import io.twofold.protocols.sql.Intervals;
import io.twofold.protocols.sql.Num;
import io.twofold.protocols.sql.Timestamps;
import io.twofold.protocols.sql.Value;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DateType;
import org.apache.spark.sql.types.DayTimeIntervalType;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.DoubleType;
import org.apache.spark.sql.types.FloatType;
import org.apache.spark.sql.types.IntegralType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.TimestampType;
import org.apache.spark.sql.types.YearMonthIntervalType;

/** Casts. One that widens changes nothing; one that narrows does what Spark does without ANSI. */
final class Conversions {
  private Conversions() {}

  static Value cast(Call call) {
    Cast cast = (Cast) call.expression();
    DataType from = call.type(0);
    DataType to = cast.dataType();
    if (from.equals(to)) {
      return call.value(0);
    }
    boolean fromNumber = from instanceof NumericType || from instanceof BooleanType;
    if (fromNumber && to instanceof BooleanType) {
      return Casts.toTruth(call.num(0));
    }
    if (fromNumber && to instanceof NumericType && !cast.isTryCast()) {
      return numeric(call.num(0), from, to);
    }
    if (from instanceof DateType && PlainValues.isTimestamp(to)) {
      return Calendar.startOfDay(call.inUtcIfZoned().num(0));
    }
    if (PlainValues.isTimestamp(from) && (to instanceof DateType || PlainValues.isTimestamp(to))) {
      Num time = call.inUtcIfZoned().num(0);
      return to instanceof DateType ? Calendar.dateOf(time) : time;
    }
    if (PlainValues.isInterval(from) && PlainValues.isInterval(to)) {
      boolean coarser = lastUnit(to).size() > lastUnit(from).size();
      return coarser ? Intervals.truncate(call.num(0), lastUnit(to)) : call.num(0);
    }
    if (cast.isTryCast()) {
      throw call.unsupported();
    }
    if (from instanceof NumericType && to instanceof TimestampType) {
      return toTimestamp(call);
    }
    if (from instanceof IntegralType && PlainValues.isInterval(to)) {
      return call.withinType(Intervals.of(call.num(0), lastUnit(to)));
    }
    if (to instanceof NumericType) {
      return timeToNumber(call, from, to);
    }
    throw call.unsupported();
  }

  static Num toTimestamp(Call call) {
    return call.type(0) instanceof DoubleType && call.compiler().isBinary(call.expression())
        ? Timestamps.ofBinarySeconds(call.num(0))
        : Timestamps.ofSeconds(call.num(0));
  }

  /** A timestamp gives its seconds, an interval counts its last unit, and a date gives NULL. */
  private static Num timeToNumber(Call call, DataType from, DataType to) {
    if (from instanceof DateType) {
      return call.num(0).constant(0).nullWhere(Bit.TRUE);
    }
    if (from instanceof TimestampType) {
      return to instanceof IntegralType
          ? Timestamps.toInteger(call.num(0), Byte.SIZE * to.defaultSize())
          : numeric(Timestamps.inSeconds(call.num(0)), DataTypes.DoubleType, to);
    }
    if (PlainValues.isInterval(from) && to instanceof IntegralType) {
      return call.withinType(Intervals.count(call.num(0), lastUnit(from)));
    }
    if (PlainValues.isInterval(from) && to instanceof DecimalType) {
      DateUnit unit = lastUnit(from);
      Num count =
          unit == DateUnit.SECOND
              ? Timestamps.inSeconds(call.num(0))
              : Intervals.count(call.num(0), unit);
      return numeric(count, DataTypes.DoubleType, to);
    }
    throw call.unsupported();
  }

  /** HOUR, for INTERVAL DAY TO HOUR. */
  private static DateUnit lastUnit(DataType interval) {
    return interval instanceof DayTimeIntervalType dayTime
        ? List.of(DateUnit.DAY, DateUnit.HOUR, DateUnit.MINUTE, DateUnit.SECOND)
            .get(dayTime.endField())
        : List.of(DateUnit.YEAR, DateUnit.MONTH).get(((YearMonthIntervalType) interval).endField());
  }

  private static Num numeric(Num x, DataType from, DataType to) {
    if (PlainValues.isFloating(to)) {
      return to instanceof FloatType ? Casts.toFloat(x) : x;
    }
    if (Cast.canUpCast(from, to)) {
      return x;
    }
    if (to instanceof DecimalType decimal) {
      return Casts.toDecimal(x, decimal.precision(), decimal.scale());
    }
    int bits = Byte.SIZE * to.defaultSize();
    Num bounded =
        PlainValues.isFloating(from) ? Casts.clampToBits(x, Math.max(bits, Integer.SIZE)) : x;
    return Casts.wrapToBits(Casts.truncate(bounded), bits);
  }
}
