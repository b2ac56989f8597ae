package io.twofold.cli.sql;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.twofold.datasets.share.SharingOptions;
import io.twofold.protocols.Refusal;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Date functions and FLOAT arithmetic by their SQL names, against plain Spark. */
class DatesTest {
  @RegisterExtension static final Stage STAGE = new Stage();

  /** Every pair of these times: month ends, leap days, weeks across years, and around 1970. */
  private static final String PAIRS =
      """
      WITH times AS (SELECT k, timestamp(t) AS t FROM VALUES
        (0, '2024-02-29 04:30:00'), (1, '2024-01-31 10:00:00.5'), (2, '2024-03-01 09:00:00'),
        (3, '2023-02-28 23:59:59.999999'), (4, '1969-12-31 23:59:58.25'), (5, '1970-01-01 00:00:00'),
        (6, '1960-02-29 12:00:01'), (7, '2021-01-03 10:00:00.5'), (8, '2018-12-31 00:00:00'),
        (9, '2000-04-30 04:30:00'), (10, NULL) v(k, t))
      SELECT x.k * 11 + y.k AS id, x.t AS a, y.t AS b, date(x.t) AS d, date(y.t) AS e,
        cast(x.t AS TIMESTAMP_NTZ) AS p, cast(y.t AS TIMESTAMP_NTZ) AS q,
        nullif((y.k - 5) * (x.k + 1), 6) AS n, (unix_micros(x.t) + y.k) / 1e6 AS s
      FROM times x, times y""";

  private static Study study;

  @BeforeAll
  static void share() {
    study = STAGE.study().interpreted().table("t", PAIRS, table -> table.publicColumns("id"));
  }

  private static String[] ofPairs(String... lists) {
    return Stream.of(lists).map(list -> "SELECT id, " + list + " FROM t").toArray(String[]::new);
  }

  private static String each(String template, String names) {
    return Stream.of(names.split(" ")).map(template::formatted).collect(joining(", "));
  }

  @Test
  void staysAndAges() {
    Path file =
        Path.of(System.getProperty("twofold.referenceData")).resolve("../cases/files/stays.csv");
    String query =
        "SELECT avg(timestampdiff(HOUR, adm, dis)), sum(floor(months_between(adm, dob) / 12)) FROM stays";
    assertThat(study.csv("stays", file.normalize(), SharingOptions.DEFAULT).rows(query))
        .containsExactly(List.of(27.0, 107L));
  }

  @Test
  void fieldsAndTruncation() {
    study.assertLikeSpark(
        ofPairs(
            "hour(a), minute(a), second(p), hour(d), weekofyear(d), dayofyear(a), weekday(p), last_day(d), to_date(a),"
                + " date_part('doy', d), "
                + each("extract(%s FROM a)", "YEAROFWEEK WEEK DOW DOW_ISO HOUR SECOND"),
            each(
                    "date_trunc('%s', a)",
                    "YY quarter mon week DD hour minute second millisecond microsecond era")
                + ", date_trunc('month', d), date_trunc('day', p), date_trunc(NULL, a), "
                + each("trunc(d, '%s')", "yyyy QUARTER MM week day")));
  }

  @Test
  void differencesAndSums() {
    String units = "MICROSECOND MILLISECOND SECOND MINUTE HOUR DAY WEEK MONTH QUARTER YEAR";
    study.assertLikeSpark(
        ofPairs(
            each("timestampdiff(%s, a, b)", units)
                + ", datediff(month, d, e), date_diff(HOUR, p, q), timediff(DAY, d, b), months_between(a, b, false),"
                + " cast(months_between(a, b) AS DECIMAL(12, 8)), months_between(d, e), floor(months_between(p, e) / 12)",
            each("timestampadd(%s, n, a)", units + " DAYOFYEAR")
                + ", dateadd(MONTH, 1, p), add_months(d, n), add_months(DATE'2020-01-31', n), add_months(a, -12)",
            "d + INTERVAL 1 MONTH, d - INTERVAL '1-1' YEAR TO MONTH, a + INTERVAL 1 YEAR, p - INTERVAL 13 MONTHS,"
                + " d + INTERVAL 36 HOURS, d - INTERVAL 2 DAYS, a + make_interval(0, 1, 0, 1, 1), d - make_interval(1, 0, 1),"
                + " d + make_interval(0, 0, 0, 0, -1), d + make_ym_interval(n, 1), a + make_dt_interval(n, n, 0, 1.5),"
                + " d + n * INTERVAL 1 MONTH / 2, a + (b - a) / 4, d + if(n > 0, INTERVAL 1 YEAR, INTERVAL 1 MONTH)"));
  }

