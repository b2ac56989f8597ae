package io.twofold.spark.physical;

import java.math.BigDecimal;
import java.math.BigInteger;

/** How a public floating-point number is read. */
public enum Doubles {
  /** As the shortest decimal that gives it, which is how people write it. */
  AS_WRITTEN,
  /** As its exact binary value, to stand beside a column that holds such values. */
  BINARY;

  /**
   * The number in units of its last place. A binary fraction has as many binary places as decimal.
   */
  public BigInteger units(BigDecimal number, int digits) {
    return (this == BINARY
            ? number.multiply(new BigDecimal(BigInteger.ONE.shiftLeft(digits)))
            : number.movePointRight(digits))
        .toBigIntegerExact();
  }
}
