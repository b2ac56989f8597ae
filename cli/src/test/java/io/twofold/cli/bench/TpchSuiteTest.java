package io.twofold.cli.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TpchSuiteTest {
  @Test
  void eachQueryIsOneStatementInSparksDialect() {
    assertThat(IntStream.rangeClosed(1, Tpch.QUERIES).mapToObj(Tpch::text))
        .allSatisfy(
            text ->
                assertThat(text).matches("(?s)(SELECT|WITH).*").doesNotContain(";", "decimal '"));
  }

  @Test
  void onlyTheTablesThatAreReadAreMade() {
    assertThat(Tpch.suite(1, List.of(13, 14)).tables())
        .extracting(Suite.Table::name)
        .containsExactlyInAnyOrder("customer", "orders", "lineitem", "part");
  }
}
