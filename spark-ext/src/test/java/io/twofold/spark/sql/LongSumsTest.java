package io.twofold.spark.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.twofold.protocols.Party;
import io.twofold.spark.physical.Step;
import io.twofold.spark.triples.Dealing;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Sums over a table that is long enough to be summed in runs. Its last run is short. */
@Tag("long")
class LongSumsTest {
  @RegisterExtension static final Stage STAGE = new Stage();
  private static final String SQUARES =
      "SELECT sum(a * a), sum(a * b), sum(b * b), sum(b * c), sum(c * c), sum(c * d), sum(d * d), sum(top * top), sum(top * bottom) FROM t";
  private static Study study;

  /** Nearly every row of top and bottom is at a bound, so that a run's sum is at its own. */
  @BeforeAll
  static void share() {
    study =
        STAGE
            .study()
            .table(
                "t",
                """
    SELECT pmod(hash(id, 1), 2001) - 1000 AS a, pmod(hash(id, 2), 70000L) AS b,
      IF(id % 7 = 0, NULL, pmod(hash(id, 3), 90)) AS c, -pmod(hash(id, 4), 999) AS d,
      IF(id = 0, 0, 1000) AS top, IF(id = 1, 0, -1000) AS bottom, id % 3 AS k
    FROM range(400003)
    """,
                table -> table);
  }

  private static void assertInRuns(String query) {
    assertThat(study.plan(query).steps()).as(query).extracting(Step::name).contains("SecureSum");
  }

  @Test
  void runsGiveWhatPlainSparkGives() {
    String[] queries = {
      SQUARES,
      SQUARES + " WHERE a > -900",
      "SELECT k, count(*), count(c), sum(a), sum(b), sum(c), sum(d), sum(top), sum(bottom), variance(a) FROM t GROUP BY k"
    };
    Stream.of(queries).forEach(LongSumsTest::assertInRuns);
    study.assertLikeSpark(queries);
  }

  @Test
  void aShortTableIsSummedInOneStage() {
    Study small = STAGE.study().table("t", "SELECT id AS a FROM range(5000)", table -> table);
    assertThat(small.plan("SELECT sum(a * a) FROM t").steps())
        .extracting(Step::name)
        .doesNotContain("SecureSum");
  }

  @Test
  void runsAreRightOnAGeneralStock() {
    assertInRuns(SQUARES);
    Dealing.stock(
        study.plain(),
        400 << 20,
        study.path(Party.ONE, "triples"),
        study.path(Party.TWO, "triples"));
    assertThat(study.differenceUndealt(SQUARES)).isEmpty();
  }
}
