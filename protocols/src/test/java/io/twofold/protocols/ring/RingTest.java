package io.twofold.protocols.ring;

import static java.math.BigInteger.ONE;
import static java.math.BigInteger.ZERO;
import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The column kernels against BigInteger, on seeded values that favour long carries. */
class RingTest {
  private static final int ROWS = 131;

  private final Random random = new Random(11);

  static IntStream widths() {
    return IntStream.of(1, 7, 63, 64, 65, 127, 128, 129, 191, 192, 200, 256, 300, 777);
  }

  /** Every limb is filled, so bits above the width hold something. */
  private Limbs column(int rows, int bits) {
    long[] hard = {0, -1, 1, Long.MIN_VALUE, Long.MAX_VALUE};
    Limbs column = Limbs.zeros(rows, bits);
    for (int i = 0; i < column.count(); i++) {
      Arrays.setAll(
          column.limb(i),
          row -> random.nextBoolean() ? random.nextLong() : hard[random.nextInt(hard.length)]);
    }
    return column;
  }

  private static BigInteger whole(Limbs column, int row) {
    BigInteger value = ZERO;
    for (int i = column.count() - 1; i >= 0; i--) {
      value = value.shiftLeft(64).add(new BigInteger(Long.toUnsignedString(column.limb(i)[row])));
    }
    return value;
  }

  private static boolean isSet(Limbs bits, int row) {
    return (bits.limb(0)[row / 64] >>> row & 1) != 0;
  }

  private static void check(Limbs actual, int bits, IntFunction<BigInteger> expected) {
    check(actual, bits, ONE.shiftLeft(bits), expected);
  }

  private static void check(
      Limbs actual, int bits, BigInteger modulus, IntFunction<BigInteger> expected) {
    for (int row = 0; row < actual.rows(); row++) {
      assertThat(actual.unsigned(row, bits).mod(modulus))
          .isEqualTo(expected.apply(row).mod(modulus));
    }
  }

  @ParameterizedTest
  @MethodSource("widths")
  void addsSubtractsAndMultipliesOperandsOfAnyWidth(int bits) {
    for (int aBits : new int[] {1, 128, bits, bits + 64}) {
      for (int bBits : new int[] {1, 128, 192, bits}) {
        Limbs a = column(ROWS, aBits);
        Limbs b = column(ROWS, bBits);
        check(Arithmetic.add(a, b, bits), bits, r -> whole(a, r).add(whole(b, r)));
        check(Arithmetic.subtract(a, b, bits), bits, r -> whole(a, r).subtract(whole(b, r)));
        check(Arithmetic.negate(a, bits), bits, r -> whole(a, r).negate());
        check(Arithmetic.multiply(a, b, bits), bits, r -> whole(a, r).multiply(whole(b, r)));
        BigInteger factor = whole(b, 0).subtract(whole(b, 1));
        check(Arithmetic.multiply(a, factor, bits), bits, r -> whole(a, r).multiply(factor));

        Limbs sum = column(ROWS, bits);
        List<BigInteger> before = IntStream.range(0, ROWS).mapToObj(r -> whole(sum, r)).toList();
        Arithmetic.multiplyInto(sum, a, b);
        check(sum, bits, r -> before.get(r).add(whole(a, r).multiply(whole(b, r))));
      }
    }
  }

  @ParameterizedTest
  @MethodSource("widths")
  void sumsOverRows(int bits) {
    Limbs a = column(ROWS, bits);
    Function<IntStream, BigInteger> sum =
        rows -> rows.mapToObj(r -> whole(a, r)).reduce(ZERO, BigInteger::add);
    check(Arithmetic.total(a, bits), bits, r -> sum.apply(IntStream.range(0, ROWS)));
    check(Arithmetic.runningTotal(a, bits), bits, r -> sum.apply(IntStream.rangeClosed(0, r)));
    int[] targets = random.ints(ROWS, 0, 5).toArray();
    Limbs groups = Limbs.zeros(5, bits);
    Arithmetic.scatterInto(groups, targets, a);
    check(groups, bits, g -> sum.apply(IntStream.range(0, ROWS).filter(r -> targets[r] == g)));
  }

  @ParameterizedTest
  @MethodSource("widths")
  void sumsValuesAndProductsOverRuns(int bits) {
    for (int span : new int[] {1, 8, ROWS, RunSums.WHOLE}) {
      for (int aBits : new int[] {1, bits}) {
        Limbs a = column(ROWS, aBits);
        Limbs b = column(ROWS, bits);
        BiFunction<Integer, IntFunction<BigInteger>, BigInteger> sum =
            (run, term) ->
                IntStream.range(0, ROWS)
                    .filter(r -> r / span == run)
                    .mapToObj(term)
                    .reduce(ZERO, BigInteger::add);
        Limbs values = RunSums.of(a, span, bits);
        Limbs products = RunSums.ofProducts(a, b, ROWS, span, bits);
        assertThat(values.rows()).isEqualTo(products.rows()).isEqualTo((ROWS - 1) / span + 1);
        check(values, bits, run -> sum.apply(run, r -> whole(a, r)));
        check(products, bits, run -> sum.apply(run, r -> whole(a, r).multiply(whole(b, r))));
      }
    }
  }

