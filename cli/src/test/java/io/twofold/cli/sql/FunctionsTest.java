package io.twofold.cli.sql;

import io.twofold.spark.engine.Script;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.twofold.datasets.reveal.Answer;
import io.twofold.datasets.share.SharingOptions;
import io.twofold.protocols.Party;
import io.twofold.protocols.Profile;
import io.twofold.spark.engine.Statement;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.inference.ChiSquareTest;
import org.apache.commons.math3.stat.inference.OneWayAnova;
import org.apache.commons.math3.stat.inference.TTest;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Each function by its SQL name; the protocols module tests their accuracy over whole domains. */
class FunctionsTest {
  @RegisterExtension static final Stage STAGE = new Stage();

  private static Study study;

  @BeforeAll
  static void share() {
    study =
        STAGE
            .study()
            .interpreted()
            .table(
                "e",
                """
                SELECT id, double(x) AS x, double(y) AS y, n FROM VALUES
                  (1, '0', '0', 0L), (2, '-2', '3', -7L), (3, '0.375', '-0.5', 9007199254740993L), (4, NULL, '1', 5L),
                  (5, 'NaN', '2', NULL), (6, 'Infinity', '-1', 300L), (7, '-Infinity', '2.5', -129L),
                  (8, '800', '150', 1L), (9, '-1', 'Infinity', 2L), (10, '2.5', NULL, 3L) v(id, x, y, n)""",
                table -> table.publicColumns("id").allowPaper())
            .table(
                "s",
                """
                SELECT id, (pmod(hash(id), 400) + 1) / 8 AS x, pmod(hash(id, 1), 100) / 4 + id % 3 AS y, id % 2 = 0 AS flag,
                  elt(int(id % 3) + 1, 'a', 'b', 'c') AS arm, elt(int(pmod(hash(id, 2), 2)) + 1, 'p', 'q') AS site
                FROM range(60)""",
                table -> table.publicColumns("id", "site").categories("arm"));
  }

  private static String[] ofEdges(String... lists) {
    return Stream.of(lists).map(list -> "SELECT id, " + list + " FROM e").toArray(String[]::new);
  }

  @Test
  void sparksOwnFunctionsKeepTheirEdges() {
    study.assertLikeSpark(
        ofEdges(
            "pow(x, y), pow(x, 3), cbrt(x), log(y, x), log2(x), log10(x), log1p(x), expm1(x), exp(x), hypot(x, y)",
            "sin(x), cos(x), tan(x), cot(x), sec(x), csc(x), degrees(x), radians(x), sinh(x), cosh(x), tanh(x)",
            "asin(x), acos(x), atan(x), atan2(x, y)",
            "abs(x), sign(x), least(x, y), greatest(x, y, 1), floor(x), ceil(x), round(x, 2), x % y, n div 2, n % 4, pmod(n, 4)",
            "int(x), tinyint(n), float(x), cast(x AS DECIMAL(4, 2)), boolean(n), isnan(x), nanvl(x, y), x < y, x = y",
            "sec_linear(x, 2, y, -1, 0.5), sec_mul(x, y, x), sec_div(x, y), sec_compare(x, y), sec_exp(y), sec_exp(y, 2),"
                + " sec_log(x), sec_log(x, 10), sec_pow(x, 2, y, -1), sec_sin(x), sec_cos(x)"));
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
  void aggregatesCarryNanAndInfinity() {
    study.assertLikeSpark(
        "SELECT id div 2, sum(x), avg(y), stddev(x), min(x), max(x), median(y) FROM e GROUP BY 1",
        "SELECT sum(ln(x)), avg(sqrt(x)) FROM e WHERE x > 0 AND x < 1000");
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
  void regressionFunctionsAndProducts() {
    study.assertLikeSpark(
        "SELECT arm, regr_count(y, x), regr_avgx(y, x), regr_avgy(y, x), regr_sxx(y, x), regr_syy(y, x), regr_sxy(y, x),"
            + " regr_slope(y, x), regr_intercept(y, x), regr_r2(y, x), min(site) FROM s GROUP BY arm");
    Answer answer =
        study
            .run(
                "SELECT sec_product(x - 20.0625) p, sec_geomean(x) g, sec_ols(y, x).coef[1] b, sec_ols(y, x, 2 * x) singular FROM s")
            .get(0);
    String plain =
        "SELECT reduce(collect_list(x - 20.0625), 1D, (a, b) -> a * b) p, exp(avg(ln(x))) g, regr_slope(y, x) b, NULL singular FROM s";
    assertThat(Oracle.difference(answer, study.plain().sql(plain))).isEmpty();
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
