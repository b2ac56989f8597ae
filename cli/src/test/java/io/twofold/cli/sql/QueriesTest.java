package io.twofold.cli.sql;

import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Each kind of query, against plain Spark on small synthetic tables. */
class QueriesTest {
  @RegisterExtension static final Stage STAGE = new Stage();

  private static Study study;

  @BeforeAll
  static void share() {
    study =
        STAGE
            .study()
            .table(
                "t",
                """
                SELECT id, int(id % 4) AS site, int(pmod(hash(id, 1), 80)) AS age,
                  if(id % 7 = 0, NULL, cast(pmod(hash(id, 2), 100000) / 100 - 200 AS DECIMAL(9, 2))) AS cost,
                  if(id % 11 = 0, NULL, pmod(hash(id, 3), 4096) / 16 - 20) AS x,
                  (pmod(hash(id, 4), 1000) + 1) / 8 AS y,
                  if(id % 13 = 0, NULL, id % 3 = 0) AS smoker,
                  if(id % 17 = 0, NULL, elt(int(pmod(hash(id, 5), 3)) + 1, 'north', 'south', 'Süd')) AS region,
                  concat('n', pmod(hash(id, 6), 9)) AS name, concat('n', pmod(hash(id, 7), 9)) AS alias,
                  date_add(DATE'2019-12-01', int(pmod(hash(id, 8), 900))) AS day,
                  timestamp_seconds(1600000000 + pmod(hash(id, 9), 50000000)) AS seen
                FROM range(120)""",
                flags -> flags.publicColumns("id", "site").categories("region"))
            .table(
                "u",
                """
                SELECT id * 2 AS id, pmod(hash(id, 10), 5000) / 4 AS x, elt(int(id % 2) + 1, 'east', 'south') AS region
                FROM range(40, 80)""",
                flags -> flags.publicColumns("id").categories("region"))
            .table(
                "nothing",
                "SELECT id, id * 2 AS x FROM range(0)",
                flags -> flags.publicColumns("id"));
  }

  @Test
  void sumsAndMoments() {
    study.assertLikeSpark(
        "SELECT sum(x * y) FROM t",
        "SELECT count(*), count(x), sum(cost), avg(cost), avg(x), sum(age), sum(site), max(site) FROM t",
        "SELECT site, count(*), avg(x), stddev(x), corr(age, ln(1 + y)), sum(x / (1 + age)) FROM t"
            + " WHERE age >= 18 AND y < 100 GROUP BY site ORDER BY site",
        "SELECT var_pop(x), var_samp(x), stddev_pop(y), covar_pop(x, y), covar_samp(x, y), skewness(x), kurtosis(x) FROM t",
        "SELECT count_if(smoker), bool_and(age < 90), bool_or(age > 90), every(smoker),"
            + " sum(x) FILTER (WHERE smoker), count(*) FILTER (WHERE site = 1) FROM t",
        "SELECT count(*), sum(x), avg(x) FROM t WHERE age > 1000",
        "SELECT site, sum(x) FROM t WHERE site > 1 AND age > 77 GROUP BY site",
        "SELECT count(*), sum(x), max(x) FROM nothing",
        "SELECT id, count(*) FROM nothing GROUP BY id");
  }

  @Test
  void rows() {
    study.assertLikeSpark(
        "SELECT * FROM t",
        "SELECT id, x + y, x - y, x * y, x / y, exp(x / 50), ln(x), sqrt(x), cost / age FROM t WHERE smoker ORDER BY id DESC",
        "SELECT id, x BETWEEN 0 AND 50, x IS NULL OR NOT smoker, age IN (1, 2, 30, NULL), nullif(site, age % 4),"
            + " coalesce(x, y), CASE WHEN age < 20 THEN 'young' WHEN age < 60 THEN region END FROM t ORDER BY site, id",
        "SELECT id FROM t WHERE name = alias OR name IN ('n1', 'other') OR region LIKE 'S%' OR upper(region) = 'NORTH'",
        "SELECT year(day), month(day), day + 30, datediff(day, DATE'2020-01-01'), seen > TIMESTAMP'2021-06-01 12:00:00',"
            + " seen + INTERVAL 2 HOURS, year(seen) FROM t WHERE day < DATE'2021-01-01' + INTERVAL 3 MONTHS",
        "SELECT id, age FROM t WHERE age > 40 ORDER BY id LIMIT 5 OFFSET 2",
        "SELECT id, age FROM t ORDER BY id DESC LIMIT 3",
        "SELECT * FROM nothing");
  }

