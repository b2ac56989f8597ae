package io.twofold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The flags that name lines, as they are typed. */
class ReadingFlagsTest {
  @TempDir Path root;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          share ~a.csv --name t --dry-run                             | --skip-line 4-5 to
          share ~a.csv --name t --dry-run --skip-line 4,5             | Read 2 rows
          share ~a.csv --name t --dry-run --skip-line 4 --skip-line 5 | Read 2 rows
          share ~a.csv --name t --dry-run --skip-line a.csv:4-        | Read 2 rows
          share ~a.csv --name t --dry-run --skip-line b.csv:4-        | --skip-line 4-5 to
          share ~a.csv --name t --dry-run --keep-line 4 --skip-line 5 | Read 3 rows
          share ~a.csv --name t --dry-run --skip-line 5-4             | as in 5,7-9
          share ~a.csv --name t --dry-run --json-rows data            | as in /data
          run --table t=~a.csv --table u=~a.csv --sql x               | --skip-line ~a.csv:4-5 to
          """)
  void says(String line, String words) throws IOException {
    Files.writeString(root.resolve("a.csv"), "r,n\na,1\nb,5\nTotal,6\nSource: us,\n");
    StringWriter said = new StringWriter();
    PrintWriter out = new PrintWriter(said);
    Twofold.execute(line.replace("~", root + "/").split(" "), out, out, () -> false);
    assertThat(said.toString()).contains(words.replace("~", root + "/"));
  }
}
