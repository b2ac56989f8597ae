package io.twofold.spark.physical;

import com.fasterxml.jackson.core.io.NumberOutput;
import io.twofold.spark.format.Encoding;
import io.twofold.spark.format.Flag;
import io.twofold.spark.ir.Utf8;
import java.math.BigDecimal;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The flag or the exact number that stands for a public value in a circuit. */
public final class PublicValues {
  private PublicValues() {}

  public static Optional<Flag> flagOf(@Nullable Object value) {
    if (value == null) {
      return Optional.of(Flag.NULL);
    }
    double number =
        value instanceof Double || value instanceof Float ? ((Number) value).doubleValue() : 0;
    if (Double.isInfinite(number)) {
      return Optional.of(number > 0 ? Flag.POSITIVE_INFINITY : Flag.NEGATIVE_INFINITY);
    }
    return Double.isNaN(number) ? Optional.of(Flag.NAN) : Optional.empty();
  }

  /** The number for a value with no flag. */
  public static BigDecimal exact(Object value, Doubles doubles) {
    if (value instanceof Double number) {
      return doubles == Doubles.BINARY
          ? new BigDecimal(number)
          : new BigDecimal(NumberOutput.toString(number, true));
    }
    if (value instanceof Float number) {
      return new BigDecimal(number.doubleValue());
    }
    if (value instanceof BigDecimal decimal) {
      return decimal;
    }
    if (value instanceof Utf8 text) {
      return new BigDecimal(Encoding.fromText(text.bytes()));
    }
    return BigDecimal.valueOf(value instanceof Boolean truth ? (truth ? 1 : 0) : (Long) value);
  }
}
