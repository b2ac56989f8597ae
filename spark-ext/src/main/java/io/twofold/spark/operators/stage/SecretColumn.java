package io.twofold.spark.operators.stage;

import io.twofold.protocols.sql.Value;
import java.math.BigInteger;
import java.util.List;
import java.util.function.Function;

/**
 * What a secret column is, in whichever stage reads it.
 *
 * @param categories the integers that a numeric category column holds, or none
 */
public record SecretColumn(
    Function<CircuitBuilder, Value> read, Origin origin, List<BigInteger> categories) {

  /** How its numbers relate to binary floating point, which decides how public doubles are read. */
  public enum Origin {
    /** They are held as they were written, in decimal. */
    DECIMAL,
    /** It is a table's column of binary doubles. */
    BINARY_COLUMN,
    /** It is computed from such a column. */
    FROM_BINARY
  }

  public static SecretColumn of(Function<CircuitBuilder, Value> read) {
    return new SecretColumn(read, Origin.DECIMAL, List.of());
  }
}
