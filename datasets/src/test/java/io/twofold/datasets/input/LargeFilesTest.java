package io.twofold.datasets.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.twofold.datasets.StoredTable;
import io.twofold.datasets.TestSpark;
import io.twofold.datasets.share.Sharing;
import io.twofold.datasets.share.SharingOptions;
import io.twofold.protocols.Refusal;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Files that are cut into splits, which Spark reads. */
class LargeFilesTest {
  private static final int ROWS = 70_000;

  @TempDir Path root;

  /** Most line ends of the CSV file are inside quotes, where no cut may fall. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          n,pad~ | %s,"é~1,""x""~PAD"~         | 210002
          ''     | {"n":%s,"pad":"é\\nPAD"}~   | 70001
          """)
  void everyRowComesOnceAndInOrderAndKnowsItsLine(String header, String row, int nextLine)
      throws IOException {
    String format = row.replace('~', '\n').replace("PAD", "x".repeat(500));
    Path file = root.resolve("large.txt");
    try (Writer out = Files.newBufferedWriter(file)) {
      out.write("\ufeff" + header.replace('~', '\n'));
      for (int n = 0; n < ROWS; n++) {
        out.write(format.replace("%s", Integer.toString(n)));
      }
    }
    StoredTable table = new StoredTable(root, "t");
    share(file, table);
    assertThat(table.values("n"))
        .isEqualTo(IntStream.range(0, ROWS).mapToObj(Integer::toString).toList());

    Files.writeString(file, format.replace("%s", "\"stray\""), StandardOpenOption.APPEND);
    assertThatThrownBy(() -> share(file, new StoredTable(root, "u")))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining("line " + nextLine + " of");
  }

  private static void share(Path file, StoredTable table) {
    SharingOptions options = SharingOptions.DEFAULT.withDropped("pad");
    Sharing.shareFile(
        TestSpark.session(), file.toString(), table.name(), options, table.out(1), table.out(2));
  }
}
