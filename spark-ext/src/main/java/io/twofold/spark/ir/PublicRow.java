package io.twofold.spark.ir;

import org.jspecify.annotations.Nullable;

/** A row of public values, in the forms of {@link Literal#value}. It is valid until the next. */
public interface PublicRow {
  boolean isNull(int column);

  /** The value of a BIGINT column that is not NULL, with no object made for it. */
  long getLong(int column);

  @Nullable Object get(int column);
}
