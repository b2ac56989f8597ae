package io.twofold.cli.bench;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.twofold.datasets.output.TextTable;
import io.twofold.spark.format.ResultManifest.Cost;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;

/**
 * The figures of one workload.
 *
 * @param cost of the parties, without dealing
 */
public record Score(
    Workload workload,
    long rows,
    Cost cost,
    double dealerSeconds,
    double plainSparkSeconds,
    double worstError) {

  /** The forms in which scores are printed. */
  public enum Format {
    TABLE,
    CSV,
    JSON
  }

  public static void print(List<Score> scores, Format format, PrintWriter out) {
    switch (format) {
      case TABLE -> printTable(scores, out);
      case CSV -> printCsv(scores, out);
      case JSON -> scores.forEach(score -> out.println(score.fields()));
    }
  }

  private ObjectNode fields() {
    return JsonNodeFactory.instance
        .objectNode()
        .put("name", workload.label())
        .put("rows", rows)
        .put("seconds", cost.seconds())
        .put("dealer_seconds", dealerSeconds)
        .put("plain_spark_seconds", plainSparkSeconds)
        .put("rounds", cost.rounds())
        .put("bytes", cost.bytes())
        .put("dealer_bytes", cost.dealerBytes())
        .put("worst_error", worstError);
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
                "worst error"));
    scores.forEach(score -> table.add(score.cells()));
    table.print(out, column -> column > 0);
  }

  private List<String> cells() {
    return List.of(
        workload.label(),
        show("%,d", rows),
        show("%.2f", cost.seconds()),
        show("%.2f", dealerSeconds),
        show("%.2f", plainSparkSeconds),
        show("%,.0f", rows / (cost.seconds() + dealerSeconds)),
        show("%,d", cost.rounds()),
        show("%,.1f", (double) cost.bytes() / rows),
        show("%,.1f", (double) cost.dealerBytes() / rows),
        worstError == 0 ? "0" : show("%.0e", worstError));
  }

  private static String show(String format, Number number) {
    return String.format(Locale.ROOT, format, number);
  }
}
