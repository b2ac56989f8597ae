package io.twofold.cli.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.twofold.protocols.Party;
import io.twofold.protocols.Profile;
import io.twofold.protocols.Refusal;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What cannot run securely and rightly is refused while it is planned, by name. */
class RefusalTest {
  @RegisterExtension static final Stage STAGE = new Stage();

  private static Study study;

  @BeforeAll
  static void share() {
    study =
        STAGE
            .study()
            .table(
                "t",
                "SELECT id, id * 100000 AS x, id / 7 AS y, concat('n', id) AS name, id % 100 AS k FROM range(5000)",
                table -> table.publicColumns("id"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          SELECT hash(x) FROM t                                     | hash(x) cannot run on secret values
          SELECT count(*) FROM t WHERE name LIKE 'n1%'              | LIKE
          SELECT count(*) FROM t WHERE name < 'n1'                  | --category
          SELECT max(name) FROM t                                   | --category
          SELECT collect_list(x) FROM t                             | collect_list(x)
          SELECT name, count(*) FROM t GROUP BY name                | --category
          SELECT k, k + 1, count(*) FROM t GROUP BY 1, 2            | the limits are 4096
          SELECT count(DISTINCT x) FROM t                           | public list
          SELECT x FROM t ORDER BY x                                | a whole table
          SELECT id, sum(x) s FROM t GROUP BY id ORDER BY s         | 5000 groups
          SELECT count(*) FROM t a JOIN t b ON a.x = b.x            | --pseudonym
          SELECT rank() OVER (ORDER BY x) FROM t                    | window function
          SELECT id, sum(x) FROM t GROUP BY ROLLUP(id)              | ROLLUP
          SELECT x FROM t INTERSECT SELECT k FROM t                 | INTERSECT
          SELECT count(*) FROM t WHERE k NOT IN (SELECT x FROM t)   | subquery
          SELECT (SELECT x FROM t)                                  | several rows
          SELECT x * rand() FROM t                                  | would not be the same at both parties
          SELECT sum(x), current_date() FROM t                      | would not be the same at both parties
          SELECT sum(x) FROM t WHERE id * 9223372036854775807 > 0   | Arithmetic on public values failed
          SELECT sec_ttest(y, k > 50).p < 0.05 FROM t               | derived at reveal
          SELECT sec_anova(y, name) FROM t                          | --category
          SELECT sec_div(x) FROM t                                  | Wrong use of sec_div
          SELECT sum(z) FROM t                                      | cannot be resolved
          SELECT sum(x) FROM other                                  | The share tables are: t.
          SELEC 1                                                   | Syntax error
          INSERT OVERWRITE DIRECTORY 'o' USING csv SELECT id FROM t | does not run statements
          CREATE TABLE copy USING parquet AS SELECT * FROM t        | does not run statements
          SELECT TRANSFORM(id) USING 'cat' AS v FROM range(1)       | TRANSFORM
          EXECUTE IMMEDIATE 'SELECT 1'                              | does not run statements
          SELECT count(*) FROM t GROUP BY tinyint(k) + 28Y          | public list
          SET a=twofold; SET spark.${a}.profile=paper               | Twofold's own settings
          SET spark.twofold.profile=paper                           | Twofold's own settings
          """)
  void namesTheCause(String query, String cause) {
    assertThatThrownBy(() -> study.plan(query))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining(cause);
  }

  @Test
  void aQueryTooDeepToPlanIsRefused() {
    assertThatThrownBy(
            () ->
                study.plan(
                    "SELECT " + "abs(".repeat(20_000) + "x" + ")".repeat(20_000) + " FROM t"))
        .isInstanceOf(Refusal.class);
  }

  @Test
  void thePaperProfileNeedsTheOwnersConsent() {
    assertThatThrownBy(() -> study.run(Profile.PAPER, "SELECT sum(ln(x)) FROM t"))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining("--allow-paper");
  }

  @Test
  void noActionReadsAShareTableInTheClear(@TempDir Path folder) {
    Dataset<Row> table = study.session(Party.ONE, "actions", Profile.SEALED).table("t");
    List<Runnable> actions =
        List.of(
            table::collectAsList,
            table::show,
            table::count,
            () -> table.javaRDD().count(),
            () -> table.write().parquet(folder.resolve("copy").toString()),
            () -> table.select("x").cache().count());
    for (Runnable action : actions) {
      assertThatThrownBy(action::run).hasMessageContaining("Twofold.save");
    }
    assertThat(folder).isEmptyDirectory();
  }
}
