package io.twofold.spark.ir;

import org.jspecify.annotations.Nullable;

/**
 * A constant.
 *
 * @param value null, or by its type a Boolean, a Long (for integers, dates, times and intervals), a
 *     Float, a Double, a BigDecimal, a {@link Utf8}, a List of an array's elements, or an object
 *     that only the frontend can read. Public values have these forms throughout the planner.
 */
public record Literal(@Nullable Object value, SqlType type) implements Expr {
  public static final Literal TRUE = new Literal(true, SqlType.BOOLEAN);
  public static final Literal FALSE = new Literal(false, SqlType.BOOLEAN);

  public static Literal of(long value) {
    return new Literal(value, SqlType.BIGINT);
  }

  public static Literal nullOf(SqlType type) {
    return new Literal(null, type);
  }

  @Override
  public String sql() {
    return value == null ? "NULL" : value instanceof Utf8 ? "'" + value + "'" : value.toString();
  }
}