  @Test
  void intervalsAndCountsFrom1970() {
    study.assertLikeSpark(
        ofPairs(
            "b - a > INTERVAL 29 DAYS, e - d >= INTERVAL 700 HOURS, q - p BETWEEN INTERVAL -1 DAY AND INTERVAL 2 SECONDS,"
                + " abs(b - d) < INTERVAL 5 HOURS, bigint(b - a), int(e - d), cast(b - a AS DECIMAL(18, 3)),"
                + " bigint(cast(b - a AS INTERVAL HOUR)), a + cast(n AS INTERVAL MINUTE),"
                + " extract(YEAR FROM make_ym_interval(0, n)), extract(MONTH FROM make_ym_interval(0, n)), "
                + each("extract(%s FROM b - a)", "DAY HOUR MINUTE SECOND"),
            "unix_timestamp(a), unix_timestamp(d), to_unix_timestamp(p, 'yyyy'), unix_seconds(a), unix_millis(a),"
                + " unix_micros(a), unix_date(d), date_from_unix_date(n), timestamp_seconds(n), timestamp_seconds(s),"
                + " timestamp_seconds(n * 0.25), timestamp_millis(n), timestamp_micros(n), timestamp(s), to_timestamp(n),"
                + " timestamp(unix_micros(a)) > a, bigint(a), int(a), smallint(a), double(a), float(a),"
                + " cast(a AS DECIMAL(12, 2)), int(d), to_timestamp(d), to_timestamp_ntz(a), to_date(a, 'yyyy')"));
    study.assertLikeSpark(
        "SELECT n > 0, extract(SECOND FROM avg(b - a)), int(avg(make_ym_interval(0, n))), bigint(max(b - a)),"
            + " int(sum(make_ym_interval(0, n))) FROM t WHERE id % 3 = 0 GROUP BY 1");
  }

  @Test
  void patternsAreFormattedBySpark() {
    study.assertLikeSpark(
        ofPairs(
            each("date_format(a, \"%s\")", "yyyy-MM EEEE HH yy'Q'Q MMM/E h.a a D dd-E ss XXX")
                + ", date_format(d, 'MM-dd'), date_format(p, 'E HH'), date_format(a, NULL), dayname(d), monthname(a),"
                + " from_unixtime(unix_seconds(a), 'yyyy'), date_format(trunc(d, 'YEAR'), 'yyyy-MM-dd'),"
                + " date_format(a, 'EEE') IN ('Sat', 'Sun')"));
  }

  @Test
  void periodsAreGroupKeys() {
    study.assertLikeSpark(
        Stream.of(
                "hour(a), weekday(d)",
                "trunc(d, 'MM')",
                "date_trunc('quarter', a)",
                "if(n > 0, last_day(d), NULL)",
                "to_date(date_trunc('year', p)) + 1",
                "date_format(a, 'yyyy-MM')",
                "floor(months_between(a, b) / 120)")
            .map(keys -> "SELECT %s, count(*), sum(n) FROM t GROUP BY ALL".formatted(keys))
            .toArray(String[]::new));
  }

  @Test
  void outsideUtcAFunctionIsRightOrRefusedByName() {
    Study berlin =
        STAGE.study().interpreted().table("t", PAIRS, table -> table.publicColumns("id"));
    berlin.configure("spark.sql.session.timeZone", "Europe/Berlin");
    berlin.assertLikeSpark(
        ofPairs(
            "hour(p), weekofyear(p), add_months(d, n), trunc(d, 'MM'), unix_timestamp(a), unix_timestamp(p), bigint(a),"
                + " timestamp_seconds(n), bigint(q - p), p + INTERVAL 1 MONTH, timestampadd(DAY, n, p), dayname(d)"));
    for (String call :
        List.of(
            "hour(a)",
            "weekofyear(a)",
            "timestampdiff(HOUR, a, b)",
            "timestampadd(DAY, 1, a)",
            "months_between(a, b)",
            "date_trunc('month', d)",
            "unix_timestamp(d)",
            "from_unixtime(n * 100000, 'HH')",
            "date_format(a, 'HH')")) {
      assertThatThrownBy(() -> berlin.plan(ofPairs(call)[0]))
          .isInstanceOf(Refusal.class)
          .hasMessageContainingAll(call.substring(0, call.indexOf('(')), "timeZone=UTC");
    }
  }

  @Test
  void whatHasNoListOrCouldOverflowIsRefused() {
    Map.of(
            "date_format(a, 'yyyy-MM-dd HH')", "coarser pattern",
            "date_format(a, 'SSS')", "coarser pattern",
            "trunc(d, if(id = 1, 'MM', 'YY'))", "must be a constant",
            "timestamp_seconds(unix_micros(a))", "end of the type TIMESTAMP",
            "make_ym_interval(n)", "is an interval")
        .forEach(
            (call, words) ->
                assertThatThrownBy(() -> study.plan(ofPairs(call)[0]))
                    .isInstanceOf(Refusal.class)
                    .hasMessageContaining(words));
  }

  @Test
  void eachOperationOnFloatsIsRounded() {
    study
        .table(
            "f",
            """
            SELECT id, float(if(id < 37, (id - 12) / 10, elt(int(id) - 36, 'NaN', '16777216', NULL))) AS f,
              float((id % 7 + 1) / 10) AS g, float(id / 100) AS w, cast(id / 10 AS DECIMAL(3, 1)) AS c
            FROM range(40)""",
            table -> table.publicColumns("id", "w"))
        .assertLikeSpark(
            "SELECT id, f * 10 >= 7, f * 10 = id - 12, floor(f * 10), ceil(f * 10), int(f * 10), round(f * 5), f + g,"
                + " f + 1 - 1 = f, f * g - w, round(f, 1) = f, round(g * 3, 1) >= 0.9, f % g + 0F, pmod(f * 1e-9F, g),"
                + " cast(g * 100 AS DECIMAL(12, 8)), float(c) * 10 >= id, float(c / 3) + g, f * 3e37F, g * 1e-44F,"
                + " g * (w + 0.1F), g / 7 >= 0.1, g = float(0.7), g IN (0.1F + 0.2F, 0.7) FROM f",
            "SELECT round(g * g, 1) * 10, count_if(g * 10 >= 7), sum(g * 10), max(g + w) FROM f GROUP BY 1");
  }
}
