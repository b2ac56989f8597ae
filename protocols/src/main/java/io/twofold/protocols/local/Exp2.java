package io.twofold.protocols.local;

import static io.twofold.protocols.local.Fractions.GUARD_BITS;
import static io.twofold.protocols.local.Fractions.TABLE_BITS;

import io.twofold.protocols.ring.Limbs;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** 2^f for f in [0, 1). */
public final class Exp2 {
  private static final Map<Fractions, Exp2> BY_WIDTH = new ConcurrentHashMap<>();

  private final Limbs powers;
  private final List<BigInteger> series = new ArrayList<>();

  private Exp2(Fractions format) {
    int work = format.point() + GUARD_BITS;
    BigInteger ln2 = BigMath.ln2(work);
    BigInteger step = BigMath.taylor(ln2.shiftRight(TABLE_BITS), 0, 1, 1, work);
    List<BigInteger> table = new ArrayList<>(List.of(BigMath.one(work)));
    while (table.size() < 1 << TABLE_BITS) {
      table.add(table.get(table.size() - 1).multiply(step).shiftRight(work));
    }
    powers = format.table(table);
    BigInteger term = BigMath.one(work);
    for (int k = 1; term.bitLength() - TABLE_BITS * (k - 1) > GUARD_BITS - 3; k++) {
      series.add(term.shiftRight(GUARD_BITS));
      term = term.multiply(ln2).shiftRight(work).divide(BigInteger.valueOf(k));
    }
  }

  /**
   * Reads the low {@code bits} as f. The result has as many after the point, right to two units.
   */
  public static Limbs of(Limbs fractions, int bits) {
    Fractions format = Fractions.forResult(bits);
    Exp2 tables = BY_WIDTH.computeIfAbsent(format, Exp2::new);
    Limbs coarse = tables.powers.pick(Fractions.entries(fractions, bits));
    Limbs fine = format.horner(format.from(fractions, bits - TABLE_BITS, bits), 1, tables.series);
    return format.round(format.times(coarse, fine), bits);
  }
}
