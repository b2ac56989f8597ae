package io.twofold.protocols.aggregate;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.integer.Interval;
import io.twofold.protocols.integer.Selection;
import io.twofold.protocols.real.Accuracy;
import io.twofold.protocols.real.Context;
import io.twofold.protocols.real.Fixed;
import io.twofold.protocols.real.Real;
import io.twofold.protocols.real.Rounding;
import io.twofold.protocols.real.Scale;
import io.twofold.protocols.sql.Num;
import io.twofold.protocols.sql.Operators;
import io.twofold.protocols.sql.Value;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** The arithmetic of finding a value by its rank, digit by digit, from counts that stay secret. */
public final class Percentiles {
  private Percentiles() {}

  /** Which value stands for a place that may lie between two. */
  public enum Side {
    /** The one at or below share * (n - 1). */
    BELOW,
    /** The one at or above share * (n - 1). */
    ABOVE,
    /** The first that has at least this share of the values at or before it. */
    COVERING
  }

  /** A place among sorted values, as a share of the way from the first to the last. */
  public record Rank(BigDecimal share, Side side, boolean descending) {
    /** The rank from 0, in ascending order; 0 where there is no value. */
    public Int among(Context context, Int count) {
      Int any = Selection.toInt(context.circuit(), count.isZero().not());
      Interval bounds = count.range().hull(Interval.ZERO);
      Int last = count.minus(any).within(bounds);
      Int rank =
          switch (side) {
            case BELOW -> floor(context, last, share);
            case ABOVE -> floor(context, last, share.negate()).negate();
            case COVERING ->
                share.signum() == 0
                    ? context.integer(0)
                    : floor(context, count, share.negate()).negate().minus(any);
          };
      return (descending ? last.minus(rank) : rank).within(bounds);
    }
  }

  /**
   * The next digit of the value sought.
   *
   * @param digit lowest bit first
   * @param rank its rank among the values that have that digit too
   */
  public record Step(List<Bit> digit, Int rank) {}

  /** For each value of a digit, whose lowest bit comes first, whether a counted row has it. */
  public static List<Bit> oneHot(Bit counted, List<Bit> digit) {
    if (digit.isEmpty()) {
      return List.of(counted);
    }
    int half = digit.size() / 2;
    List<Bit> low = half == 0 ? List.of(counted) : oneHot(counted, digit.subList(0, half));
    List<Bit> high =
        half == 0
            ? List.of(digit.get(0).not(), digit.get(0))
            : oneHot(Bit.TRUE, digit.subList(half, digit.size()));
    return high.stream().flatMap(upper -> low.stream().map(upper::and)).toList();
  }

  /** Takes the number of values with each digit. */
  public static Step step(List<Int> histogram, Int rank) {
    Interval bounds =
        histogram.stream().map(Int::range).reduce(rank.range(), Interval::hull).hull(Interval.ZERO);
    int width = Integer.numberOfTrailingZeros(histogram.size());
    List<Bit> digit = new ArrayList<>(Collections.nCopies(width, Bit.FALSE));
    Int through = rank.constant(0);
    Int rest = rank;
    for (int value = 1; value < histogram.size(); value++) {
      Int count = histogram.get(value - 1);
      through = through.plus(count).within(bounds);
      Bit reached = rank.minus(through).isNegative().not();
      rest = rest.minus(count.zeroUnless(reached));
      // From one value to the next, the bits up to its lowest 1 flip.
      for (int bit = 0; bit <= Integer.numberOfTrailingZeros(value); bit++) {
        digit.set(bit, digit.get(bit).xor(reached));
      }
    }
    return new Step(digit, rest.within(bounds));
  }

  /** The value a share of the way along, from those just below and above that place. */
  public static Num interpolate(Int count, BigDecimal share, Num below, Num above) {
    Context context = below.context();
    BigDecimal written =
        share.setScale(Math.max(0, share.stripTrailingZeros().scale()), RoundingMode.UNNECESSARY);
    BigInteger whole = BigInteger.TEN.pow(written.scale());
    Int last = count.plus(-1);
    Int units =
        last.times(written.unscaledValue())
            .minus(floor(context, last, share).times(whole))
            .within(BigInteger.ZERO, whole.subtract(BigInteger.ONE));
    Num weight = Num.of(Real.of(Fixed.exact(context, units, Scale.decimal(written.scale()))));
    Num rest = Operators.subtract(weight.constant(1), weight);
    Num between = Operators.add(Operators.multiply(rest, below), Operators.multiply(weight, above));
    // An infinity with no weight must not make it NaN.
    return below.isFinite().isTrue() ? between : (Num) Value.choose(units.isZero(), below, between);
  }

  private static Int floor(Context context, Int count, BigDecimal share) {
    return Rounding.floor(
        Real.whole(context, count).times(Real.constant(context, share)), Accuracy.NONE);
  }
}
