package io.twofold.spark.catalyst.stage;

import io.twofold.protocols.sql.Value;
import java.math.BigInteger;
import java.util.List;
import java.util.function.Function;

/**
 * What a secret column is, in whichever stage reads it.
 *
 * @param categories the integers that a numeric category column holds, or none
 */
public record Secret(Function<Scope, Value> read, Origin origin, List<BigInteger> categories) {
  /** What it has to do with binary floating-point numbers. */
  public enum Origin {
    /** Nothing: its numbers are as they were written. */
    DECIMAL,
    /** It is a table's column of them. */
    BINARY_COLUMN,
    /** It is computed from such a column. */
    FROM_BINARY
  }

  public static Secret of(Function<Scope, Value> read) {
    return new Secret(read, Origin.DECIMAL, List.of());
  }
}
