package io.twofold.datasets.output;

import io.twofold.datasets.reveal.Answer;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A chart for each measure of a result that has a few rows, told apart by its first columns. */
final class BarChart {
  private static final int MOST_ROWS = 40;
  private static final int MOST_CHARTS = 8;
  private static final int MOST_LABEL_COLUMNS = 3;
  private static final MathContext SHOWN_DIGITS = new MathContext(5);

  private BarChart() {}

  /** Prints nothing where the result has another shape. */
  static void print(Answer answer, PrintWriter out) {
    int rows = answer.rows().size();
    if (rows < 2 || rows > MOST_ROWS) {
      return;
    }
    for (int keys = 1; keys <= Math.min(MOST_LABEL_COLUMNS, answer.columns().size() - 1); keys++) {
      List<String> labels = labels(answer, keys);
      if (labels.stream().distinct().count() == rows) {
        String by = String.join(", ", answer.names().subList(0, keys));
        out.println("<div class=\"charts\">");
        IntStream.range(keys, answer.columns().size())
            .filter(column -> CellText.isNumeric(answer, column))
            .limit(MOST_CHARTS)
            .forEach(column -> printChart(answer, column, by, labels, out));
        out.println("</div>");
        return;
      }
    }
  }

  private static List<String> labels(Answer answer, int keys) {
    return answer.rows().stream()
        .map(
            row ->
                IntStream.range(0, keys)
                    .mapToObj(i -> CellText.of(row.get(i), answer.columns().get(i)))
                    .collect(Collectors.joining(", ")))
        .toList();
  }

  private static void printChart(
      Answer answer, int column, String by, List<String> labels, PrintWriter out) {
    double[] values = answer.rows().stream().mapToDouble(row -> half(row.get(column))).toArray();
    double low = Math.min(0, Arrays.stream(values).min().orElse(0));
    double span =
        Math.max(Double.MIN_NORMAL, Math.max(0, Arrays.stream(values).max().orElse(0)) - low);
    String title = HtmlReport.escape(answer.columns().get(column).name() + " by " + by);
    out.println("<figure><figcaption>" + title + "</figcaption><div class=\"bars\">");
    for (int row = 0; row < values.length; row++) {
      out.printf(
          Locale.ROOT,
          "<span class=\"label\">%s</span><span class=\"track\"><span class=\"bar%s\""
              + " style=\"margin-left:%.2f%%;width:%.2f%%\"></span></span>"
              + "<span class=\"number\">%s</span>%n",
          HtmlReport.escape(labels.get(row)),
          values[row] < 0 ? " negative" : "",
          (Math.min(0, values[row]) - low) / span * 100,
          Math.abs(values[row]) / span * 100,
          HtmlReport.escape(rounded(answer.rows().get(row).get(column))));
    }
    out.println("</div></figure>");
  }

  /** Halved, so that the span between two doubles is one too. What has no size has no bar. */
  private static double half(@Nullable Object cell) {
    return cell instanceof Number number && Double.isFinite(number.doubleValue())
        ? number.doubleValue() / 2
        : 0;
  }

  private static String rounded(@Nullable Object cell) {
    String full = cell == null ? "NULL" : CellText.ofPlain(cell);
    return CellText.isFiniteNumber(cell) && full.length() > 9
        ? CellText.ofPlain(new BigDecimal(full).round(SHOWN_DIGITS).doubleValue())
        : full;
  }
}
