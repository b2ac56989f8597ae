package io.twofold.datasets.input;

import io.twofold.datasets.value.ColumnType;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.util.UUID;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeUnit;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimestampLogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/**
 * The SQL type that stands for a Parquet type, and how its values are read.
 *
 * @param remark what is changed on the way, in words for the owner, or empty
 */
record ParquetColumn(ColumnType type, Decoder decoder, String remark) implements Serializable {
  private static final long JULIAN_DAY_OF_1970 = 2_440_588;
  private static final long MICROS_PER_DAY = 86_400_000_000L;

  /** Gives the reader's current value as {@link ColumnType} describes it. */
  @FunctionalInterface
  interface Decoder extends Serializable {
    Object read(ColumnReader values);
  }

  /** Null for a list, a struct, a map, bytes and whatever else has no plain values. */
  static @Nullable ParquetColumn of(Type field) {
    if (!field.isPrimitive() || field.isRepetition(Type.Repetition.REPEATED)) {
      return null;
    }
    PrimitiveTypeName stored = field.asPrimitiveType().getPrimitiveTypeName();
    LogicalTypeAnnotation meaning = field.getLogicalTypeAnnotation();
    if (meaning == null) {
      return unannotated(stored);
    } else if (meaning instanceof IntLogicalTypeAnnotation integer) {
      return integer(integer.getBitWidth(), integer.isSigned());
    } else if (meaning instanceof DecimalLogicalTypeAnnotation decimal) {
      return decimal(decimal.getPrecision(), decimal.getScale(), stored);
    } else if (meaning instanceof TimestampLogicalTypeAnnotation time) {
      return timestamp(time.getUnit(), time.isAdjustedToUTC());
    } else if (meaning instanceof TimeLogicalTypeAnnotation time) {
      return timeOfDay(time.getUnit());
    }
    // By name, since older versions of Parquet lack some of these classes.
    return switch (meaning.toString()) {
      case "STRING", "ENUM", "JSON" -> plain("STRING", in -> in.getBinary().toStringUsingUTF8());
      case "DATE" -> plain("DATE", in -> (long) in.getInteger());
      case "UUID" ->
          new ParquetColumn(ColumnType.parse("STRING"), ParquetColumn::uuid, "from UUID");
      case "FLOAT16" -> plain("FLOAT", ParquetColumn::halfFloat);
      case "UNKNOWN" -> plain("STRING", in -> "");
      default -> null;
    };
  }

  private static @Nullable ParquetColumn unannotated(PrimitiveTypeName stored) {
    return switch (stored) {
      case BOOLEAN -> plain("BOOLEAN", in -> in.getBoolean() ? 1L : 0L);
      case INT32 -> integer(32, true);
      case INT64 -> integer(64, true);
      case FLOAT -> plain("FLOAT", in -> (double) in.getFloat());
      case DOUBLE -> plain("DOUBLE", ColumnReader::getDouble);
      case INT96 -> plain("TIMESTAMP", ParquetColumn::julianTimestamp);
      case BINARY, FIXED_LEN_BYTE_ARRAY -> null;
    };
  }

  /** An unsigned integer takes the next wider type, as in Spark. */
  private static ParquetColumn integer(int bits, boolean signed) {
    if (bits == 64) {
      return signed
          ? plain("BIGINT", ColumnReader::getLong)
          : plain("DECIMAL(20,0)", in -> new BigDecimal(Long.toUnsignedString(in.getLong())));
    }
    String type =
        switch (signed ? bits : 2 * bits) {
          case 8 -> "TINYINT";
          case 16 -> "SMALLINT";
          case 32 -> "INT";
          default -> "BIGINT";
        };
    return plain(type, in -> signed ? in.getInteger() : Integer.toUnsignedLong(in.getInteger()));
  }

  /** One of more than 38 digits is a DOUBLE that is held exactly, as decimal text is. */
  private static ParquetColumn decimal(int precision, int scale, PrimitiveTypeName stored) {
    Decoder decoder =
        in ->
            switch (stored) {
              case INT32 -> BigDecimal.valueOf(in.getInteger(), scale);
              case INT64 -> BigDecimal.valueOf(in.getLong(), scale);
              default -> new BigDecimal(new BigInteger(in.getBinary().getBytes()), scale);
            };
    return precision <= ColumnType.MAX_PRECISION
        ? new ParquetColumn(ColumnType.decimal(precision, scale), decoder, "")
        : new ParquetColumn(ColumnType.parse("DOUBLE"), decoder, "from a decimal, held exactly");
  }

  private static ParquetColumn timestamp(TimeUnit unit, boolean instant) {
    ColumnType type = ColumnType.parse(instant ? "TIMESTAMP" : "TIMESTAMP_NTZ");
    return switch (unit) {
      case MILLIS -> new ParquetColumn(type, in -> Math.multiplyExact(in.getLong(), 1000L), "");
      case MICROS -> new ParquetColumn(type, ColumnReader::getLong, "");
      case NANOS ->
          new ParquetColumn(
              type, in -> Math.floorDiv(in.getLong(), 1000L), "nanoseconds cut to microseconds");
    };
  }

  private static ParquetColumn timeOfDay(TimeUnit unit) {
    Decoder decoder =
        in -> {
          long nanos =
              switch (unit) {
                case MILLIS -> in.getInteger() * 1_000_000L;
                case MICROS -> in.getLong() * 1000;
                case NANOS -> in.getLong();
              };
          return DateTimeFormatter.ISO_LOCAL_TIME.format(LocalTime.ofNanoOfDay(nanos));
        };
    return new ParquetColumn(ColumnType.parse("STRING"), decoder, "from a time of day");
  }

  private static Object julianTimestamp(ColumnReader in) {
    ByteBuffer bytes = ByteBuffer.wrap(in.getBinary().getBytes()).order(ByteOrder.LITTLE_ENDIAN);
    long nanos = bytes.getLong();
    return (bytes.getInt() - JULIAN_DAY_OF_1970) * MICROS_PER_DAY + Math.floorDiv(nanos, 1000L);
  }

  private static Object uuid(ColumnReader in) {
    ByteBuffer bytes = ByteBuffer.wrap(in.getBinary().getBytes());
    long high = bytes.getLong();
    return new UUID(high, bytes.getLong()).toString();
  }

  /** IEEE 754's binary16: a sign, five bits of exponent and ten of fraction. */
  private static Object halfFloat(ColumnReader in) {
    int bits = ByteBuffer.wrap(in.getBinary().getBytes()).order(ByteOrder.LITTLE_ENDIAN).getShort();
    int exponent = bits >> 10 & 31;
    double fraction = bits & 1023;
    double size =
        switch (exponent) {
          case 0 -> Math.scalb(fraction, -24);
          case 31 -> fraction == 0 ? Double.POSITIVE_INFINITY : Double.NaN;
          default -> Math.scalb(1024 + fraction, exponent - 25);
        };
    return bits < 0 ? -size : size;
  }

  private static ParquetColumn plain(String type, Decoder decoder) {
    return new ParquetColumn(ColumnType.parse(type), decoder, "");
  }
}
