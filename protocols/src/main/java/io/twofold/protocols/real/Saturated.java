package io.twofold.protocols.real;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.integer.Interval;
import io.twofold.protocols.local.BigMath;
import java.math.BigInteger;

/**
 * A real brought into the range of a floating-point type: too small becomes zero, and too large is
 * flagged, with a number in range put in its place. Costs nothing where the bounds rule both out.
 */
public record Saturated(Real real, Bit overflowed, Bit minus) {
  /** A floating-point type: it overflows at 2^limit, and 2^-vanishing rounds to zero. */
  public enum Format {
    FLOAT(24, 128, 150),
    DOUBLE(53, 1024, 1075);

    private final int bits;
    private final int limit;
    private final int vanishing;

    Format(int bits, int limit, int vanishing) {
      this.bits = bits;
      this.limit = limit;
      this.vanishing = vanishing;
    }

    public int significantBits() {
      return bits;
    }
  }

  public static Saturated of(Real x, Format format) {
    boolean canOverflow = !(x.log2Max() < format.limit - 1e-6);
    boolean canVanish =
        !(x.log2Least() > 0.5 - format.vanishing) && (x.isExact() || !x.isAdditive());
    if (!canOverflow && !canVanish) {
      return new Saturated(x, Bit.FALSE, Bit.FALSE);
    }
    return x.isAdditive() ? additive(x.toFixed(), format) : multiplicative(x.toPower(), format);
  }

  private static Saturated additive(Fixed given, Format format) {
    Fixed x = given.at(given.scale().finest(Scale.WHOLE));
    BigInteger perOne = Scale.WHOLE.unitsOf(x.scale());
    BigInteger limit =
        BigMath.one(format.limit)
            .subtract(BigMath.one(format.limit - format.bits - 1))
            .multiply(perOne);
    Int magnitude = x.held().abs();
    Bit fits = magnitude.plus(limit.negate()).isNegative();
    BigInteger tiny = x.isExact() ? perOne.shiftRight(format.vanishing) : BigInteger.ZERO;
    Bit remains = tiny.signum() == 0 ? Bit.TRUE : magnitude.negate().plus(tiny).isNegative();
    Fixed kept = x.zeroUnless(fits.and(remains));
    Real real = Real.of(kept.holding(kept.held().within(Interval.within(limit))));
    return new Saturated(real, fits.not(), x.held().isNegative());
  }

  private static Saturated multiplicative(Power u, Format format) {
    Fixed binary = u.log2().binary();
    Fixed log2 = binary.at(binary.scale().finest(Scale.binary(format.bits + 8)));
    int point = log2.scale().twos();
    // Half a last place below 2^limit is 1.44 times as far below it in the logarithm.
    BigInteger high =
        BigInteger.valueOf(format.limit)
            .shiftLeft(point)
            .subtract(BigInteger.valueOf(23).shiftLeft(point - format.bits - 5));
    BigInteger low =
        BigInteger.valueOf(-format.vanishing).shiftLeft(point).add(BigMath.one(point - 32));
    Bit fits = log2.held().plus(high.negate()).isNegative();
    Bit remains = log2.held().plus(low.negate()).isNegative().not();
    Fixed kept = log2.zeroUnless(fits.and(remains));
    Fixed bounded = kept.holding(kept.held().within(low, high));
    Power result = new Power(u.minus(), u.zero().or(remains.not()), bounded);
    return new Saturated(Real.of(result), fits.not().andNot(u.zero()), u.minus());
  }
}
