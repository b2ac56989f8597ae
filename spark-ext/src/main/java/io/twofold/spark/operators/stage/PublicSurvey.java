package io.twofold.spark.operators.stage;

import io.twofold.spark.format.Flag;
import io.twofold.spark.ir.PublicRow;
import io.twofold.spark.ir.SqlType;
import io.twofold.spark.physical.Doubles;
import io.twofold.spark.physical.PublicField;
import io.twofold.spark.physical.PublicValues;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Iterator;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What some values of a public expression have shown: their bounds, places and flags. */
final class PublicSurvey implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Coarse bounds have 8, 16, 32, ... bits, and coarse fractions as many places. */
  private static final int LEAST_COARSE_BITS = 8;

  private @Nullable BigDecimal low;
  private @Nullable BigDecimal high;
  private int digits;
  private int flags;

  static PublicSurvey of(Iterator<PublicRow> rows, Doubles doubles) {
    PublicSurvey survey = new PublicSurvey();
    while (rows.hasNext()) {
      Object value = rows.next().get(0);
      Optional<Flag> flag = PublicValues.flagOf(value);
      if (value == null || flag.isPresent()) {
        survey.flags |= 1 << flag.orElseThrow().position();
      } else {
        BigDecimal number = PublicValues.exact(value, doubles);
        survey.include(number);
        if (number.scale() > survey.digits) {
          survey.digits = Math.max(survey.digits, number.stripTrailingZeros().scale());
        }
      }
    }
    return survey;
  }

  PublicSurvey merge(PublicSurvey other) {
    Stream.of(other.low, other.high).filter(Objects::nonNull).forEach(this::include);
    digits = Math.max(digits, other.digits);
    flags |= other.flags;
    return this;
  }

  private void include(BigDecimal number) {
    low = low == null ? number : low.min(number);
    high = high == null ? number : high.max(number);
  }

  /** The narrowest field that holds the values. */
  PublicField field(Doubles doubles) {
    return field(doubles, digits);
  }

  private PublicField field(Doubles doubles, int places) {
    BigInteger least = doubles.units(low == null ? BigDecimal.ONE : low, places);
    BigInteger most = high == null ? least : doubles.units(high, places);
    return new PublicField(doubles, places, least, most, least, flags);
  }

  /** A field whose shape says little about the values, which may be those of a single row. */
  PublicField coarseField(SqlType type, Doubles doubles) {
    int places =
        type.isFloating()
            ? (int) (digits == 0 ? 0 : Padding.powerOfTwo(Math.max(2, digits)))
            : type.scale();
    PublicField exact = field(doubles, places);
    int anyFlag = flags | 1 << Flag.NULL.position();
    if (type.is(SqlType.Kind.BOOLEAN)) {
      return new PublicField(doubles, 0, BigInteger.ZERO, BigInteger.ONE, BigInteger.ZERO, anyFlag);
    }
    BigInteger most = coarse(exact.high().max(exact.low().negate()), type);
    BigInteger least = exact.low().signum() < 0 ? most.negate() : BigInteger.ZERO;
    return new PublicField(doubles, places, least, most, exact.filler(), anyFlag);
  }

  private static BigInteger coarse(BigInteger magnitude, SqlType type) {
    int bits = (int) Padding.powerOfTwo(Math.max(LEAST_COARSE_BITS, magnitude.bitLength()));
    // A count of microseconds needs no more, and the calendar's arithmetic ends soon after.
    int needed = type.isTimestamp() ? Math.max(52, magnitude.bitLength()) : bits;
    return BigInteger.ONE.shiftLeft(needed).subtract(BigInteger.ONE);
  }
}
