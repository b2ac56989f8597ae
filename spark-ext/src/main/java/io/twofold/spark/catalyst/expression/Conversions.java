package io.twofold.spark.catalyst.expression;

import io.twofold.protocols.sql.Calendar;
import io.twofold.protocols.sql.Casts;
import io.twofold.protocols.sql.Num;
import io.twofold.protocols.sql.Value;
import java.time.ZoneOffset;
import java.util.function.BinaryOperator;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.TimeZoneAwareExpression;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DateType;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.FloatType;
import org.apache.spark.sql.types.NumericType;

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
      return Calendar.startOfDay(inUtc(call).num(0));
    }
    if (PlainValues.isTimestamp(from) && (to instanceof DateType || PlainValues.isTimestamp(to))) {
      Num time = inUtc(call).num(0);
      return to instanceof DateType ? Calendar.dateOf(time) : time;
    }
    throw call.unsupported();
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

  /** Arithmetic on timestamps that is plain addition only where no clock is ever put forward. */
  static Value inUtc(Call call, BinaryOperator<Num> operator) {
    boolean plain =
        PlainValues.isNumber(call.type(1)) && PlainValues.isNumber(call.expression().dataType());
    if (!plain) {
      throw call.unsupported();
    }
    return operator.apply(inUtc(call).num(0), call.num(1));
  }

  private static Call inUtc(Call call) {
    if (!((TimeZoneAwareExpression) call.expression())
        .zoneId()
        .normalized()
        .equals(ZoneOffset.UTC)) {
      throw new Unsupported(
          call.expression(), "It does in UTC: set spark.sql.session.timeZone=UTC at both parties.");
    }
    return call;
  }
}
