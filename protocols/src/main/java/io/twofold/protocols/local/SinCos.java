package io.twofold.protocols.local;

import static io.twofold.protocols.local.Fractions.GUARD_BITS;
import static io.twofold.protocols.local.Fractions.TABLE_BITS;

import io.twofold.protocols.ring.Bitwise;
import io.twofold.protocols.ring.Limbs;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The sine of an angle in turns. A cosine is the sine a quarter turn on. */
public final class SinCos {
  private static final Map<Fractions, SinCos> BY_WIDTH = new ConcurrentHashMap<>();

  private final Limbs sines;
  private final Limbs cosines;
  private final List<BigInteger> sineSeries = new ArrayList<>();
  private final List<BigInteger> cosineSeries = new ArrayList<>();

  /** The tables span a quarter turn, and the series take their argument in quarter turns. */
  private SinCos(Fractions format) {
    int work = format.point() + GUARD_BITS;
    BigInteger quarter = BigMath.pi(work).shiftRight(1);
    BigInteger stepSine = BigMath.taylor(quarter.shiftRight(TABLE_BITS), 1, 2, -1, work);
    BigInteger stepCosine = BigMath.taylor(quarter.shiftRight(TABLE_BITS), 0, 2, -1, work);
    List<BigInteger> sin = new ArrayList<>(List.of(BigInteger.ZERO));
    List<BigInteger> cos = new ArrayList<>(List.of(BigMath.one(work)));
    for (int i = 0; i + 1 < 1 << TABLE_BITS; i++) {
      BigInteger s = sin.get(i);
      BigInteger c = cos.get(i);
      sin.add(s.multiply(stepCosine).add(c.multiply(stepSine)).shiftRight(work));
      cos.add(c.multiply(stepCosine).subtract(s.multiply(stepSine)).shiftRight(work));
    }
    sines = format.table(sin);
    cosines = format.table(cos);
    BigInteger term = BigMath.one(work);
    for (int k = 0; term.bitLength() - TABLE_BITS * k > GUARD_BITS - 3; k++) {
      (k % 2 == 0 ? cosineSeries : sineSeries).add(term.shiftRight(GUARD_BITS));
      term = term.multiply(quarter).shiftRight(work).divide(BigInteger.valueOf(k + 1L));
    }
  }

  /**
   * Reads the low {@code bits} + 2 as a fraction of a turn. The result has {@code bits} after the
   * point and two before, in two's complement, and is right to four units.
   */
  public static Limbs sine(Limbs turns, int bits) {
    Fractions format = Fractions.forResult(bits);
    SinCos tables = BY_WIDTH.computeIfAbsent(format, SinCos::new);
    // The second and fourth quarters mirror the others; inverting the bits is one unit off.
    Limbs angle = Bitwise.flipWhere(Bitwise.bit(turns, bits), turns, bits);
    int[] entries = Fractions.entries(angle, bits);
    Limbs rest = format.from(angle, bits - TABLE_BITS, bits);
    Limbs square = format.times(rest, rest);
    Limbs restSine = format.times(rest, format.horner(square, -1, tables.sineSeries));
    Limbs restCosine = format.horner(square, -1, tables.cosineSeries);
    Limbs magnitude =
        format.plus(
            format.times(tables.sines.pick(entries), restCosine),
            format.times(tables.cosines.pick(entries), restSine));
    return Bitwise.negateWhere(
        Bitwise.bit(turns, bits + 1), format.round(magnitude, bits), bits + 2);
  }
}
