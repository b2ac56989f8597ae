package io.twofold.spark.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.twofold.datasets.reveal.Answer;
import io.twofold.datasets.share.SharingOptions;
import java.math.BigInteger;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Inputs on which other secure-computation systems give wrong numbers, with default settings. */
class KnownFaultsTest {
  @RegisterExtension static final Stage STAGE = new Stage();

  private static List<Answer> answers;

  @BeforeAll
  static void run() {
    SharingOptions flags = SharingOptions.DEFAULT;
    answers =
        STAGE
            .study()
            .csv("large", "x,y\n1231234,1231235\n", flags)
            .csv("small", "x,y\n1,666\n", flags)
            .csv("roots", "id,x\n1,164\n2,426727\n", flags.withPublic("id"))
            .csv("falling", "id,x,y\n1,-1000,98\n2,-2000,98\n", flags.withPublic("id"))
            .csv("many", "x\n" + "4000000000.25\n".repeat(10_000), flags)
            .csv("money", "x\n0.10\n0.20\n19.99\n", flags)
            .csv("signs", "id,x,y\n1,3,2\n2,-3,2\n", flags.withPublic("id"))
            .csv(
                "ends",
                "x\n9223372036854775807\n9223372036854775807\n-9223372036854775808\n",
                flags)
            .csv("cents", "x\n0.29\n", flags)
            .run(
                "SELECT x * y FROM large",
                "SELECT x / y FROM small",
                "SELECT sqrt(x) FROM roots ORDER BY id",
                "SELECT exp(x / y) FROM falling ORDER BY id",
                "SELECT avg(x) FROM many",
                "SELECT sum(x) FROM money",
                "SELECT x div y, x % y, floor(x / y) FROM signs ORDER BY id",
                "SELECT sum(x * x), sum(abs(x)) FROM ends",
                "SELECT floor(x * 100) FROM cents");
  }

  private static Object cell(int query, int row) {
    return answers.get(query).rows().get(row).get(0);
  }

  @Test
  void aProductDoesNotWrap() {
    assertThat(cell(0, 0)).isEqualTo(1515938393990L);
  }

  @Test
  void divisionAndRootsHaveNoHiddenRange() {
    assertThat(cell(1, 0)).isEqualTo(0.0015015015015015015);
    assertThat(List.of(cell(2, 0), cell(2, 1)))
        .containsExactly(12.806248474865697, 653.2434461975107);
  }

  @Test
  void aResultNearZeroStaysSmall() {
    assertThat((Double) cell(3, 0)).isCloseTo(Math.exp(-1000.0 / 98), withinPercentage(1e-10));
    assertThat((Double) cell(3, 1)).isCloseTo(Math.exp(-2000.0 / 98), withinPercentage(1e-10));
  }

  @Test
  void sumsNeitherOverflowNorGrowStrayDigits() {
    assertThat(cell(4, 0)).isEqualTo(4000000000.25);
    assertThat(cell(5, 0)).hasToString("20.29");
  }

  @Test
  void integerDivisionRoundsAsInSpark() {
    assertThat(answers.get(6).rows()).containsExactly(List.of(1L, 1L, 1L), List.of(-1L, -1L, -2L));
  }

  @Test
  void integersOutgrowTheirType() {
    BigInteger most = BigInteger.valueOf(Long.MAX_VALUE);
    BigInteger least = BigInteger.valueOf(Long.MIN_VALUE);
    assertThat(answers.get(7).rows().get(0))
        .containsExactly(
            most.pow(2).shiftLeft(1).add(least.pow(2)), most.shiftLeft(1).subtract(least));
  }

  @Test
  void decimalTextIsTakenAsWritten() {
    assertThat(cell(8, 0)).isEqualTo(29L);
  }
}
