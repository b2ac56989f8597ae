package io.twofold.spark.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.twofold.datasets.reveal.Answer;
import io.twofold.datasets.share.SharingOptions;
import io.twofold.protocols.Party;
import io.twofold.protocols.Profile;
import io.twofold.spark.engine.Script;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.inference.ChiSquareTest;
import org.apache.commons.math3.stat.inference.OneWayAnova;
import org.apache.commons.math3.stat.inference.TTest;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * What functions.sql cannot say: other oracles, the paper profile, and the cost of a conversion.
 */
class FunctionsTest {
  @RegisterExtension static final Stage STAGE = new Stage();

  private static Study study;

  @BeforeAll
  static void share() {
    study = SqlFile.named("tables/edges.sql").share(STAGE);
  }

  @Test
  void tiesOnBinaryDoublesFallAsInSpark() {
    STAGE
        .study()
        .interpreted()
        .table(
            "b",
            "SELECT id, id / 10 AS x, double(id) AS y, if(id = 1, 0.9999999999999999, 1e17) AS z FROM range(10)",
            table -> table.publicColumns("id"))
        .csv("c", "id,x\n1,0.1\n3,0.3\n", SharingOptions.DEFAULT.withPublic("id"))
        .assertLikeSpark(
            "SELECT id, y / 10 >= 0.1, x * 10 >= 3, floor(x * 10), x = 0.3, z * 1 < 1, floor(z * 1) FROM b",
            "SELECT count_if(x > 0.85) / count(*) >= 0.1, avg(if(x > 0.85, 1, 0)) >= 0.1 FROM b",
            "SELECT count(*) FROM (SELECT x FROM b UNION ALL SELECT x FROM c) WHERE x = 0.1",
            "SELECT count_if(b.x = c.x) FROM b JOIN c USING (id)");
  }

  @Test
  void groupsAndLimitsStaySealedUnderThePaperProfile() {
    String query = "SELECT n = 1, count(*), count(DISTINCT y = ln(2)) FROM e GROUP BY 1 LIMIT 2";
    Function<Profile, String> digest =
        profile ->
            Script.prepare(study.session(Party.ONE, "plan", profile), List.of(query))
                .get(0)
                .plan()
                .digest();
    assertThat(digest.apply(Profile.PAPER)).isEqualTo(digest.apply(Profile.SEALED));
  }

  @Test
  void thePaperProfileIsRightAndSaysWhatItLeaks() {
    String query = "SELECT id, x / y, ln(x), x < y, sqrt(x) * y / pow(n, 3) FROM e";
    Answer answer = study.run(Profile.PAPER, query).get(0);
    assertThat(Oracle.difference(answer, study.plain().sql(query))).isEmpty();
    assertThat(answer.notices()).containsExactly(Profile.PAPER_NOTICE);
  }

  @Test
  void aColumnIsConvertedOnceHoweverOftenItIsUsed() {
    long once = study.plan("SELECT sum(sqrt(x) * y) FROM s").steps().get(0).bytes();
    long often =
        study.plan("SELECT sum(sqrt(x) * y / pow(x, 3.5) * cbrt(x)) FROM s").steps().get(0).bytes();
    long twoColumns = study.plan("SELECT sum(sqrt(x) * sqrt(y)) FROM s").steps().get(0).bytes();
    assertThat(often).isLessThan(twoColumns + (twoColumns - once));
  }

  @Test
  void testsAgreeWithCommonsMath() {
    List<Object> row =
        study
            .rows("SELECT sec_ttest(y, flag), sec_anova(y, arm), sec_chisq(arm, site) FROM s")
            .get(0);
    double[] flagged = values("flag");
    double[] others = values("NOT flag");
    List<double[]> arms =
        Stream.of("a", "b", "c").map(arm -> values("arm = '" + arm + "'")).toList();
    long[][] counts =
        Stream.of("a", "b", "c")
            .map(
                arm ->
                    Stream.of("p", "q")
                        .mapToLong(
                            site ->
                                values("arm = '%s' AND site = '%s'".formatted(arm, site)).length)
                        .toArray())
            .toArray(long[][]::new);

    assertTest(row.get(0), new TTest().t(flagged, others), new TTest().tTest(flagged, others));
    assertTest(
        row.get(1), new OneWayAnova().anovaFValue(arms), new OneWayAnova().anovaPValue(arms));
    assertTest(
        row.get(2),
        new ChiSquareTest().chiSquare(counts),
        new ChiSquareTest().chiSquareTest(counts));
  }

  private static void assertTest(Object struct, double statistic, double p) {
    List<?> fields = (List<?>) struct;
    assertThat((Double) fields.get(0)).isCloseTo(statistic, withinPercentage(1e-9));
    assertThat((Double) fields.get(fields.size() - 1)).isCloseTo(p, withinPercentage(1e-6));
  }

  private static double[] values(String condition) {
    return study.plain().sql("SELECT y FROM s WHERE " + condition).collectAsList().stream()
        .mapToDouble(row -> row.getDouble(0))
        .toArray();
  }

  @Test
  void secureFunctionsAreListedAndDescribed() {
    List<Answer> answers = study.run("SHOW FUNCTIONS LIKE 'sec_*'; DESCRIBE FUNCTION sec_compare");
    assertThat(answers.get(0).rows().toString())
        .contains("sec_linear", "sec_mul", "sec_pow", "sec_geomean", "sec_ols", "sec_chisq");
    assertThat(answers.get(1).rows().toString()).contains("-1 if x < y");
  }
}
