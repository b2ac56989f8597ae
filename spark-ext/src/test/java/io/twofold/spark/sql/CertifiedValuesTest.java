package io.twofold.spark.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.twofold.datasets.share.SharingOptions;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * NIST's reference sets through SQL, against their certified values. It prints the digits reached.
 */
@Tag("long")
class CertifiedValuesTest {
  @RegisterExtension static final Stage STAGE = new Stage();

  private static final Path SETS = Path.of(System.getProperty("twofold.referenceData", ""), "nist");
  private static final String FIFTH_DEGREE = "x, pow(x, 2), pow(x, 3), pow(x, 4), pow(x, 5)";

  private static final Map<String, String> CERTIFIED = new HashMap<>();

  private final Study study = STAGE.study();

  @BeforeAll
  static void readCertified() throws IOException {
    assumeTrue(Files.isDirectory(SETS), "the reference data is absent");
    Files.readAllLines(SETS.resolve("certified.csv")).stream()
        .skip(1)
        .map(line -> line.split(","))
        .forEach(cells -> CERTIFIED.put(cells[0] + "/" + cells[1], cells[2]));
  }

  @Test
  void meansAndStandardDeviations() {
    List<String> sets =
        List.of(
            "Lew",
            "Lottery",
            "Mavro",
            "Michelso",
            "NumAcc1",
            "NumAcc2",
            "NumAcc3",
            "NumAcc4",
            "PiDigits");
    List<List<Object>> rows =
        run(sets, set -> "SELECT avg(y), stddev(y) FROM " + set, SharingOptions.DEFAULT);
    for (int i = 0; i < sets.size(); i++) {
      String set = sets.get(i);
      Row spark = study.plain().sql("SELECT avg(y), stddev(y) FROM " + set).first();
      check(set, "mean", List.of("mean"), rows.get(i).subList(0, 1));
      check(set, "sd", List.of("sd"), rows.get(i).subList(1, 2));
      System.out.printf(
          Locale.ROOT,
          "%s, plain Spark: mean %.1f, sd %.1f%n",
          set,
          digits(set, "mean", spark.get(0)),
          digits(set, "sd", spark.get(1)));
    }
  }

  @Test
  void regressions() {
    Map<String, String> designs =
        new TreeMap<>(
            Map.of(
                "Norris",
                "x",
                "Pontius",
                "x, x * x",
                "Longley",
                "x1, x2, x3, x4, x5, x6",
                "Wampler1",
                FIFTH_DEGREE,
                "Wampler2",
                FIFTH_DEGREE));
    List<String> sets = List.copyOf(designs.keySet());
    List<List<Object>> rows =
        run(
            sets,
            set -> "SELECT sec_ols(y, %s) FROM %s".formatted(designs.get(set), set),
            SharingOptions.DEFAULT);
    for (int i = 0; i < sets.size(); i++) {
      List<?> fit = (List<?>) rows.get(i).get(0);
      List<?> coefficients = (List<?>) fit.get(0);
      List<String> names = IntStream.range(0, coefficients.size()).mapToObj(b -> "B" + b).toList();
      check(sets.get(i), "coefficients", names, coefficients);
      check(
          sets.get(i),
          "standard errors",
          names.stream().map(name -> name + "_sd").toList(),
          (List<?>) fit.get(1));
    }
    Row spark =
        study.plain().sql("SELECT regr_intercept(y, x), regr_slope(y, x) FROM Norris").first();
    System.out.printf(
        Locale.ROOT,
        "Norris, plain Spark: coefficients %.1f%n",
        Math.min(digits("Norris", "B0", spark.get(0)), digits("Norris", "B1", spark.get(1))));
  }

  @Test
  void analysesOfVariance() throws IOException {
    List<String> sets = List.of("AtmWtAg", "SiRstv", "SmLs01", "SmLs04", "SmLs07");
    Map<String, String[]> headers = new HashMap<>();
    for (String set : sets) {
      headers.put(set, Files.readAllLines(SETS.resolve(set + ".csv")).get(0).split(","));
    }
    List<List<Object>> rows =
        run(
            sets,
            set ->
                "SELECT sec_anova(%s, %s).f FROM %s"
                    .formatted(headers.get(set)[1], headers.get(set)[0], set),
            SharingOptions.DEFAULT);
    for (int i = 0; i < sets.size(); i++) {
      String set = sets.get(i);
      check(set, "F", List.of("f"), rows.get(i));
      String plain =
          """
          SELECT (sum(n) * (SELECT var_pop(%2$s) FROM %3$s) - sum(n * v)) / (count(*) - 1) / (sum(n * v) / (sum(n) - count(*)))
          FROM (SELECT count(*) AS n, var_pop(%2$s) AS v FROM %3$s GROUP BY %1$s)"""
              .formatted(headers.get(set)[0], headers.get(set)[1], set);
      System.out.printf(
          Locale.ROOT,
          "%s, plain Spark: F %.1f%n",
          set,
          digits(set, "f", study.plain().sql(plain).first().get(0)));
    }
  }

  private List<List<Object>> run(
      List<String> sets, UnaryOperator<String> query, SharingOptions options) {
    sets.forEach(set -> study.csv(set, SETS.resolve(set + ".csv"), options));
    return study.run(sets.stream().map(query).toArray(String[]::new)).stream()
        .map(answer -> answer.rows().get(0))
        .toList();
  }

  private static void check(String set, String what, List<String> statistics, List<?> values) {
    double worst =
        IntStream.range(0, values.size())
            .mapToDouble(i -> digits(set, statistics.get(i), values.get(i)))
            .min()
            .orElseThrow();
    System.out.printf(Locale.ROOT, "%s, Twofold: %s %.1f%n", set, what, worst);
    assertThat(worst).as("correct digits of %s in %s", what, set).isGreaterThanOrEqualTo(13);
  }

  /** NIST's log relative error, up to the 15 digits that are certified; absolute against a zero. */
  private static double digits(String set, String statistic, Object value) {
    BigDecimal certified = new BigDecimal(CERTIFIED.get(set + "/" + statistic));
    double error = new BigDecimal((Double) value).subtract(certified).abs().doubleValue();
    return Math.min(
        15, -Math.log10(certified.signum() == 0 ? error : error / certified.abs().doubleValue()));
  }
}
