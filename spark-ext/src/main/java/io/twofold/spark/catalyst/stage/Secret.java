package io.twofold.spark.catalyst.stage;

import io.twofold.protocols.sql.Value;
import java.math.BigInteger;
import java.util.List;
import java.util.function.Function;

/**
 * What a secret column is, in whichever stage reads it.
 *
 * @param binary whether it is, or comes from, a column of binary floating-point numbers
 * @param categories the integers that a numeric category column holds, or none
 */
public record Secret(Function<Scope, Value> read, boolean binary, List<BigInteger> categories) {
  public static Secret of(Function<Scope, Value> read) {
    return new Secret(read, false, List.of());
  }
}
