package io.twofold.cli.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.twofold.datasets.reveal.Answer;
import io.twofold.protocols.Refusal;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An owner's --min-group 5, against plain Spark with the rule written out. */
class MinGroupTest {
  @RegisterExtension static final Stage STAGE = new Stage();

  private static Study study;

  /** Wards 0 and 1 have 10 rows each, and the nine others one or two. */
  @BeforeAll
  static void share() {
    String rows =
        "SELECT id, int(if(id < 20, id % 2, 2 + id % 9)) AS ward, id * id AS pay, id % 5 = 0 AS rare FROM range(32)";
    study =
        STAGE
            .study()
            .interpreted()
            .table("t", rows, table -> table.publicColumns("id").minGroup(5))
            .table(
                "open",
                "SELECT id, id % 3 AS k FROM range(30)",
                table -> table.publicColumns("id", "k"));
  }

  @Test
  void smallGroupsAreLeftOutAndTheAnalystIsTold() {
    assertWithheld(
        "SELECT ward, count(*) AS n, sum(pay) AS s FROM t GROUP BY ward",
        "SELECT ward, count(*) AS n, sum(pay) AS s FROM t GROUP BY ward HAVING n >= 5",
        "SELECT DISTINCT ward FROM t",
        "SELECT * FROM VALUES (0), (1) v(ward)",
        "SELECT id div 10 AS g, max(id) AS m FROM t GROUP BY 1",
        "SELECT id div 10 AS g, max(id) AS m FROM t GROUP BY 1 HAVING count(*) >= 5",
        "SELECT count(*) AS n, avg(pay) AS a FROM t WHERE pay < 10",
        "SELECT NULL AS n, NULL AS a");
  }

  @Test
  void narrowingInsideAnAggregateIsSeen() {
    assertWithheld(
        """
        SELECT sum(CASE WHEN id = 7 THEN pay ELSE 0 END) AS a, sum(pay) FILTER (WHERE ward = 3) AS b,
          sum(pay * int(id = 7)) AS c, count_if(pay = 49) AS d, max(if(id = 7, pay, -1)) AS e,
          sum(CASE WHEN pay = 49 THEN 1 ELSE 0 END) AS f, avg(coalesce(if(id < 4, pay, NULL), 3)) AS g,
          sum(nvl2(nullif(id = 7, false), pay, 0)) AS h, sum(CASE WHEN rare THEN pay ELSE 0 END) AS shown FROM t""",
        "SELECT NULL a, NULL b, NULL c, NULL d, NULL e, NULL f, NULL g, NULL h, sum(if(rare, pay, 0)) shown FROM t",
        "SELECT sec_ttest(pay, id < 2) a, sec_anova(pay, ward) b, sec_ols(pay, id = 7) c, sec_ttest(pay, rare) IS NULL d FROM t",
        "SELECT NULL a, NULL b, NULL c, false d",
        """
        SELECT sum(pay * w) a, sum(pay * (1 - if(id = 7, 0, 1))) b, regr_intercept(pay, int(id <> 7)) c,
          sum(pay * (1 - int(rare))) shown FROM t JOIN (SELECT id, if(id = 7, 1, 0) w FROM range(32)) USING (id)""",
        "SELECT NULL a, NULL b, NULL c, sum(if(rare, 0, pay)) shown FROM t");
  }

  @Test
  void repeatingOrPaddingRowsDoesNotMakeAGroupLarge() {
    assertWithheld(
        "SELECT sum(pay) AS s FROM t JOIN open ON t.id = open.k WHERE t.id = 2",
        "SELECT NULL AS s",
        "SELECT sum(pay) AS s FROM t JOIN open ON t.id % 3 = open.k",
        "SELECT sum(pay) AS s FROM t JOIN open ON t.id % 3 = open.k",
        "SELECT sum(pay) AS s FROM (SELECT pay FROM t WHERE id = 7 UNION ALL SELECT 0 FROM open)",
        "SELECT NULL AS s",
        "SELECT sum(pay) AS s FROM ("
            + String.join(" UNION ALL ", Collections.nCopies(5, "SELECT pay FROM t WHERE id = 7"))
            + ")",
        "SELECT NULL AS s",
        "SELECT sum(coalesce(pay, 0)) AS s, count(*) AS n FROM open LEFT JOIN t ON t.id = open.id AND t.pay = 49",
        "SELECT NULL AS s, NULL AS n");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT pay FROM t",
        "SELECT id FROM t WHERE rare LIMIT 1",
        "SELECT (SELECT pay FROM t WHERE id = 7)",
        "SELECT avg(if(a.id = 7, a.pay, b.pay)) FROM t a JOIN t b ON a.id = 7 OR b.id = 7",
        "SELECT id FROM open LEFT SEMI JOIN t ON t.id = open.id AND rare",
        "SELECT pay - (SELECT avg(pay) FROM t) FROM t"
      })
  void rowLevelOutputIsRefused(String query) {
    assertThatThrownBy(() -> study.plan(query))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining("--min-group 5");
  }

  /** Takes pairs of a query and of what plain Spark must run to give the same. */
  private static void assertWithheld(String... pairs) {
    List<Answer> answers =
        study.run(
            IntStream.range(0, pairs.length / 2)
                .mapToObj(i -> pairs[2 * i])
                .toArray(String[]::new));
    for (int i = 0; i < answers.size(); i++) {
      assertThat(Oracle.difference(answers.get(i), study.plain().sql(pairs[2 * i + 1])))
          .as(pairs[2 * i])
          .isEmpty();
      assertThat(answers.get(i).notices())
          .singleElement()
          .asString()
          .startsWith("Small groups are withheld");
    }
  }
}
