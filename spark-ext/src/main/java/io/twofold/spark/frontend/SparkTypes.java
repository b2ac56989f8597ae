package io.twofold.spark.frontend;

import static java.util.Objects.requireNonNull;

import io.twofold.spark.ir.Literal;
import io.twofold.spark.ir.MixedInterval;
import io.twofold.spark.ir.SqlType;
import io.twofold.spark.ir.SqlType.Kind;
import io.twofold.spark.ir.Utf8;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.catalyst.util.GenericArrayData;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DayTimeIntervalType;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.YearMonthIntervalType;
import org.apache.spark.unsafe.types.CalendarInterval;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** Translates types and values, in both directions. */
final class SparkTypes {
  private static final Map<Kind, DataType> SIMPLE =
      Map.ofEntries(
          Map.entry(Kind.VOID, DataTypes.NullType),
          Map.entry(Kind.BOOLEAN, DataTypes.BooleanType),
          Map.entry(Kind.TINYINT, DataTypes.ByteType),
          Map.entry(Kind.SMALLINT, DataTypes.ShortType),
          Map.entry(Kind.INT, DataTypes.IntegerType),
          Map.entry(Kind.BIGINT, DataTypes.LongType),
          Map.entry(Kind.FLOAT, DataTypes.FloatType),
          Map.entry(Kind.DOUBLE, DataTypes.DoubleType),
          Map.entry(Kind.STRING, DataTypes.StringType),
          Map.entry(Kind.DATE, DataTypes.DateType),
          Map.entry(Kind.TIMESTAMP, DataTypes.TimestampType),
          Map.entry(Kind.TIMESTAMP_NTZ, DataTypes.TimestampNTZType));

  private SparkTypes() {}

  static SqlType of(DataType type) {
    for (Map.Entry<Kind, DataType> simple : SIMPLE.entrySet()) {
      if (simple.getValue().equals(type)) {
        return SqlType.of(simple.getKey());
      }
    }
    if (type instanceof DecimalType decimal) {
      return new SqlType(
          Kind.DECIMAL, type.sql(), decimal.precision(), decimal.scale(), List.of(), "");
    }
    Kind kind = Kind.OTHER;
    List<SqlType.Field> fields = List.of();
    if (type instanceof ArrayType array) {
      kind = Kind.ARRAY;
      fields = List.of(new SqlType.Field("", of(array.elementType())));
    } else if (type instanceof StructType struct) {
      kind = Kind.STRUCT;
      fields =
          Stream.of(struct.fields())
              .map(f -> new SqlType.Field(f.name(), of(f.dataType())))
              .toList();
    } else if (type instanceof DayTimeIntervalType || type instanceof YearMonthIntervalType) {
      kind =
          type instanceof DayTimeIntervalType ? Kind.DAY_TIME_INTERVAL : Kind.YEAR_MONTH_INTERVAL;
    }
    return new SqlType(kind, type.sql(), 0, 0, fields, type.json());
  }

  static DataType toSpark(SqlType type) {
    if (!type.definition().isEmpty()) {
      return DataType.fromJson(type.definition());
    }
    return switch (type.kind()) {
      case DECIMAL -> new DecimalType(type.precision(), type.scale());
      case ARRAY -> DataTypes.createArrayType(toSpark(type.fields().get(0).type()));
      default -> requireNonNull(SIMPLE.get(type.kind()));
    };
  }

  /** A value of Catalyst's in the form that {@link Literal#value} describes. It is a copy. */
  static @Nullable Object valueOf(@Nullable Object value, DataType type) {
    if (value instanceof Byte || value instanceof Short || value instanceof Integer) {
      return ((Number) value).longValue();
    } else if (value instanceof Decimal decimal) {
      return decimal.toJavaBigDecimal();
    } else if (value instanceof UTF8String text) {
      return Utf8.of(text.getBytes());
    } else if (value instanceof CalendarInterval mixed) {
      return new MixedInterval(mixed.months, mixed.days, mixed.microseconds);
    } else if (value instanceof ArrayData array && type instanceof ArrayType arrayType) {
      DataType element = arrayType.elementType();
      return IntStream.range(0, array.numElements())
          .mapToObj(i -> valueOf(array.isNullAt(i) ? null : array.get(i, element), element))
          .toList();
    }
    return InternalRow.copyValue(value);
  }

  static @Nullable Object toSpark(@Nullable Object value, SqlType type) {
    if (value instanceof Long number) {
      return switch (type.integerBits()) {
        case Byte.SIZE -> (Object) number.byteValue();
        case Short.SIZE -> (Object) number.shortValue();
        case Integer.SIZE -> (Object) number.intValue();
        default -> number;
      };
    } else if (value instanceof BigDecimal decimal) {
      return Decimal.apply(decimal);
    } else if (value instanceof Utf8 text) {
      return UTF8String.fromBytes(text.bytes());
    } else if (value instanceof MixedInterval mixed) {
      return new CalendarInterval(mixed.months(), mixed.days(), mixed.microseconds());
    } else if (value instanceof List<?> elements) {
      SqlType element = type.fields().get(0).type();
      return new GenericArrayData(elements.stream().map(each -> toSpark(each, element)).toArray());
    }
    return value;
  }
}
