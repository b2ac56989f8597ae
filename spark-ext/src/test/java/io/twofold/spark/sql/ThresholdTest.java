package io.twofold.spark.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.twofold.datasets.reveal.Answer;
import io.twofold.datasets.share.SharingOptions;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Equal rows give equal answers where an inexact value is next to zero. */
class ThresholdTest {
  @RegisterExtension static final Stage STAGE = new Stage();

  private static final int COPIES = 200;

  private static List<Answer> answers;

  @BeforeAll
  static void run() {
    SharingOptions flags = SharingOptions.DEFAULT.withPublic("id");
    answers =
        STAGE
            .study()
            .csv("z", table("41.0", "44.0"), flags)
            .csv("t", table("21.0", "22.25", "22.375"), flags)
            .csv("angles", "id,x\n1,90\n2,45\n", flags)
            .run(
                "SELECT id, ln(1 - 1/(1+exp(-x))) FROM z ORDER BY id",
                "SELECT id, sqrt(1 - tanh(x)) FROM t ORDER BY id",
                "SELECT tan(radians(x)) FROM angles ORDER BY id",
                "SELECT stddev_pop(exp(x / 8)) FILTER (WHERE id = 7) FROM z");
  }

  /** Each value on so many rows running. */
  private static String table(String... values) {
    return IntStream.range(0, values.length * COPIES)
        .mapToObj(id -> id + "," + values[id / COPIES] + "\n")
        .collect(Collectors.joining("", "id,x\n", ""));
  }

  /** The one answer of all the rows that hold a value. */
  private static Double answer(int query, int value) {
    List<Object> distinct =
        answers.get(query).rows().subList(value * COPIES, (value + 1) * COPIES).stream()
            .map(row -> row.get(1))
            .distinct()
            .toList();
    assertThat(distinct).hasSize(1);
    return (Double) distinct.get(0);
  }

  @Test
  void aLogarithmIsRightOrNullAsThatOfZeroIs() {
    assertThat(answer(0, 0)).isEqualTo(-41.0);
    assertThat(answer(0, 1)).isNull();
  }

  @Test
  void aRootIsRightOrZero() {
    assertThat(answer(1, 0)).isCloseTo(Math.sqrt(2 / (Math.exp(42) + 1)), withinPercentage(1e-10));
    assertThat(answer(1, 1)).isZero();
    assertThat(answer(1, 2)).isZero();
  }

  @Test
  void aPoleIsAnInfinity() {
    assertThat(answers.get(2).rows())
        .containsExactly(List.of(Double.POSITIVE_INFINITY), List.of(1.0));
  }

  @Test
  void rowsThatAPublicFilterDropsAddNoNoise() {
    assertThat(answers.get(3).rows()).containsExactly(List.of(0.0));
  }
}
