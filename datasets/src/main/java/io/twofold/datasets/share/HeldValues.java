package io.twofold.datasets.share;

import io.twofold.protocols.ring.Arithmetic;
import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.format.Encoding;
import io.twofold.spark.format.Flag;
import io.twofold.spark.format.TableColumn;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Turns a run of a secret column's values into the integers and flags that are then shared. */
final class HeldValues {
  private static final long[] TENS = LongStream.iterate(1, ten -> 10 * ten).limit(19).toArray();

  private final Encoding encoding;
  private final Map<String, Integer> categories = new HashMap<>();
  private final long[][] limbs;
  private final Limbs values;
  private final long[] flags;

  /** What stands under a flag. */
  private final long[] filler;

  HeldValues(TableColumn column, int rows) {
    encoding = column.encoding();
    encoding.categories().forEach(category -> categories.put(category, categories.size()));
    limbs = new long[Limbs.countFor(column.bits())][rows];
    values = Limbs.of(limbs);
    flags = new long[rows];
    BigInteger nearestZero = BigInteger.ZERO.max(column.low()).min(column.high());
    boolean text = encoding.kind() == Encoding.Kind.TEXT;
    filler = Limbs.digits(text ? Encoding.fromText(new byte[0]) : nearestZero, limbs.length);
  }

  /** The power of two of a finite number's lowest bit that is set, and 0 for zero. */
  static int lowestBit(double value) {
    return value == 0 ? 0 : unitOf(value) + Long.numberOfTrailingZeros(significand(value));
  }

  /** Sets a row that has not been set since the last {@link #drain}. */
  void set(int row, @Nullable Object value) {
    if (value == null) {
      setFlag(row, Flag.NULL);
    } else if (value instanceof Long whole) {
      values.set(row, whole);
    } else if (value instanceof BigDecimal decimal) {
      setDecimal(row, decimal);
    } else if (value instanceof Double binary) {
      setBinary(row, binary);
    } else if (encoding.kind() == Encoding.Kind.CATEGORY) {
      values.set(row, categories.getOrDefault((String) value, 0));
    } else {
      setText(row, ((String) value).getBytes(StandardCharsets.UTF_8));
    }
  }

  /** The first rows of each limb and then of the flags. It leaves all rows unset. */
  long[][] drain(int rows) {
    long[][] drained = new long[limbs.length + 1][];
    for (int i = 0; i < drained.length; i++) {
      long[] words = i < limbs.length ? limbs[i] : flags;
      drained[i] = Arrays.copyOf(words, rows);
      Arrays.fill(words, 0, rows, 0);
    }
    return drained;
  }

  private void setFlag(int row, Flag flag) {
    flags[row] = 1L << flag.position();
    for (int i = 0; i < limbs.length; i++) {
      limbs[i][row] = filler[i];
    }
  }

  private void setDecimal(int row, BigDecimal value) {
    if (value.precision() >= TENS.length) {
      values.set(row, value.movePointRight(encoding.decimalScale()).toBigInteger());
      return;
    }
    values.set(row, value.scaleByPowerOfTen(value.scale()).longValue());
    for (int tens = encoding.decimalScale() - value.scale(); tens > 0; tens -= TENS.length - 1) {
      multiply(row, TENS[Math.min(tens, TENS.length - 1)]);
    }
  }

  private void setBinary(int row, double value) {
    if (Double.isNaN(value)) {
      setFlag(row, Flag.NAN);
    } else if (Double.isInfinite(value)) {
      setFlag(row, value > 0 ? Flag.POSITIVE_INFINITY : Flag.NEGATIVE_INFINITY);
    } else if (value != 0) {
      long odd = significand(value) >>> Long.numberOfTrailingZeros(significand(value));
      long signed = value < 0 ? -odd : odd;
      int shift = lowestBit(value) + encoding.binaryScale();
      int first = shift >> 6;
      for (int i = Math.max(0, first); i < limbs.length; i++) {
        int dropped = i == first + 1 ? 64 - (shift & 63) : 64;
        limbs[i][row] = i == first ? signed << (shift & 63) : signed >> Math.min(63, dropped);
      }
    }
  }

  private void setText(int row, byte[] utf8) {
    for (int i = 0; i <= utf8.length && i >>> 3 < limbs.length; i++) {
      long next = i < utf8.length ? utf8[i] & 0xFF : 1;
      limbs[i >>> 3][row] |= next << (8 * (i & 7));
    }
  }

  private void multiply(int row, long factor) {
    long carry = 0;
    for (long[] limb : limbs) {
      long low = limb[row] * factor + carry;
      carry = Arithmetic.high(limb[row], factor) + (Long.compareUnsigned(low, carry) < 0 ? 1 : 0);
      limb[row] = low;
    }
  }

  private static int unitOf(double value) {
    return Math.max(Math.getExponent(value), Double.MIN_EXPONENT) - 52;
  }

  private static long significand(double value) {
    long fraction = Double.doubleToRawLongBits(value) & ((1L << 52) - 1);
    return Math.getExponent(value) < Double.MIN_EXPONENT ? fraction : fraction | 1L << 52;
  }
}
