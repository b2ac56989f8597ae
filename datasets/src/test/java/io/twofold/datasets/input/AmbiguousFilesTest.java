package io.twofold.datasets.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.twofold.datasets.TestSpark;
import io.twofold.datasets.share.SharingOptions;
import io.twofold.datasets.share.SurveyedTable;
import io.twofold.datasets.value.Limits;
import io.twofold.datasets.value.SpelledDate.Order;
import io.twofold.datasets.value.SpelledNumber.DecimalMark;
import io.twofold.protocols.Refusal;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What could be misread is refused, with its place and the flag that settles it. */
class AmbiguousFilesTest {
  @TempDir Path root;

  private Path file(String text) throws IOException {
    return Files.writeString(root.resolve("in.csv"), text.replace('~', '\n'));
  }

  private static List<String> survey(Path file) {
    try (SurveyedTable table =
        SurveyedTable.of(
            "t",
            FileInput.open(TestSpark.STORAGE, () -> null, file.toString(), ReadOptions.DETECT),
            SharingOptions.DEFAULT)) {
      return table.warnings();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          d~01/02/2024~03/04/2024               | 'd' are ambiguous             | --date-order
          d~31 Jan 24                           | two digits                    | --first-year
          a,x~b,"1,234"~c,"5,678"               | 'x' are ambiguous             | --decimal-mark
          a;x~b;1.234~c;5.678                   | 'x' are ambiguous             | --decimal-mark
          a,x~"b~c",1~d,2~e,SECRET~f,4          | line 5 of in.csv              | --null
          d~2024-01-01~2024-02-30~2024-03-01    | line 3 of in.csv              | --type
          d~13/01/2024~01/13/2024~14/01/2024    | line 3 of in.csv              | --type
          x~1~2~10²                             | line 4 of in.csv              | --type
          x~$1~€2                               | mixes units                   | one unit
          x~5%~6                                | mixes units                   | one unit
          a,x~b,1~c,2~Total,3                   | line 4 of in.csv              | --skip-line
          a,x~b,1~c,2,SECRET                    | line 3 of in.csv has 3        | --delimiter
          a,x~b,1~c                             | line 3 of in.csv has 1        | --skip-line 3
          a,x~b,1~"SECRET,2~d,3                 | line 3 of in.csv              | Close it
          SECRET,1~b,2                          | line 1 of in.csv              | --header-line
          a,A~1,2                               | two columns named             | Rename
          x~1e401                               | more than 400 digits          | Round it
          x~1e309                               | line 2 of in.csv              | --type
          {"a":1}~{"a":SECRET}                  | Line 2 of in.csv              | one object
          ~~                                    | holds no table                | Export
          """)
  void refuses(String text, String cause, String fix) throws IOException {
    Path file = file(text);
    assertThatThrownBy(() -> survey(file))
        .isInstanceOf(Refusal.class)
        .hasMessageContainingAll(cause, fix)
        .hasMessageNotContaining("SECRET");
  }

  @Test
  void theFlagsSettleIt() throws IOException {
    String text = "01/02/24;1.234;Москва\nmetres;;\n03/04/99;-;NA\n";
    Path file = Files.write(root.resolve("in.csv"), text.getBytes(Charset.forName("windows-1251")));
    assertThatThrownBy(() -> survey(file)).hasMessageContainingAll("Line 1", "--encoding");
    ReadOptions options =
        new ReadOptions(
            "cp1251",
            ';',
            DecimalMark.COMMA,
            Order.MDY,
            1950,
            0,
            LineRanges.parse("--skip-line", List.of("2")),
            LineRanges.NONE,
            List.of("-"),
            null,
            null,
            false,
            false);
    ReadTable table = ReadTable.of(file, options, null);
    assertThat(table.column(0)).containsExactly("2024-01-02", "1999-03-04");
    assertThat(table.column(1)).containsExactly("1234", null);
    assertThat(table.column(2)).containsExactly("Москва", "NA");
  }

  @Test
  void anotherColumnOrTheHeaderSettlesTheDecimalMark() throws IOException {
    assertThat(ReadTable.of(file("a;x~0,5;1.234")).column(1)).containsExactly("1234");
    assertThat(ReadTable.of(file("a;x~$0.50;1.234")).column(1)).containsExactly("1.234");
    assertThat(ReadTable.of(file("x~1,5~2,25")).column(0)).containsExactly("1.5", "2.25");
  }

  @Test
  void aTitleIsNoHeaderAlsoAboveATableWithNoRows() throws IOException {
    ReadTable table = ReadTable.of(file("Visits 2024~~site;cost"));
    assertThat(table.columns()).containsExactly("site STRING", "cost STRING");
    assertThat(table.rows()).isEmpty();
  }

  @Test
  void warnsOfWhatIsLikelyAMistake() throws IOException {
    assertThat(survey(file("site,Visit date~North,45300~NORTH,45301")))
        .satisfiesExactly(
            warning -> assertThat(warning).contains("'site'", "line 2", "line 3", "letter case"),
            warning -> assertThat(warning).contains("'Visit date'", "spreadsheet"));
  }

  @Test
  void eachLimitIsMetAndThenRefused() throws IOException {
    assertThat(survey(file("s~" + "x".repeat(Limits.SECRET_TEXT_BYTES)))).isEmpty();
    assertThatThrownBy(() -> survey(file("s~" + "x".repeat(Limits.SECRET_TEXT_BYTES + 1))))
        .hasMessageContaining("more than 4095 bytes");
    assertThatThrownBy(() -> survey(file("s~" + "x".repeat(Limits.CELL_CHARACTERS + 1))))
        .hasMessageContaining("more than 1048576 characters");
    String names =
        IntStream.range(0, Limits.COLUMNS).mapToObj(i -> "c" + i).collect(Collectors.joining(","));
    assertThat(survey(file(names))).isEmpty();
    assertThatThrownBy(() -> survey(file(names + ",more"))).hasMessageContaining("4097 columns");
  }

  @Test
  void cutAndAlteredFilesAreReadOrRefusedAndNeverCrash() throws IOException {
    List<String> samples =
        List.of(
            "a,b,c,d\n\"x\ny\",\"$1,234.50\",31/01/2024 1:05 PM,true\nz,(2e3),1 Feb 2024,\n",
            "{\"a\":1.5e3,\"b\":[1,{\"c\":2}]}\n{\"a\":null,\"d\":\"2024-01-31T10:00:00+01:00\"}\n");
    String alphabet = "\",;\n\r\t.-+eE09/: {}[]%\u00e9\0";
    Random random = new Random(6);
    int refused = 0;
    for (int trial = 0; trial < 1500; trial++) {
      byte[] bytes = samples.get(trial % 2).getBytes(StandardCharsets.UTF_8);
      for (int change = random.nextInt(4); change > 0; change--) {
        bytes[random.nextInt(bytes.length)] =
            (byte) alphabet.charAt(random.nextInt(alphabet.length()));
      }
      int length = random.nextBoolean() ? bytes.length : random.nextInt(bytes.length);
      try {
        survey(Files.write(root.resolve("in.txt"), Arrays.copyOf(bytes, length)));
      } catch (Refusal refusal) {
        refused++;
      }
    }
    assertThat(refused).isBetween(100, 1400);
  }
}
