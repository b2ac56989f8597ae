package io.twofold.datasets.share;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.twofold.datasets.TestSpark;
import io.twofold.datasets.input.FileInput;
import io.twofold.datasets.input.ReadOptions;
import io.twofold.datasets.source.Input;
import io.twofold.protocols.Refusal;
import io.twofold.spark.format.TableManifest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** --unique is published only where it is true. */
class UniqueKeysTest {
  @TempDir Path root;

  private TableManifest share(String lines, String... keys) throws IOException {
    Path file = Files.writeString(root.resolve("t.csv"), lines.replace('~', '\n'));
    Input input =
        FileInput.open(TestSpark.STORAGE, () -> null, file.toString(), ReadOptions.DETECT);
    SharingOptions options = SharingOptions.DEFAULT.withUnique(keys);
    Sharing.requireKnown(Map.of("t", input), options);
    try (SurveyedTable table = SurveyedTable.of("t", input, options)) {
      return table.preview();
    }
  }

  @Test
  void nullsMayRepeatAndSoMayEachPartOfACombination() throws IOException {
    assertThat(share("k,a,b~7,x,p~,x,q~,y,p~41,xp,", "K", "t.a+b").unique())
        .containsExactly(List.of("k"), List.of("a", "b"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"k,a~7123,x~8,y~7123,z", "k,a~7123.50,x~8,y~7123.5,z", "k,a~0.0,x~7123,y~-0.0,z"})
  void aRepeatedValueIsRefusedByItsRowsAndNotShown(String lines) {
    assertThatThrownBy(() -> share(lines, "k"))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining("rows 1 and 3")
        .hasMessageNotContaining("7123");
  }

  @Test
  void aCombinationOfUnknownColumnsIsRefused() {
    assertThatThrownBy(() -> share("k,a~1,x", "k+b"))
        .hasMessageContaining("--unique names the column 'k+b'");
  }
}
