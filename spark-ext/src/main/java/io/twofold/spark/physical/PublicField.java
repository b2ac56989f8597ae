package io.twofold.spark.physical;

import io.twofold.protocols.integer.Interval;
import io.twofold.protocols.real.Scale;
import io.twofold.spark.format.Flag;
import java.io.Serializable;
import java.math.BigInteger;

/**
 * How the values of a public expression are held in a layout: as integers at one scale, beside
 * flags where any can be set.
 *
 * @param digits the places after the point
 * @param filler the integer under a flag, and on a row that only pads the table
 * @param flags a bit for each {@link Flag} that can occur
 */
public record PublicField(
    Doubles doubles, int digits, BigInteger low, BigInteger high, BigInteger filler, int flags)
    implements Serializable {

  /** A row number, which is -1 where it is NULL. */
  public static final PublicField ROW_NUMBER = whole(-1, Long.MAX_VALUE);

  /** Integers that are never NULL, with the least as the filler. */
  public static PublicField whole(long low, long high) {
    BigInteger least = BigInteger.valueOf(low);
    return new PublicField(Doubles.AS_WRITTEN, 0, least, BigInteger.valueOf(high), least, 0);
  }

  public Scale scale() {
    return doubles == Doubles.BINARY ? Scale.binary(digits) : Scale.decimal(digits);
  }

  public Interval range() {
    return new Interval(low, high);
  }

  public int bits() {
    return range().signedBits();
  }

  public boolean canBe(Flag flag) {
    return (flags >>> flag.position() & 1) != 0;
  }
}