  @Test
  void secretGroups() {
    study.assertLikeSpark(
        "SELECT region, count(*), avg(x) FROM t GROUP BY region",
        "SELECT site, smoker, floor(age / 10), sum(cost) FROM t WHERE x > 0 GROUP BY ALL ORDER BY 1, 2, 3",
        "SELECT year(day) AS yr, count(*) AS n FROM t GROUP BY 1 HAVING n > 10 ORDER BY yr DESC",
        "SELECT DISTINCT region, smoker FROM t WHERE age < 10",
        "SELECT site, count(DISTINCT region), count(DISTINCT id), sum(DISTINCT age), count(*) FROM t WHERE smoker GROUP BY site",
        "SELECT smoker, count(DISTINCT region) FILTER (WHERE age < 9) FROM t GROUP BY smoker");
  }

  @Test
  void quantiles() {
    study.assertLikeSpark(
        "SELECT min(x), max(x), min(day), max(region), min(cost), max(x / y), min(ln(y)), max(sqrt(x)) FROM t",
        "SELECT site, median(x), percentile(age, array(0.1, 0.25, 1)), min(id) FROM t WHERE smoker GROUP BY site",
        "SELECT region, max(age), percentile_disc(0.25) WITHIN GROUP (ORDER BY age DESC) FROM t GROUP BY region",
        "SELECT site, smoker, min(age) FILTER (WHERE age > 70) FROM t GROUP BY site, smoker");
  }

  @Test
  void secretOrdersAndNesting() {
    study.assertLikeSpark(
        "SELECT region, avg(x) AS m FROM t GROUP BY region ORDER BY m DESC LIMIT 2",
        "SELECT site, floor(age / 20) AS band, count(*) AS n FROM t GROUP BY 1, 2 ORDER BY site DESC, n, band",
        "WITH s AS (SELECT site, sum(x) AS total FROM t GROUP BY site)"
            + " SELECT site, total / (SELECT sum(total) FROM s) FROM s WHERE total > (SELECT min(total) FROM s)",
        "SELECT count(*) FROM t WHERE x > (SELECT avg(x) FROM t)",
        "SELECT count(*) FROM t WHERE region = (SELECT region FROM t GROUP BY 1 ORDER BY sum(y) DESC LIMIT 1)",
        "SELECT id FROM t WHERE smoker AND site IN (SELECT site FROM t GROUP BY site HAVING avg(age) > 39)",
        "SELECT id FROM t WHERE x / y = (SELECT max(x / y) FROM t)",
        "SELECT n, count(*) FROM (SELECT floor(age / 4), count(*) AS n FROM t GROUP BY 1) GROUP BY n ORDER BY n");
  }

  @Test
  void severalOwners() {
    study.assertLikeSpark(
        "SELECT region, count(*), sum(x), max(x) FROM (SELECT region, x FROM t WHERE smoker UNION ALL SELECT region, x FROM u) GROUP BY region",
        "SELECT site, corr(t.x, u.x), count_if(t.region = u.region) FROM t JOIN u USING (id) GROUP BY site",
        "SELECT t.id, u.id, t.age, u.x, u.region FROM t FULL JOIN u ON t.id = u.id",
        "SELECT t.id, u.x FROM t LEFT JOIN u ON t.id = u.id AND u.x > 500",
        "SELECT count(*), count(a.id), sum(b.x) FROM (SELECT * FROM t WHERE smoker) a RIGHT JOIN u b ON a.id = b.id",
        "SELECT count(*) FROM t LEFT ANTI JOIN u ON t.id = u.id AND u.x > t.x * 8",
        "SELECT label, sum(x * weight) FROM t JOIN VALUES (0, 'a', 1.5), (1, 'b', 2), (2, 'a', NULL) v(site, label, weight)"
            + " USING (site) GROUP BY label",
        "SELECT * FROM VALUES (2, 'b'), (1, 'a') ORDER BY 1");
  }
}
