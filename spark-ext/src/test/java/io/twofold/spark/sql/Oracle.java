package io.twofold.spark.sql;

import io.twofold.datasets.reveal.Answer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import scala.jdk.javaapi.CollectionConverters;

/** Compares an answer with plain Spark's. */
final class Oracle {
  /** Spark's own doubles lose digits to cancellation, so this is looser than Twofold's 1e-12. */
  private static final double TOLERANCE = 1e-9;

  private static final Pattern ENDS_ORDERED =
      Pattern.compile("(?is).*\\border by\\b(?:[^()]|\\([^()]*\\))*");

  private Oracle() {}

  /**
   * A line for each wrong row; empty where they agree. Rows are compared in order only under an
   * outermost ORDER BY.
   */
  static String difference(Answer answer, Dataset<Row> frame) {
    List<List<Object>> expected =
        new ArrayList<>(frame.collectAsList().stream().map(Oracle::cells).toList());
    if (!answer.names().equals(List.of(frame.columns()))) {
      return "columns " + answer.names() + " are not " + List.of(frame.columns());
    }
    List<String> findings = new ArrayList<>();
    if (answer.rows().size() != expected.size()) {
      findings.add(answer.rows().size() + " rows are not " + expected.size());
    }
    boolean ordered = ENDS_ORDERED.matcher(answer.sql()).matches();
    int place = 0;
    for (List<Object> row : answer.rows()) {
      place++;
      int at =
          IntStream.range(0, Math.min(ordered ? 1 : Integer.MAX_VALUE, expected.size()))
              .filter(i -> same(row, expected.get(i)))
              .findFirst()
              .orElse(-1);
      if (at >= 0) {
        expected.remove(at);
      } else if (ordered && !expected.isEmpty()) {
        findings.add("row " + place + " is " + row + ", not " + expected.remove(0));
      } else {
        findings.add("the row " + row + " is not among plain Spark's");
      }
    }
    expected.forEach(row -> findings.add("plain Spark's row " + row + " is missing"));
    return String.join("\n", findings);
  }

  private static List<Object> cells(Row row) {
    return IntStream.range(0, row.length()).mapToObj(i -> cell(row.get(i))).toList();
  }

  private static Object cell(Object value) {
    if (value instanceof Row struct) {
      return cells(struct);
    }
    if (value instanceof scala.collection.Seq<?> array) {
      return CollectionConverters.asJava(array).stream().map(Oracle::cell).toList();
    }
    if (value instanceof java.sql.Date date) {
      return date.toLocalDate();
    }
    if (value instanceof java.sql.Timestamp time) {
      return time.toInstant();
    }
    return value instanceof Integer || value instanceof Short || value instanceof Byte
        ? (Object) ((Number) value).longValue()
        : value;
  }

  private static boolean same(Object actual, Object expected) {
    if (actual instanceof List<?> a && expected instanceof List<?> b) {
      return a.size() == b.size()
          && IntStream.range(0, a.size()).allMatch(i -> same(a.get(i), b.get(i)));
    }
    if (actual instanceof Double a && expected instanceof Double b && Double.isFinite(b)) {
      return Math.abs(a - b) <= TOLERANCE * Math.max(Math.abs(b), 1e-3);
    }
    return Objects.equals(actual, expected);
  }
}
