package io.twofold.cli.bench;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.twofold.datasets.output.TextTable;
import io.twofold.spark.format.ResultManifest.Cost;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.function.ToDoubleFunction;

/**
 * The figures of one workload, or of one of its queries.
 *
 * @param cost of the parties, without dealing
 * @param firstSeconds the same time in parties that have just started
 * @param queries those that it is the total of, if it has several
 */
public record Score(
    String name,
    long rows,
    Cost cost,
    double firstSeconds,
    double dealerSeconds,
    double plainSparkSeconds,
    double worstError,
    List<Score> queries) {

  /** The forms in which scores are printed. */
  public enum Format {
    TABLE,
    CSV,
    JSON
  }

  public static Score total(String name, List<Score> queries) {
    ToDoubleFunction<ToDoubleFunction<Score>> sum =
        figure -> queries.stream().mapToDouble(figure).sum();
    return new Score(
        name,
        queries.get(0).rows,
        new Cost(
            (long) sum.applyAsDouble(each -> each.cost.rounds()),
            (long) sum.applyAsDouble(each -> each.cost.bytes()),
            (long) sum.applyAsDouble(each -> each.cost.dealerBytes()),
            sum.applyAsDouble(each -> each.cost.seconds())),
        sum.applyAsDouble(Score::firstSeconds),
        sum.applyAsDouble(Score::dealerSeconds),
        sum.applyAsDouble(Score::plainSparkSeconds),
        queries.stream().mapToDouble(Score::worstError).max().orElseThrow(),
        queries);
  }

  public static void print(List<Score> scores, Format format, PrintWriter out) {
    switch (format) {
      case TABLE -> printTable(withQueries(scores), out);
      case CSV -> printCsv(withQueries(scores), out);
      case JSON -> scores.forEach(score -> out.println(score.json()));
    }
  }

  /** Each workload, and after it a line for each of its queries. */
  private static List<Score> withQueries(List<Score> scores) {
    List<Score> lines = new ArrayList<>();
    for (Score score : scores) {
      lines.add(score);
      score.queries.forEach(query -> lines.add(query.named(score.name + " " + query.name)));
    }
    return lines;
  }

  private Score named(String other) {
    return new Score(
        other, rows, cost, firstSeconds, dealerSeconds, plainSparkSeconds, worstError, queries);
  }

  private ObjectNode json() {
    ObjectNode json = fields();
    queries.forEach(query -> json.withArrayProperty("queries").add(query.fields()));
    return json;
  }

  /** Readers of the CSV may go by place, so a new field goes last. */
  private ObjectNode fields() {
    return JsonNodeFactory.instance
        .objectNode()
        .put("name", name)
        .put("rows", rows)
        .put("seconds", cost.seconds())
        .put("dealer_seconds", dealerSeconds)
        .put("plain_spark_seconds", plainSparkSeconds)
        .put("rounds", cost.rounds())
        .put("bytes", cost.bytes())
        .put("dealer_bytes", cost.dealerBytes())
        .put("worst_error", worstError)
        .put("first_seconds", firstSeconds);
  }

  private static void printCsv(List<Score> scores, PrintWriter out) {
    out.println(String.join(",", (Iterable<String>) scores.get(0).fields()::fieldNames));
    for (Score score : scores) {
      StringJoiner line = new StringJoiner(",");
      score.fields().forEach(value -> line.add(value.asText()));
      out.println(line);
    }
  }

  private static void printTable(List<Score> scores, PrintWriter out) {
    TextTable table =
        new TextTable(
            List.of(
                "workload",
                "rows",
                "parties s",
                "dealer s",
                "plain Spark s",
                "rows/s",
                "rounds",
                "bytes/row",
                "dealer bytes/row",
                "worst error",
                "first s"));
    scores.forEach(score -> table.add(score.cells()));
    table.print(out, column -> column > 0);
  }

  private List<String> cells() {
    return List.of(
        name,
        show("%,d", rows),
        show("%.2f", cost.seconds()),
        show("%.2f", dealerSeconds),
        show("%.2f", plainSparkSeconds),
        show("%,.0f", rows / (cost.seconds() + dealerSeconds)),
        show("%,d", cost.rounds()),
        show("%,.1f", (double) cost.bytes() / rows),
        show("%,.1f", (double) cost.dealerBytes() / rows),
        worstError == 0 ? "0" : show("%.0e", worstError),
        show("%.2f", firstSeconds));
  }

  private static String show(String format, Number number) {
    return String.format(Locale.ROOT, format, number);
  }
}
