package io.twofold.spark.ir;

import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** A column of a plan. Its id tells it from every other; no id reaches a digest or a message. */
public record Column(long id, String name, SqlType type) implements Expr {
  private static final AtomicLong IDS = new AtomicLong();

  public static Column create(String name, SqlType type) {
    return new Column(IDS.incrementAndGet(), name, type);
  }

  /** A new column that can hold an expression's values. */
  public static Column like(Expr expression) {
    return create(expression.sql(), expression.type());
  }

  public static List<Column> like(List<? extends Expr> expressions) {
    return expressions.stream().map(Column::like).toList();
  }

  @Override
  public String sql() {
    return name;
  }

  @Override
  public Set<Column> columns() {
    return Set.of(this);
  }

  @Override
  public int hashCode() {
    return Long.hashCode(id);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Column column && id == column.id;
  }

  @Override
  public String toString() {
    return name + "#" + id;
  }
}