  @ParameterizedTest
  @MethodSource("widths")
  void shiftsAndSelects(int bits) {
    Limbs a = column(ROWS, bits);
    Limbs flags = column(Limbs.countFor(ROWS), 1);
    for (int from : new int[] {-130, -64, -3, 0, 1, 63, 64, 100}) {
      Limbs field = Bitwise.field(a, from, bits);
      check(field, 64 * field.count(), r -> whole(a, r).shiftRight(from).mod(ONE.shiftLeft(bits)));
    }
    check(Bitwise.signExtend(a, bits, bits + 70), bits + 70, r -> a.signed(r, bits));
    check(Bitwise.keepWhere(flags, a, bits), bits, r -> isSet(flags, r) ? whole(a, r) : ZERO);
    check(
        Bitwise.flipWhere(flags, a, bits),
        bits,
        r -> isSet(flags, r) ? whole(a, r).not() : whole(a, r));
    check(
        Bitwise.negateWhere(flags, a, bits),
        bits,
        r -> isSet(flags, r) ? whole(a, r).negate() : whole(a, r));
    check(
        Bitwise.lift(Bitwise.bit(a, bits - 1), ROWS),
        64,
        r -> whole(a, r).testBit(bits - 1) ? ONE : ZERO);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 63, 64, 65, 1000, 4096, 9001})
  void slicesHoldEachBitOfEachRow(int rows) {
    Limbs a = column(rows, 100);
    List<Limbs> limbs = List.of(Bitwise.slices(a.limb(0)), Bitwise.slices(a.limb(1)));
    Limbs[] slices = new Limbs[100];
    Arrays.setAll(slices, i -> Limbs.of(limbs.get(i / 64).limb(i % 64)));
    for (int row = 0; row < rows; row += 1 + row / 50) {
      for (int i = 0; i < slices.length; i++) {
        assertThat(isSet(slices[i], row)).isEqualTo(whole(a, row).testBit(i));
      }
    }
    check(Bitwise.fromSlices(slices, rows), 128, r -> a.unsigned(r, 100));
  }

  @ParameterizedTest
  @ValueSource(ints = {64, 128, 256, 512, 2048})
  void worksModuloOneLessThanAPowerOfTwo(int bits) {
    BigInteger modulus = ONE.shiftLeft(bits).subtract(ONE);
    Limbs a = column(ROWS, bits);
    Limbs b = column(ROWS, bits);
    Limbs c = column(ROWS, bits);
    List<BigInteger> before = IntStream.range(0, ROWS).mapToObj(r -> whole(c, r)).toList();
    check(Ring.CYCLIC.add(a, b, bits), bits, modulus, r -> whole(a, r).add(whole(b, r)));
    check(Ring.CYCLIC.subtract(a, b, bits), bits, modulus, r -> whole(a, r).subtract(whole(b, r)));
    check(
        Ring.CYCLIC.addProduct(c, a, b, bits),
        bits,
        modulus,
        r -> before.get(r).add(whole(a, r).multiply(whole(b, r))));
    Limbs wide = column(ROWS, 4 * bits);
    check(Cyclic.fold(wide, bits), bits, modulus, r -> whole(wide, r));
    Limbs small = column(ROWS, 64);
    long[] amounts = random.longs(ROWS, 0, bits).toArray();
    check(
        Cyclic.rotate(small, amounts, bits),
        bits,
        modulus,
        r -> whole(small, r).shiftLeft((int) amounts[r]));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 5, 64, 131, 256})
  void packsColumnsEndToEndAndNothingAboveTheirWidths(int rows) {
    int[] widths = widths().toArray();
    List<Limbs> columns = IntStream.of(widths).mapToObj(bits -> column(rows, bits)).toList();
    Limbs flags = column(Limbs.countFor(rows), 1);
    long total = (long) rows * (IntStream.of(widths).sum() + 1);
    Packed packed = new Packed(total);
    long at = 0;
    for (int i = 0; i < widths.length; at += (long) rows * widths[i++]) {
      packed.put(at, Ring.INTEGER, columns.get(i), rows, widths[i]);
    }
    packed.put(at, Ring.BIT, flags, rows, 1);
    byte[] bytes = packed.toBytes();
    assertThat(bytes).hasSize((int) (total + 7) / 8);
    assertThat(BitSet.valueOf(bytes).length()).isLessThanOrEqualTo((int) total);

    Packed read = Packed.from(bytes);
    at = 0;
    for (int i = 0; i < widths.length; at += (long) rows * widths[i++]) {
      Limbs column = columns.get(i);
      check(read.get(at, Ring.INTEGER, rows, widths[i]), widths[i], r -> whole(column, r));
    }
    check(
        Bitwise.lift(read.get(at, Ring.BIT, rows, 1), rows), 1, r -> isSet(flags, r) ? ONE : ZERO);
  }
}
