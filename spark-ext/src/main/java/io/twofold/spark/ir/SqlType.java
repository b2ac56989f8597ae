package io.twofold.spark.ir;

import java.util.List;

/**
 * A SQL type.
 *
 * @param sql the type as DDL writes it
 * @param precision a decimal's digits, else 0
 * @param scale a decimal's digits after the point, else 0
 * @param fields a struct's fields, or the one element of an array
 * @param definition what the frontend needs to restore a type that has parameters, else empty
 */
public record SqlType(
    Kind kind, String sql, int precision, int scale, List<Field> fields, String definition) {
  public static final SqlType BOOLEAN = of(Kind.BOOLEAN);
  public static final SqlType INT = of(Kind.INT);
  public static final SqlType BIGINT = of(Kind.BIGINT);
  public static final SqlType DOUBLE = of(Kind.DOUBLE);
  public static final SqlType STRING = of(Kind.STRING);

  /** The families of types that the planner tells apart. */
  public enum Kind {
    VOID,
    BOOLEAN,
    TINYINT,
    SMALLINT,
    INT,
    BIGINT,
    FLOAT,
    DOUBLE,
    DECIMAL,
    /** Text that compares byte for byte. Text under another collation is {@link #OTHER}. */
    STRING,
    DATE,
    TIMESTAMP,
    TIMESTAMP_NTZ,
    DAY_TIME_INTERVAL,
    YEAR_MONTH_INTERVAL,
    ARRAY,
    STRUCT,
    OTHER
  }

  /** A named part of a struct, or an array's element. */
  public record Field(String name, SqlType type) {}

  /** The type of a kind that has no parameters. */
  public static SqlType of(Kind kind) {
    return new SqlType(kind, kind.name(), 0, 0, List.of(), "");
  }

  public static SqlType arrayOf(SqlType element) {
    return new SqlType(
        Kind.ARRAY, "ARRAY<" + element.sql + ">", 0, 0, List.of(new Field("", element)), "");
  }

  public boolean is(Kind other) {
    return kind == other;
  }

  public boolean isIntegral() {
    return is(Kind.TINYINT) || is(Kind.SMALLINT) || is(Kind.INT) || is(Kind.BIGINT);
  }

  /** Whether its values are equal only if they are the same, which 0.0 and -0.0 are not. */
  public boolean isEqualOnlyIfSame() {
    return isIntegral() || is(Kind.DECIMAL) || is(Kind.STRING) || is(Kind.DATE);
  }

  public boolean isFloating() {
    return is(Kind.FLOAT) || is(Kind.DOUBLE);
  }

  public boolean isNumeric() {
    return isIntegral() || isFloating() || is(Kind.DECIMAL);
  }

  public boolean isTimestamp() {
    return is(Kind.TIMESTAMP) || is(Kind.TIMESTAMP_NTZ);
  }

  public boolean isInterval() {
    return is(Kind.DAY_TIME_INTERVAL) || is(Kind.YEAR_MONTH_INTERVAL);
  }

  /** The width of the integer that holds an integral value, a date, a time or an interval. */
  public int integerBits() {
    return switch (kind) {
      case TINYINT -> Byte.SIZE;
      case SMALLINT -> Short.SIZE;
      case INT, DATE, YEAR_MONTH_INTERVAL -> Integer.SIZE;
      default -> Long.SIZE;
    };
  }

  @Override
  public String toString() {
    return sql;
  }
}
