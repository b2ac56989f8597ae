package io.twofold.protocols.sql;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.integer.Selection;
import io.twofold.protocols.real.Accuracy;
import io.twofold.protocols.real.Context;
import io.twofold.protocols.real.Fixed;
import io.twofold.protocols.real.Real;
import io.twofold.protocols.real.Rounding;
import io.twofold.protocols.real.Scale;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * IEEE 754's rounding to the nearest, with ties to even, from an exact number to an exact number.
 * Overflow is left to the caller. It works on bits, and opens nothing.
 */
enum BinaryRounding {
  FLOAT(24, 149),
  DOUBLE(53, 1074);

  private final int significantBits;

  /** The least subnormal number is 2^-this. */
  private final int finestPlace;

  BinaryRounding(int significantBits, int finestPlace) {
    this.significantBits = significantBits;
    this.finestPlace = finestPlace;
  }

  Real nearest(Real exact) {
    Fixed x = inBinary(exact);
    Int held = x.held();
    int tooFine = Math.max(0, x.scale().twos() - finestPlace);
    if (held.range().signedBits() <= significantBits + 1 && tooFine == 0) {
      return Real.of(x);
    }
    Int rounded =
        nearestMagnitude(x.context(), held.abs(), tooFine)
            .negateWhere(held.isNegative())
            .within(nearest(held.range().low(), tooFine), nearest(held.range().high(), tooFine));
    Scale scale = Scale.binary(x.scale().twos() - tooFine);
    return Real.of(Fixed.exact(x.context(), rounded.shiftRightExactly(tooFine), scale));
  }

  /**
   * A binary fraction that rounds as x does. The floor plus the ceiling, a few places below the
   * last that is kept, is odd just where x has further digits.
   */
  private Fixed inBinary(Real x) {
    if (x.isExactFixed() && x.above().scale().fives() == 0) {
      return x.toFixed();
    }
    int places = (int) Math.min(finestPlace, significantBits - Math.floor(x.log2Least())) + 2;
    Real shifted = x.shift(places);
    Int twice =
        Rounding.floor(shifted, Accuracy.NONE)
            .minus(Rounding.floor(shifted.negate(), Accuracy.NONE));
    return Fixed.exact(x.context(), twice, Scale.binary(places + 1));
  }

  /** A bit is cut if it is among the lowest {@code tooFine}, or too far below the leading one. */
  private Int nearestMagnitude(Context context, Int magnitude, int tooFine) {
    int length = Math.max(1, magnitude.range().greatestMagnitude().bitLength());
    int mostCut = Math.max(1, Math.max(tooFine, length - significantBits));
    List<Bit> bits = new ArrayList<>(magnitude.bits(length, context.network()));
    bits.addAll(Collections.nCopies(mostCut + significantBits + 1 - length, Bit.FALSE));
    List<Bit> anyUpTo = context.network().scan(bits.subList(0, mostCut), Bit::or);
    List<Bit> leading = reversed(bits.subList(significantBits, bits.size()));
    List<Bit> cut = reversed(context.network().scan(leading, Bit::or));
    Collections.fill(cut.subList(0, tooFine), Bit.TRUE);

    Bit up = Bit.FALSE;
    for (int i = 0; i < mostCut; i++) {
      Bit isHighestCut = cut.get(i).xor(cut.get(i + 1));
      Bit pastHalfOrOdd = bits.get(i + 1).or(i == 0 ? Bit.FALSE : anyUpTo.get(i - 1));
      up = up.xor(isHighestCut.and(bits.get(i).and(pastHalfOrOdd)));
    }
    // Rounding down takes the cut bits away, and rounding up adds their two's complement.
    List<Bit> change = new ArrayList<>();
    for (int i = 0; i < mostCut; i++) {
      change.add(cut.get(i).and(bits.get(i).xor(up)));
    }
    Int distance = Selection.toInt(context.circuit(), change);
    return magnitude.plus(Selection.choose(up, distance.plus(1), distance.negate()));
  }

  /** The same rounding of a public bound. */
  private BigInteger nearest(BigInteger units, int tooFine) {
    int cut = Math.max(tooFine, units.abs().bitLength() - significantBits);
    return new BigDecimal(units)
        .divide(new BigDecimal(BigInteger.ONE.shiftLeft(cut)), 0, RoundingMode.HALF_EVEN)
        .toBigInteger()
        .shiftLeft(cut);
  }

  private static List<Bit> reversed(List<Bit> bits) {
    List<Bit> copy = new ArrayList<>(bits);
    Collections.reverse(copy);
    return copy;
  }
}
