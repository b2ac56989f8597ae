package io.twofold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("long")
class BenchIT {
  @TempDir Path root;

  @Test
  void everyWorkloadIsCheckedAndHasItsFigures() throws Exception {
    try (Shell shell = new Shell(root, Shell.LAUNCHER)) {
      Outcome outcome =
          shell.twofold("bench --rows 3000 --runs 1 --warm-up 0 --round-trip 4 --format json");
      List<String> names = new ArrayList<>();
      for (String line : outcome.succeeded().lines().toList()) {
        JsonNode score = new ObjectMapper().readTree(line);
        names.add(score.get("name").asText());
        assertThat(score.get("rows").longValue()).isEqualTo(3000);
        // A fit is shown to 34 bits.
        assertThat(score.get("worst_error").doubleValue())
            .isLessThan(score.get("name").asText().equals("logit") ? 1e-9 : 1e-12);
        assertThat(score.get("bytes").longValue()).isGreaterThan(3000);
        assertThat(
                List.of(
                    "seconds",
                    "first_seconds",
                    "dealer_seconds",
                    "plain_spark_seconds",
                    "rounds",
                    "dealer_bytes"))
            .allMatch(field -> score.get(field).doubleValue() > 0);
      }
      assertThat(names)
          .containsExactly(
              "mul", "compare", "div", "exp", "ln", "sqrt", "sin", "stats", "q6", "q1", "sort",
              "join", "group", "logit");
      assertThat(outcome.err()).contains("The broker alone moves");
      assertThat(shell.temporary()).isEmptyDirectory();
    }
  }

  @Test
  void tpchIsOneLineThatHoldsItsQueries() throws Exception {
    try (Shell shell = new Shell(root, Shell.LAUNCHER)) {
      String line =
          shell
              .twofold(
                  "bench --only tpch --scale 0.01 --queries 6,15 --runs 1 --warm-up 0 --format json")
              .succeeded();

      JsonNode score = new ObjectMapper().readTree(line);
      assertThat(line).hasLineCount(1);
      assertThat(score.get("queries").findValuesAsText("name")).containsExactly("q6", "q15");
      assertThat(score.get("bytes").longValue())
          .isEqualTo(
              score.get("queries").findValues("bytes").stream()
                  .mapToLong(JsonNode::longValue)
                  .sum());
    }
  }
}
