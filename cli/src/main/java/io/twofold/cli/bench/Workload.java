package io.twofold.cli.bench;

import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What is timed. */
public enum Workload {
  MUL("x * y"),
  COMPARE(Synthetic.PAIRS, "SELECT count(*) FROM t WHERE x < y", "x < y"),
  DIV("x / y"),
  EXP("exp(x / 11)"),
  LN("ln(x)"),
  SQRT("sqrt(x)"),
  SIN("sin(x)"),
  STATS(
      Synthetic.PAIRS, "SELECT avg(x), avg(y), variance(x), variance(y), corr(x, y) FROM t", null),
  Q6(
      Synthetic.LINEITEM,
      """
      SELECT sum(l_extendedprice * l_discount) AS revenue
      FROM lineitem
      WHERE l_shipdate >= date '1994-01-01' AND l_shipdate < date '1994-01-01' + interval '1' year
        AND l_discount BETWEEN 0.06 - 0.01 AND 0.06 + 0.01 AND l_quantity < 24
      """,
      null),
  Q1(
      Synthetic.LINEITEM,
      """
      SELECT l_returnflag, l_linestatus, sum(l_quantity) AS sum_qty,
        sum(l_extendedprice) AS sum_base_price,
        sum(l_extendedprice * (1 - l_discount)) AS sum_disc_price,
        sum(l_extendedprice * (1 - l_discount) * (1 + l_tax)) AS sum_charge,
        avg(l_quantity) AS avg_qty, avg(l_extendedprice) AS avg_price,
        avg(l_discount) AS avg_disc, count(*) AS count_order
      FROM lineitem
      WHERE l_shipdate <= date '1998-12-01' - interval '90' day
      GROUP BY l_returnflag, l_linestatus
      ORDER BY l_returnflag, l_linestatus
      """,
      null),
  SORT(Synthetic.KEYED, "SELECT sum(x) FROM (SELECT x FROM a ORDER BY serial OFFSET 1000)", null),
  JOIN(Synthetic.KEYED, "SELECT sum(a.x * b.y) FROM a JOIN b ON a.k = b.k", null),
  GROUP(Synthetic.KEYED, "SELECT max(s) FROM (SELECT sum(x) AS s FROM a GROUP BY k)", null),
  LOGIT(
      Synthetic.STUDY,
      "SELECT f.coef[0], %s FROM (SELECT sec_logit(y, %s) AS f FROM study)"
          .formatted(Synthetic.each("f.coef[%d]"), Synthetic.each("x%d")),
      null),
  /** It has tables and statements of its own, in {@link Tpch}. */
  TPCH(Synthetic.LINEITEM, "", null);

  private final Synthetic table;
  private final String sql;
  private final @Nullable String ofRow;

  Workload(String ofRow) {
    this(Synthetic.PAIRS, "SELECT sum(" + ofRow + ") FROM t", ofRow);
  }

  Workload(Synthetic table, String sql, @Nullable String ofRow) {
    this.table = table;
    this.sql = sql;
    this.ofRow = ofRow;
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  String sql() {
    return sql;
  }

  /**
   * What plain Spark runs. It has no logistic regression, so there it makes one pass, at the secure
   * fit's coefficients: it sums each term's score, relative to the score's own size.
   */
  public String plainSql(String query, List<List<@Nullable Object>> rows) {
    if (this != LOGIT) {
      return query;
    }
    List<@Nullable Object> answer = rows.get(0);
    String predictor =
        IntStream.range(0, answer.size())
            .mapToObj(j -> "double('%s') * %s".formatted(answer.get(j), j == 0 ? "1" : "x" + j))
            .collect(Collectors.joining(" + "));
    return "SELECT sum(r) / sum(abs(r)), %s FROM (SELECT *, y - 1 / (1 + exp(-(%s))) AS r FROM study)"
        .formatted(Synthetic.each("sum(r * x%1$d) / sum(abs(r * x%1$d))"), predictor);
  }

  /** What the plain statement must give: the same answer, or at a fit's maximum no score. */
  public List<List<@Nullable Object>> expectedOfPlain(List<List<@Nullable Object>> answer) {
    return this == LOGIT
        ? List.of(Collections.<@Nullable Object>nCopies(answer.get(0).size(), 0.0))
        : answer;
  }

  /** The statement that gives each row's value, since a sum would hide a row's error. */
  public Optional<String> sampleSql() {
    return Optional.ofNullable(ofRow).map(f -> "SELECT id, " + f + " FROM sample ORDER BY id");
  }

  List<Synthetic> tables() {
    if (this == JOIN) {
      return List.of(table, Synthetic.UNIQUE);
    }
    return ofRow == null ? List.of(table) : List.of(table, Synthetic.SAMPLE);
  }

  /** The size below which an error is taken as absolute: 1 for a function that crosses zero. */
  double errorFloor() {
    return this == LN || this == SIN || this == LOGIT ? 1 : Double.MIN_NORMAL;
  }
}
