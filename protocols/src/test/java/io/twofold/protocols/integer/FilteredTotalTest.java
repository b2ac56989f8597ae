package io.twofold.protocols.integer;

import static org.assertj.core.api.Assertions.assertThat;

import io.twofold.protocols.Profile;
import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.circuit.Circuit;
import io.twofold.protocols.circuit.Program;
import io.twofold.protocols.kit.Execution;
import io.twofold.protocols.kit.Shares;
import io.twofold.protocols.material.Supply;
import java.math.BigInteger;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The sum of a product over the rows that pass a filter, against BigInteger. */
class FilteredTotalTest {
  private static final int ROWS = 300;
  private static final int BITS = 128;
  private static final Interval WIDE = Interval.of(-(1L << 40), 1L << 41);

  private final Random random = new Random(5);

  /** Half of the values lie on a bound. */
  private List<BigInteger> column(Interval range) {
    return Stream.generate(
            () ->
                random.nextBoolean()
                    ? (random.nextBoolean() ? range.low() : range.high())
                    : BigInteger.valueOf(
                        random.nextLong(range.low().longValue(), range.high().longValue())))
        .limit(ROWS)
        .toList();
  }

  private static Program program(Supply supply, Interval narrow, BiFunction<Int, Bit, Int> filter) {
    Circuit circuit = new Circuit(supply, Profile.SEALED);
    Int product =
        Int.stored(circuit, "wide", WIDE, BITS).times(Int.stored(circuit, "narrow", narrow, BITS));
    Bit odd = Int.stored(circuit, "key", WIDE, BITS).isOdd();
    circuit.output("odd", filter.apply(product, odd).total(), 64);
    circuit.output("even", filter.apply(product, odd.not()).total(), 64);
    return circuit.compile();
  }

  @ParameterizedTest
  @CsvSource({"0,1", "0,15", "-16,-1", "-7,8", "1000,1003"})
  void isRightForAnyNarrowFactor(long low, long high) {
    Interval range = Interval.of(low, high);
    List<BigInteger> narrow = column(range);
    List<BigInteger> wide = column(WIDE);
    List<BigInteger> keys = column(WIDE);
    Shares shares =
        new Shares()
            .add("narrow", narrow, BITS, random)
            .add("wide", wide, BITS, random)
            .add("key", keys, BITS, random);
    for (Supply supply : Supply.values()) {
      Execution run = Execution.of(program(supply, range, Int::zeroUnless), ROWS, shares, random);
      for (boolean odd : new boolean[] {true, false}) {
        BigInteger expected =
            IntStream.range(0, ROWS)
                .filter(row -> keys.get(row).testBit(0) == odd)
                .mapToObj(row -> narrow.get(row).multiply(wide.get(row)))
                .reduce(BigInteger.ZERO, BigInteger::add);
        assertThat(run.sum(odd ? "odd" : "even", 0, 64)).isEqualTo(expected);
      }
    }
  }

  @Test
  void takesLessFromTheDealerThanFilteringTheProduct() {
    Interval range = Interval.of(0, 15);
    Program onFactor = program(Supply.SHAPED, range, Int::zeroUnless);
    Program onProduct =
        program(Supply.SHAPED, range, (product, keep) -> Selection.zeroUnless(keep, product));
    assertThat(onFactor.recipe().correctionBytes(ROWS))
        .isLessThan(onProduct.recipe().correctionBytes(ROWS));
  }
}
