package io.twofold.datasets.reveal;

import static org.assertj.core.api.Assertions.assertThat;

import io.twofold.datasets.ResultWriter;
import io.twofold.datasets.TestSpark;
import io.twofold.spark.format.Encoding;
import io.twofold.spark.format.Flag;
import io.twofold.spark.format.ResultColumn;
import java.nio.file.Path;
import java.util.List;
import org.assertj.core.data.Percentage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Against the cases in which a tail has a closed form. */
class PValueTest {
  private static double p(double f, double df1, double df2) {
    return PValue.of(List.of(f, df1, df2));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 1e-20, 0.3, 1, 4, 50, 600})
  void keepsNineDigitsFarIntoEitherTail(double f) {
    Percentage nineDigits = Percentage.withPercentage(1e-7);
    assertThat(p(f, 1, 1)).isCloseTo(2 * Math.atan2(1, Math.sqrt(f)) / Math.PI, nineDigits);
    assertThat(p(f, 2, Double.POSITIVE_INFINITY)).isCloseTo(Math.exp(-f), nineDigits);
    for (double df2 : new double[] {1, 7.5, 200, 1e6}) {
      assertThat(p(f, 2, df2)).isCloseTo(Math.exp(-df2 / 2 * Math.log1p(2 * f / df2)), nineDigits);
    }
  }

  @Test
  void isNanWhereTheStatisticIs() {
    assertThat(p(Double.NaN, 1, Double.NaN)).isNaN();
    assertThat(p(Double.NaN, 1, 2)).isNaN();
  }

  @Test
  void isDerivedAtReveal(@TempDir Path root) {
    ResultWriter writer = new ResultWriter(2);
    Encoding whole = Encoding.number(0, 0);
    List<ResultColumn> parts =
        List.of(
            writer.part("f", "DOUBLE", whole, 0, 3, 0),
            writer.part("df1", "DOUBLE", whole, 0, 2, 0),
            writer.part("df2", "DOUBLE", whole, 0, 2, 0));
    writer.add(writer.group("p", "DOUBLE", parts, 0, Flag.NULL)).write(root, "a");
    List<List<Object>> rows =
        Reveal.answers(TestSpark.STORAGE, root + "/1", root + "/2").get(0).rows();
    assertThat((Double) rows.get(0).get(0)).isCloseTo(0.25, Percentage.withPercentage(1e-10));
    assertThat(rows.get(1).get(0)).isNull();
  }
}
