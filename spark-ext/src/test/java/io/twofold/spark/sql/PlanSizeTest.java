package io.twofold.spark.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.twofold.datasets.reveal.Answer;
import io.twofold.protocols.Refusal;
import io.twofold.protocols.material.Supply;
import io.twofold.spark.physical.SecurePlan;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a plan's size tells the analyst, and the operator's limits on it. */
class PlanSizeTest {
  @RegisterExtension static final Stage STAGE = new Stage();

  private static Study study;

  @BeforeAll
  static void share() {
    study =
        STAGE
            .study()
            .interpreted()
            .table(
                "t",
                "SELECT id, id * 7 % 100 AS w, id % 50 AS x, id % 3 = 0 AS b FROM range(200)",
                table -> table.publicColumns("id", "w").minGroup(5))
            .table(
                "u",
                "SELECT id, id % 2 AS k, id % 9 AS y FROM range(8000)",
                table -> table.publicColumns("id", "k"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT count(*), sum(x * x), avg(x * w) FROM t WHERE id < %d",
        "SELECT id, max(x) FROM t WHERE id < %d AND b GROUP BY id",
        "SELECT w %% 3, b, sum(x) AS s FROM t WHERE id < %d GROUP BY 1, 2 ORDER BY s",
        "SELECT sum(x * y) FROM t JOIN u USING (id) WHERE u.id < %d",
        "SELECT max(w) FROM t WHERE id = %d AND b",
        "SELECT sum(y) FROM u WHERE y > (SELECT sum(x) FROM t WHERE id < 4 * (%d - 1) GROUP BY id < 0) AND id < 9"
      })
  void underMinGroupAFewRowsMoreOrLessGiveTheSamePlan(String query) {
    List<SecurePlan> plans =
        IntStream.of(1, 2, 4).mapToObj(rows -> study.plan(query.formatted(rows))).toList();
    assertThat(plans)
        .extracting(plan -> plan.demand(Supply.SHAPED))
        .containsOnly(plans.get(0).demand(Supply.SHAPED));
    assertThat(plans).extracting(SecurePlan::columns).containsOnly(plans.get(0).columns());
    assertThat(plans).extracting(PlanSizeTest::sizes).containsOnly(sizes(plans.get(0)));
  }

  private static List<List<Long>> sizes(SecurePlan plan) {
    return plan.steps().stream().map(step -> List.of(step.rows(), step.bytes())).toList();
  }

  @Test
  void aRefusalShowsNeitherAnEmptySelectionNorARowsValue() {
    String query = "SELECT max(string(w)) FROM t WHERE id < %d AND b";
    assertThat(study.plan(query.formatted(0)).steps())
        .hasSameSizeAs(study.plan(query.formatted(1)).steps());
    assertThatThrownBy(
            () ->
                study.plan(
                    "SET spark.sql.ansi.enabled = true; SELECT sum(x) FROM t WHERE id = 7 AND int(w || 'th') > 0"))
        .hasMessageContaining("CAST_INVALID_INPUT")
        .hasMessageNotContaining("49th");
  }

  @Test
  void neitherExplainNorTheCostShowsTheRowsAfterAPublicFilter() {
    String query = "SELECT sum(x * x) FROM t WHERE id < ";
    List<Answer> answers =
        study.run(query + 12, query + 13, query + 14, "EXPLAIN EXTENDED " + query + 13);
    assertThat(answers.subList(0, 3))
        .extracting(answer -> answer.cost().bytes())
        .containsOnly(answers.get(0).cost().bytes());
    assertThat(answers.get(3).rows())
        .extracting(row -> (String) row.get(0))
        .hasSize(study.plan(query + 13).steps().size())
        .anyMatch(
            line -> line.startsWith("SecureAggregate [sum(x * x)") && line.contains("rows=16 "))
        .noneMatch(line -> line.contains("\n") || line.contains("rows=13 "));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT sum(a.y * b.y) FROM u a JOIN u b ON a.id <> b.id",
        "SELECT sum(a.y * b.y) FROM u a LEFT JOIN u b ON a.id < b.id",
        "SELECT count(*) FROM u a, u b",
        "SELECT count(*) FROM u a JOIN u b ON a.k * 0 = b.k * 0 AND a.id = b.id + a.id * a.id",
        "SELECT count(*) FROM u a JOIN u b USING (k) JOIN u c USING (k)"
      })
  void aJoinOfTooManyPairsIsRefusedBeforeItIsMade(String query) {
    assertThatThrownBy(() -> study.plan(query))
        .isInstanceOf(Refusal.class)
        .hasMessageContainingAll("50000000 rows", "--max-rows");
  }

  @Test
  void theOperatorSetsBothLimits() {
    Study limited =
        STAGE
            .study()
            .interpreted()
            .table(
                "u", "SELECT id, id % 9 AS y FROM range(100)", table -> table.publicColumns("id"));
    String lookup = "SELECT sum(a.y * b.y) FROM u a JOIN u b ON a.id div 2 = b.id div 2";
    assertThat(limited.set("maxRows", "200").plan(lookup).steps())
        .anyMatch(step -> step.rows() == 200);
    assertThatThrownBy(() -> limited.set("maxRows", "199").plan(lookup))
        .hasMessageContaining("199 rows");
    assertThatThrownBy(() -> limited.set("maxBytes", "1k").plan("SELECT sum(ln(y)) FROM u"))
        .isInstanceOf(Refusal.class)
        .hasMessageContainingAll("the limit is 1k", "--max-bytes");
  }

  @Test
  void aStatementThatGrowsWhenItIsWrittenOutIsRefused() {
    String columns = "SELECT y + y AS y FROM (".repeat(40) + "SELECT y FROM u" + ")".repeat(40);
    assertThatThrownBy(() -> study.plan(columns))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining("parts");
    String tables =
        IntStream.rangeClosed(1, 40)
            .mapToObj(i -> "w%d AS (TABLE w%d UNION ALL TABLE w%2$d)".formatted(i, i - 1))
            .collect(
                Collectors.joining(
                    ", ", "WITH w0 AS (SELECT y FROM u), ", " SELECT sum(y) FROM w40"));
    assertThatThrownBy(() -> study.plan(tables))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining("more than 4096 tables");
  }
}
