package io.twofold.datasets.output;

import io.twofold.datasets.reveal.Answer;
import java.io.PrintWriter;
import java.util.List;
import java.util.StringJoiner;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** RFC 4180 text in which no cell runs as a formula. NULL is nothing, and empty text is quoted. */
final class CsvOutput {
  private CsvOutput() {}

  static void print(Answer answer, PrintWriter out) {
    out.println(String.join(",", answer.names().stream().map(CsvOutput::text).toList()));
    for (List<@Nullable Object> row : answer.rows()) {
      StringJoiner line = new StringJoiner(",");
      for (int i = 0; i < row.size(); i++) {
        Object cell = row.get(i);
        String shown = CellText.of(cell, answer.columns().get(i));
        line.add(cell == null ? "" : cell instanceof Number ? shown : text(shown));
      }
      out.println(line);
    }
  }

  private static String text(String text) {
    // A spreadsheet that parts cells at semicolons ignores our quotes, so those starts count too.
    String inert = text.replaceAll("(^|[;\t])(?=[\\s\"]*[-=+@\uFF0D\uFF1D\uFF0B\uFF20])", "$1'");
    boolean bare =
        !inert.isEmpty()
            && inert.equals(inert.strip())
            && !StringUtils.containsAny(inert, ",;\t\"\r\n");
    return bare ? inert : '"' + inert.replace("\"", "\"\"") + '"';
  }
}
