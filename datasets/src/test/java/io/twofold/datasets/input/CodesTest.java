package io.twofold.datasets.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.twofold.datasets.source.Input.Wanted.Role;
import io.twofold.datasets.source.Source;
import io.twofold.datasets.value.ColumnType;
import io.twofold.datasets.value.SpelledNumber.DecimalMark;
import io.twofold.protocols.Refusal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a cell means does not hang, unsaid, on the cells or columns around it. */
class CodesTest {
  @TempDir Path root;

  private Path file(String text) throws IOException {
    return Files.writeString(root.resolve("in.csv"), text.replace('~', '\n'));
  }

  private Source codes(String cells, Role role, ReadOptions options) throws IOException {
    return ReadTable.source(file("k~" + cells), options, null, role);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          CATEGORY | 250.1~250.10
          CATEGORY | 428~428.0
          CATEGORY | +1~1
          CATEGORY | 1E5~2E3
          CATEGORY | 12E456~7
          CATEGORY | 008.45~250.1
          CATEGORY | 007~7
          CATEGORY | 250.10~428~V10
          PUBLIC   | +4915100000001~+4915100000002
          PUBLIC   | 1E5~100000
          PUBLIC   | 01.10~01.1
          PUBLIC   | 1234567890123456789012345678901234567890~7
          PSEUDONYM | 007~7
          PSEUDONYM | 12~34~A5
          """)
  void keepsTheSpellingOfCodes(Role role, String cells) throws IOException {
    ReadTable table = ReadTable.of(codes(cells, role, ReadOptions.DETECT));
    assertThat(table.columns()).containsExactly("k STRING");
    assertThat(table.column(0)).containsExactly(cells.split("~"));
  }

  /** The values of pseudonyms are those that the first release hashed. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          CATEGORY  | 1~2~10                | 1~2~10                | 0
          CATEGORY  | 1.0~2.5               | 1~2.5                 | 0
          CATEGORY  | 0.50~1.25             | 0.5~1.25              | 1
          CATEGORY  | +1~-1~0               | 1~-1~0                | 1
          PUBLIC    | 12.50~9.99            | 12.5~9.99             | 0
          PUBLIC    | 1e+05~1e-05~2.5       | 100000~0.00001~2.5    | 0
          PUBLIC    | 250.10~428.0          | 250.1~428             | 1
          PUBLIC    | 0.10000~0.1           | 0.1~0.1               | 1
          PSEUDONYM | 7~-8~2.5              | 7~-8~2.5              | 0
          PSEUDONYM | 1234567890123456789012345678901234567890 | 1234567890123456789012345678901234567890 | 0
          PSEUDONYM | 7.0~8.0               | 7~8                   | 1
          PSEUDONYM | 2024-01-31~2024-02-01 | 2024-01-31~2024-02-01 | 0
          PSEUDONYM | 31.01.2024            | 2024-01-31            | 1
          """)
  void readsQuantitiesByValueAndWarnsOfALostSpelling(
      Role role, String cells, String values, int warnings) throws IOException {
    Source source = codes(cells, role, ReadOptions.DETECT);
    assertThat(source.columns().get(0).type().isText()).isFalse();
    assertThat(ReadTable.of(source).column(0)).containsExactly(values.split("~"));
    assertThat(source.warnings()).hasSize(warnings).allMatch(each -> each.contains("k=STRING"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"+4915100000001", "1E5", "250.10", "01.5", "1 234", "$5", "+7"})
  void aPseudonymNeverChangesUnasked(String cell) throws IOException {
    assertThatThrownBy(() -> codes("3~" + cell, Role.PSEUDONYM, ReadOptions.DETECT))
        .isInstanceOf(Refusal.class)
        .hasMessageContainingAll("line 3 of in.csv", "k=STRING", "by value");
    assertThat(ReadTable.of(codes("3~" + cell, Role.PSEUDONYM, Flags.trial())).column(0))
        .containsExactly("3", cell);
  }

  @Test
  void aDeclaredTypeGivesThePseudonymsOfTheFirstRelease() throws IOException {
    Path file = file("k~+4915100000001");
    Source source =
        ReadTable.source(file, ReadOptions.DETECT, ColumnType.parse("BIGINT"), Role.PSEUDONYM);
    assertThat(ReadTable.of(source).column(0)).containsExactly("4915100000001");
    assertThat(source.warnings()).isEmpty();
  }

  @Test
  void warnsOfKeysInTextThatMatchOtherwiseThanTheySeem() throws IOException {
    assertThat(codes("7.0~A~B", Role.PSEUDONYM, ReadOptions.DETECT).warnings())
        .singleElement()
        .asString()
        .contains("7.0");
    Path file = file("k~+49~NA");
    assertThat(
            ReadTable.source(file, ReadOptions.DETECT, ColumnType.parse("STRING"), Role.PSEUDONYM)
                .warnings())
        .singleElement()
        .asString()
        .contains("--null");
  }

  @Test
  void aPublicNumberInTwoSpellingsIsRefused() {
    assertThatThrownBy(() -> codes("250.1~3~250.10", Role.PUBLIC, ReadOptions.DETECT))
        .hasMessageContainingAll("line 2 of", "line 4 of", "k=STRING", "k=DOUBLE");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "p;x~2023.09;1.320~2024.02;980",
        "version;x~1.2;1.325~1.10;1.412",
        "p,x~2023.09,1.320~2024.02,980",
        "p\tx~2023.09\t1,325~2024.02\t2,412",
        "list,x~\"1,2\",1.325~\"3,4\",1.412",
        "id,x~12.345.678,1.325~23.456.789,1.412"
      })
  void anotherColumnIsNoProofOfTheDecimalMark(String text) throws IOException {
    Path file = file(text);
    assertThatThrownBy(() -> ReadTable.of(file))
        .hasMessageContainingAll("'x' are ambiguous", "--decimal-mark");
    boolean point = !text.contains("\t");
    String first =
        ReadTable.of(file, Flags.mark(point ? DecimalMark.COMMA : DecimalMark.POINT), null)
            .column(1)
            .get(0);
    assertThat(first).matches("132[05]");
  }
}
