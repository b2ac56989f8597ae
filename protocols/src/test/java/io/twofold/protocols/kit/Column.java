package io.twofold.protocols.kit;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.circuit.Circuit;
import io.twofold.protocols.integer.Int;
import io.twofold.protocols.integer.Interval;
import io.twofold.protocols.real.Context;
import io.twofold.protocols.real.Fixed;
import io.twofold.protocols.real.Real;
import io.twofold.protocols.real.Scale;
import io.twofold.protocols.sql.InputError;
import io.twofold.protocols.sql.Num;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;

/**
 * A secret column of decimal texts, "NULL", "NaN", "Infinity" and "-Infinity", with the bounds that
 * an owner would infer.
 */
public record Column(List<String> cells, int digits, Interval range, boolean flagged) {
  private static final List<String> FLAGS = List.of("NULL", "NaN", "Infinity", "-Infinity");

  public static Column of(String... cells) {
    return of(Arrays.asList(cells));
  }

  public static Column of(List<String> cells) {
    List<BigDecimal> numbers =
        cells.stream().filter(Predicate.not(FLAGS::contains)).map(BigDecimal::new).toList();
    int digits = Math.max(0, numbers.stream().mapToInt(BigDecimal::scale).max().orElse(0));
    Interval range =
        numbers.stream()
            .map(number -> outward(number.movePointRight(digits).toBigIntegerExact()))
            .reduce(Interval::hull)
            .orElse(Interval.of(0, 1));
    return new Column(cells, digits, range, numbers.size() < cells.size());
  }

  private static Interval outward(BigInteger value) {
    BigInteger above = BigInteger.valueOf(value.signum()).shiftLeft(value.abs().bitLength());
    return Interval.of(above).hull(Interval.of(above.shiftRight(1)));
  }

  /** Other cells under the same public description. */
  public Column holding(List<String> others) {
    return new Column(others, digits, range, flagged);
  }

  private int bits() {
    return Math.max(128, (range.signedBits() + 64) / 64 * 64);
  }

  public void share(String field, Shares shares, Random random) {
    BigInteger filler = range.clip(Interval.ZERO).low();
    List<BigInteger> values =
        cells.stream()
            .map(
                cell ->
                    FLAGS.contains(cell)
                        ? filler
                        : new BigDecimal(cell).movePointRight(digits).toBigIntegerExact())
            .toList();
    shares.add(field, values, bits(), random);
    List<BigInteger> flags =
        cells.stream().map(cell -> BigInteger.ONE.shiftLeft(FLAGS.indexOf(cell))).toList();
    shares.xor(field + "_flags", flags, random);
  }

  public Num read(Context context, String field) {
    Circuit circuit = context.circuit();
    Int held = Int.stored(circuit, field, range, bits());
    Real real = Real.of(Fixed.exact(context, held, Scale.decimal(digits)));
    if (!flagged) {
      return Num.of(real);
    }
    Bit[] flags = new Bit[FLAGS.size()];
    Arrays.setAll(flags, i -> Bit.of(circuit, circuit.slice(circuit.input(field + "_flags"), i)));
    return new Num(real, flags[0], flags[1], flags[2].xor(flags[3]), flags[3], InputError.NONE);
  }
}
