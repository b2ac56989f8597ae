package io.twofold.spark.catalyst.expression;

import com.fasterxml.jackson.core.io.NumberOutput;
import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.real.Context;
import io.twofold.protocols.real.Fixed;
import io.twofold.protocols.real.Real;
import io.twofold.protocols.sql.Blur;
import io.twofold.protocols.sql.Num;
import io.twofold.protocols.sql.Text;
import io.twofold.protocols.sql.Truth;
import io.twofold.protocols.sql.Value;
import io.twofold.spark.catalyst.expression.Leaves.Doubles;
import io.twofold.spark.format.Encoding;
import io.twofold.spark.format.Flag;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DateType;
import org.apache.spark.sql.types.DayTimeIntervalType;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.DoubleType;
import org.apache.spark.sql.types.FloatType;
import org.apache.spark.sql.types.NullType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.TimestampNTZType;
import org.apache.spark.sql.types.TimestampType;
import org.apache.spark.sql.types.YearMonthIntervalType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** Between Catalyst's values and the exact numbers that stand for them in a circuit. */
public final class PlainValues {
  private PlainValues() {}

  public static boolean isFloating(DataType type) {
    return type instanceof DoubleType || type instanceof FloatType;
  }

  /** Whether values of the type are a {@link Num}: dates count days, and times microseconds. */
  public static boolean isNumber(DataType type) {
    return type instanceof NumericType
        || type instanceof DateType
        || isTimestamp(type)
        || isInterval(type);
  }

  /** An interval of years and months counts months, and one of days or less microseconds. */
  public static boolean isInterval(DataType type) {
    return type instanceof DayTimeIntervalType || type instanceof YearMonthIntervalType;
  }

  static boolean isTimestamp(DataType type) {
    return type instanceof TimestampType || type instanceof TimestampNTZType;
  }

  /** Only the default collation compares texts byte for byte. */
  public static boolean isText(DataType type) {
    return type instanceof StringType text && text.isUTF8BinaryCollation();
  }

  public static boolean isSupported(DataType type) {
    return isNumber(type)
        || isText(type)
        || type instanceof BooleanType
        || type instanceof NullType;
  }

  public static Optional<Flag> flagOf(@Nullable Object value) {
    if (value == null) {
      return Optional.of(Flag.NULL);
    }
    double number =
        value instanceof Double || value instanceof Float ? ((Number) value).doubleValue() : 0;
    if (Double.isInfinite(number)) {
      return Optional.of(number > 0 ? Flag.POSITIVE_INFINITY : Flag.NEGATIVE_INFINITY);
    }
    return Double.isNaN(number) ? Optional.of(Flag.NAN) : Optional.empty();
  }

  /** The number that stands for a value with no flag. */
  public static BigDecimal exact(Object value, Doubles doubles) {
    if (value instanceof Double number) {
      return doubles == Doubles.BINARY
          ? new BigDecimal(number)
          : new BigDecimal(NumberOutput.toString(number, true));
    }
    if (value instanceof Float number) {
      return new BigDecimal(number.doubleValue());
    }
    if (value instanceof Decimal decimal) {
      return decimal.toJavaBigDecimal();
    }
    if (value instanceof UTF8String text) {
      return new BigDecimal(Encoding.fromText(text.getBytes()));
    }
    return BigDecimal.valueOf(
        value instanceof Boolean truth ? (truth ? 1 : 0) : ((Number) value).longValue());
  }

  /** The Catalyst value for an exact number; an ArithmeticException if the type cannot hold it. */
  static Object catalyst(BigDecimal number, DataType type) {
    if (isFloating(type)) {
      return type instanceof FloatType
          ? (Object) number.floatValue()
          : (Object) number.doubleValue();
    }
    if (type instanceof DecimalType decimal) {
      return Decimal.apply(number.setScale(decimal.scale(), RoundingMode.UNNECESSARY));
    }
    return switch (type.defaultSize()) {
      case Byte.BYTES -> number.byteValueExact();
      case Short.BYTES -> number.shortValueExact();
      case Integer.BYTES -> number.intValueExact();
      default -> number.longValueExact();
    };
  }

  public static Value constant(
      Context context, @Nullable Object value, DataType type, Doubles doubles) {
    Flag flag = flagOf(value).orElse(null);
    BigDecimal number = value == null || flag != null ? BigDecimal.ZERO : exact(value, doubles);
    if (isText(type)) {
      return Text.constant(context.integer(0), number.toBigInteger().max(BigInteger.ONE))
          .nullWhere(Bit.of(value == null));
    }
    return flagged(Fixed.constant(context, number), type, which -> Bit.of(which == flag));
  }

  /** The value of a SQL type that a number and its flags stand for. */
  public static Value flagged(Fixed number, DataType type, Function<Flag, Bit> flags) {
    Bit isNull = flags.apply(Flag.NULL);
    if (type instanceof BooleanType) {
      return Truth.of(number.held().isOdd(), isNull);
    }
    if (isText(type)) {
      return new Text(number.held(), isNull, List.of());
    }
    Bit minus = flags.apply(Flag.NEGATIVE_INFINITY);
    Bit infinite = flags.apply(Flag.POSITIVE_INFINITY).xor(minus);
    return new Num(Real.of(number), isNull, flags.apply(Flag.NAN), infinite, minus, Blur.NONE);
  }
}
