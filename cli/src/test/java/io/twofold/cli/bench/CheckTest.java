package io.twofold.cli.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.twofold.protocols.Failure;
import java.math.BigDecimal;
import java.util.Collections;
import java.util.List;
import org.apache.spark.sql.RowFactory;
import org.junit.jupiter.api.Test;

class CheckTest {
  private static double error(Workload workload, Object ours, Object plain) {
    return Check.ROWS.worstError(
        workload, List.of(Collections.singletonList(ours)), List.of(RowFactory.create(plain)));
  }

  @Test
  void anErrorIsRelativeButNearAZeroCrossing() {
    assertThat(error(Workload.DIV, 1.0000000000005e-3, 1e-3)).isCloseTo(5e-13, withinPercentage(1));
    assertThat(error(Workload.LN, 1.0000000000005e-3, 1e-3)).isCloseTo(5e-16, withinPercentage(1));
    assertThat(error(Workload.Q6, new BigDecimal("1.50"), new BigDecimal("1.5"))).isZero();
  }

  @Test
  void aWrongAnswerGetsNoTime() {
    Object[][] wrong = {
      {1 + 2e-12, 1.0},
      {Double.NaN, 1.0},
      {null, 1.0},
      {true, false},
      {10_000_000_000_000_001L, 10_000_000_000_000_000L},
      {new BigDecimal("1.00000000000000001"), BigDecimal.ONE}
    };
    for (Object[] pair : wrong) {
      assertThatThrownBy(() -> error(Workload.MUL, pair[0], pair[1])).isInstanceOf(Failure.class);
    }
    assertThatThrownBy(
            () -> Check.TOTAL.worstError(Workload.Q1, List.of(), List.of(RowFactory.create(1L))))
        .isInstanceOf(Failure.class);
  }
}
