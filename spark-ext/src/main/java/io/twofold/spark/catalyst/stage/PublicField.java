package io.twofold.spark.catalyst.stage;

import io.twofold.protocols.integer.Interval;
import io.twofold.protocols.real.Scale;
import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.catalyst.expression.Leaves.Doubles;
import io.twofold.spark.catalyst.expression.PlainValues;
import io.twofold.spark.format.Flag;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Iterator;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.LongType;
import org.jspecify.annotations.Nullable;

/**
 * How the values of a public expression are held in a stage's layout: as integers at one scale,
 * beside flags where any can be set.
 *
 * @param filler the integer under a flag
 */
record PublicField(
    DataType type,
    Doubles doubles,
    int digits,
    BigInteger low,
    BigInteger high,
    BigInteger filler,
    int flags)
    implements Serializable {

  /** A row number, which is -1 where it is NULL. */
  static final PublicField ROW_NUMBER =
      new PublicField(
          DataTypes.LongType,
          Doubles.AS_WRITTEN,
          0,
          BigInteger.ONE.negate(),
          BigInteger.valueOf(Long.MAX_VALUE),
          BigInteger.ONE.negate(),
          0);

  /** What some of the values have shown. */
  static final class Survey implements Serializable {
    private static final long serialVersionUID = 1L;

    private @Nullable BigDecimal low;
    private @Nullable BigDecimal high;
    private int digits;
    private int flags;

    static Survey of(Iterator<InternalRow> rows, DataType type, Doubles doubles) {
      Survey survey = new Survey();
      while (rows.hasNext()) {
        InternalRow row = rows.next();
        Object value = row.isNullAt(0) ? null : row.get(0, type);
        Optional<Flag> flag = PlainValues.flagOf(value);
        if (value == null || flag.isPresent()) {
          survey.flags |= 1 << flag.orElseThrow().position();
        } else {
          BigDecimal number = PlainValues.exact(value, doubles);
          survey.include(number);
          if (number.scale() > survey.digits) {
            survey.digits = Math.max(survey.digits, number.stripTrailingZeros().scale());
          }
        }
      }
      return survey;
    }

    Survey merge(Survey other) {
      Stream.of(other.low, other.high).filter(Objects::nonNull).forEach(this::include);
      digits = Math.max(digits, other.digits);
      flags |= other.flags;
      return this;
    }

    private void include(BigDecimal number) {
      low = low == null ? number : low.min(number);
      high = high == null ? number : high.max(number);
    }

    PublicField field(DataType type, Doubles doubles) {
      BigInteger least = units(low == null ? BigDecimal.ONE : low, digits, doubles);
      BigInteger most = high == null ? least : units(high, digits, doubles);
      return new PublicField(type, doubles, digits, least, most, least, flags);
    }
  }

  /** A binary fraction has as many binary places as decimal ones. */
  private static BigInteger units(BigDecimal number, int digits, Doubles doubles) {
    return (doubles == Doubles.BINARY
            ? number.multiply(new BigDecimal(BigInteger.ONE.shiftLeft(digits)))
            : number.movePointRight(digits))
        .toBigIntegerExact();
  }

  Scale scale() {
    return doubles == Doubles.BINARY ? Scale.binary(digits) : Scale.decimal(digits);
  }

  Interval range() {
    return new Interval(low, high);
  }

  int bits() {
    return range().signedBits();
  }

  boolean canBe(Flag flag) {
    return (flags >>> flag.position() & 1) != 0;
  }

  /** Writes one value, and returns its flags. */
  long write(InternalRow from, int column, Limbs to, int row) {
    if (type instanceof LongType && !from.isNullAt(column)) {
      to.set(row, from.getLong(column));
      return 0;
    }
    Object value = from.isNullAt(column) ? null : from.get(column, type);
    Optional<Flag> flag = PlainValues.flagOf(value);
    if (value == null || flag.isPresent()) {
      to.set(row, filler);
      return 1L << flag.orElseThrow().position();
    }
    if (value instanceof Integer number) {
      to.set(row, number.longValue());
    } else {
      to.set(row, units(PlainValues.exact(value, doubles), digits, doubles));
    }
    return 0;
  }
}
