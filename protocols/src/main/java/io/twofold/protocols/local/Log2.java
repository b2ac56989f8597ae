package io.twofold.protocols.local;

import static io.twofold.protocols.local.Fractions.GUARD_BITS;
import static io.twofold.protocols.local.Fractions.TABLE_BITS;

import io.twofold.protocols.ring.Arithmetic;
import io.twofold.protocols.ring.Bitwise;
import io.twofold.protocols.ring.Cyclic;
import io.twofold.protocols.ring.Limbs;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Binary logarithms, right to two units of their last place. */
public final class Log2 {
  private static final Map<Fractions, Log2> BY_WIDTH = new ConcurrentHashMap<>();

  private final Limbs logarithms;
  private final Limbs reciprocals;
  private final List<BigInteger> series = new ArrayList<>();

  private Log2(Fractions format) {
    int work = format.point() + GUARD_BITS;
    BigInteger log2e = BigMath.one(2 * work).divide(BigMath.ln2(work));
    List<BigInteger> logs = new ArrayList<>();
    List<BigInteger> inverses = new ArrayList<>();
    BigInteger ln = BigInteger.ZERO;
    for (int i = 1 << TABLE_BITS; i < 2 << TABLE_BITS; i++) {
      logs.add(ln.multiply(log2e).shiftRight(work));
      inverses.add(BigMath.one(work + TABLE_BITS).divide(BigInteger.valueOf(i)));
      ln = ln.add(BigMath.ln(BigInteger.valueOf(i + 1L), BigInteger.valueOf(i), work));
    }
    logarithms = format.table(logs);
    reciprocals = format.table(inverses);
    for (int k = 1; TABLE_BITS * k < format.point() + 3; k++) {
      series.add(log2e.divide(BigInteger.valueOf(k)).shiftRight(GUARD_BITS));
    }
  }

  /** log2(1 + f), where the low {@code bits} are f. The result has as many after the point. */
  public static Limbs ofMantissa(Limbs fractions, int bits) {
    Fractions format = Fractions.forResult(bits);
    Log2 tables = BY_WIDTH.computeIfAbsent(format, Log2::new);
    int[] entries = Fractions.entries(fractions, bits);
    Limbs rest = format.from(fractions, bits - TABLE_BITS, bits);
    Limbs small = format.times(rest, tables.reciprocals.pick(entries));
    Limbs fine = format.times(small, format.horner(small, -1, tables.series));
    return format.round(format.plus(tables.logarithms.pick(entries), fine), bits);
  }

  /** Of whole numbers with no bit set from {@code width} up; zero counts as one. */
  public static Limbs ofInteger(Limbs numbers, int width, int bits) {
    long[] leading = new long[numbers.rows()];
    for (int i = 0; i < numbers.count(); i++) {
      long[] limb = numbers.limb(i);
      for (int r = 0; r < limb.length; r++) {
        leading[r] = limb[r] == 0 ? leading[r] : 64L * i + 63 - Long.numberOfLeadingZeros(limb[r]);
      }
    }
    int size = Math.max(64, Integer.highestOneBit(width + bits) << 1);
    long[] toTop = Arithmetic.negate(Limbs.of(leading), 64).limb(0);
    Limbs fractions = Bitwise.field(Cyclic.rotate(numbers, toTop, size), size - bits, bits);
    Limbs whole = Bitwise.field(Limbs.of(leading), -bits, bits + 32);
    return Arithmetic.add(whole, ofMantissa(fractions, bits), bits + 32);
  }
}
