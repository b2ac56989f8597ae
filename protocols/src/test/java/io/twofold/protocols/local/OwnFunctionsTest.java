package io.twofold.protocols.local;

import static org.assertj.core.api.Assertions.assertThat;

import ch.obermuhlner.math.big.BigDecimalMath;
import io.twofold.protocols.ring.Limbs;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The functions of a party's own share keep the error bounds on which the protocols build. */
class OwnFunctionsTest {
  private static IntStream precisions() {
    return IntStream.of(48, 60, 61, 124, 190);
  }

  private static void check(
      int bits,
      int inputBits,
      UnaryOperator<Limbs> function,
      UnaryOperator<BigDecimal> exact,
      int units,
      boolean signed) {
    Random random = new Random(bits);
    int rows = bits <= 60 ? 600 : 60;
    Limbs in = Limbs.zeros(rows, inputBits + 8);
    for (int row = 0; row < rows; row++) {
      // The first rows lie on and just below the tables' entries.
      BigInteger entry = BigInteger.valueOf(row / 2).shiftLeft(bits - (row < 10 ? 0 : 10));
      in.set(
          row,
          row < 20
              ? entry.subtract(BigInteger.valueOf(row % 2))
              : new BigInteger(inputBits + 8, random));
    }
    Limbs out = function.apply(in);
    BigDecimal one = new BigDecimal(BigMath.one(bits));
    for (int row = 0; row < rows; row++) {
      BigDecimal expected =
          exact.apply(new BigDecimal(in.unsigned(row, inputBits)).divide(one)).multiply(one);
      BigInteger actual = signed ? out.signed(row, bits + 2) : out.unsigned(row, bits + 2);
      assertThat(new BigDecimal(actual).subtract(expected).abs().doubleValue())
          .isLessThanOrEqualTo(units);
    }
  }

  private static MathContext digits(int bits) {
    return new MathContext(bits / 3 + 10);
  }

  @ParameterizedTest
  @MethodSource("precisions")
  void exp2IsRightToTwoUnits(int bits) {
    BigDecimal ln2 = BigDecimalMath.log(BigDecimal.valueOf(2), digits(bits));
    check(
        bits,
        bits,
        f -> Exp2.of(f, bits),
        f -> BigDecimalMath.exp(f.multiply(ln2, digits(bits)), digits(bits)),
        2,
        false);
  }

  @ParameterizedTest
  @MethodSource("precisions")
  void log2IsRightToTwoUnits(int bits) {
    check(
        bits,
        bits,
        f -> Log2.ofMantissa(f, bits),
        f -> BigDecimalMath.log2(f.add(BigDecimal.ONE, digits(bits)), digits(bits)),
        2,
        false);
  }

  @ParameterizedTest
  @MethodSource("precisions")
  void theSineIsRightToFourUnits(int bits) {
    BigDecimal quarter = BigDecimalMath.pi(digits(bits)).divide(BigDecimal.valueOf(2));
    check(
        bits,
        bits + 2,
        t -> SinCos.sine(t, bits),
        t -> BigDecimalMath.sin(t.multiply(quarter, digits(bits)), digits(bits)),
        4,
        true);
  }
}
