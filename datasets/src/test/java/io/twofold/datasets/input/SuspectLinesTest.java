package io.twofold.datasets.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.twofold.api.TableSharing;
import io.twofold.datasets.TestSpark;
import io.twofold.datasets.source.Input.Wanted.Role;
import io.twofold.datasets.value.ColumnType;
import io.twofold.protocols.Refusal;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** TotalRows and notes are never data without a word, and ordinary rows are not refused. */
class SuspectLinesTest {
  @TempDir Path root;

  private Path file(String text) throws IOException {
    return Files.writeString(root.resolve("in.csv"), text.replace('~', '\n'));
  }

  private static List<String> warnings(Path file, ReadOptions options) {
    return ReadTable.source(file, options, null, Role.MEASURE).warnings();
  }

  private static void assertRefused(Path file, String lines) {
    assertThatThrownBy(() -> ReadTable.of(file))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining("Give --skip-line " + lines + " to")
        .hasMessageNotContaining("SECRET");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          r,n~a,10~b,20~c,30~Total,60~Source: SECRET,                        | 5-6     | 3
          r,n~Total,60~a,10~b,20~c,30                                        | 2       | 3
          r,n~a,10~b,20~Total,60~c,30                                        | 4       | 3
          r,n~a,10~b,20~TOTAL:,30                                            | 4       | 2
          r,n~a,10~b,20~All regions,30                                       | 4       | 2
          r,n~a,10~b,20~合計,30                                              | 4       | 2
          r,n~a,10~b,20~c,30~SECRET,60                                       | 5       | 3
          r,n~SECRET,60~a,10~b,20~c,30                                       | 2       | 3
          r,n~a,10~SECRET,60~b,20~c,30                                       | 3       | 3
          r,n~a,10~b,20~c,30~,60                                             | 5       | 3
          r,n~a,-10~b,25~c,30~x,45                                           | 5       | 3
          x,y~1,15~2,21~4,30~7,66                                            | 5       | 3
          id,n~1,10~2,20~3,30~,60                                            | 5       | 3
          year,n~2021,10~2022,20~2023,30~Kaikki,60                           | 5       | 3
          id,r,n~1,a,10~2,b,20~3,c,30~4,Total,60                             | 5       | 3
          r,year,n,rate~a,2024,12,1.5~b,2024,20,2.5~c,2024,31,3~x,2024,63,2  | 5       | 3
          r,p~a,33.3~b,33.3~c,33.3~x,100.0                                   | 5       | 3
          r,p~a,0.1~b,0.2~c,1.4~x,1.7000000000000002                         | 5       | 3
          r;n~a;1.200,50~b;800,25~c;1.000,00~x;3.000,75                      | 5       | 3
          r,n~a,$12~b,$20~c,$31~x,$63                                        | 5       | 3
          r,n~a,12~b,~c,31~Insgesamt,47~d,1                                  | 5       | 4
          r,n~a,10~b,20~c,30~Total,60~Average,20                             | 5-6     | 3
          r,n~a,10~b,20~c,33~Mean,21                                         | 5       | 3
          r,n~a,1~b,2~Subtotal,3~c,4~d,5~Subtotal,9~Total,12                 | 4,7-8   | 4
          r,n~a,1~b,2~North total,3~c,4~South total,4~Grand total,7          | 4,6-7   | 3
          g,r,n~N,a,10~N,b,20~N,,30~S,c,5~S,d,7~S,,12~,,42                   | 4,7-8   | 4
          r,n~North,61~a,10~b,21~c,30~South,17~d,5~e,12                      | 2,6     | 5
          r,n~a,10~b,21~North,31~d,5~e,12~South,17~Land,48                   | 4,7-8   | 4
          r,n~a,10~b,20~c,30~North,60~d,5~e,10~South,15                      | 5,8     | 5
          y,sex,n~1,Total,9~1,m,4~1,f,5~2,Total,8~2,m,3~2,f,5                | 2,5     | 4
          r,n~a,1~b,5~Quelle: SECRET,                                        | 4       | 2
          r,n~a,1~* SECRET,~b,5                                              | 3       | 2
          r,n~Figures are provisional,~a,1~b,5                               | 2       | 2
          r,n~a,1~b,5~,~Provisional,                                         | 5       | 2
          r,n~a,1~b,5~Updated:,2024                                          | 4       | 2
          r,n~a,1~b,5~Source:,SECRET                                         | 4       | 2
          r,n~a,1~b,5~Notes~Rounded, see a, b and c~SECRET                   | 4-6     | 2
          r;n~a;1~b;5~~Notes~one~two~three~four                              | 5-9     | 2
          id,n~1,1~2,5~SECRET,~3,7~End,                                      | 4,6     | 3
          r,n~a,1~r,n~b,5                                                    | 3       | 2
          r,n~,kg~a,1~b,5~Total,6                                            | 2,5     | 2
          r,s~a,x~b,y~Source: SECRET,                                        | 4       | 2
          n~1~5~7~Source: SECRET                                             | 5       | 3
          a,b,c~1,2,3~4,6~7,8,9                                              | 3       | 2
          {"r":"a","n":1}~{"r":"b","n":5}~{"r":"Total","n":6}                | 3       | 2
          [{"r":"a","n":1},{"r":"b","n":5},{"r":"Total","n":6}]              | 3       | 2
          """)
  void namesEveryLineAtOnceWithAFlagThatSettlesIt(String text, String lines, int rows)
      throws IOException {
    Path file = file(text);
    assertRefused(file, lines);
    assertThat(ReadTable.of(file, Flags.skip(lines), null).rows()).hasSize(rows);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          r,n~a,12~b,31~c,43                 | Line 4
          r,n~North,10~South,20~Both,30      | Line 4
          r,n~a,1~b,2~c,3~d,6                | Line 5
          r,n~a,10~b,20~,30                  | Line 4
          id,r,n~1,a,10~2,b,20~3,c,30~4,d,60 | Line 5
          r,n~Shell,12~Total,7~BP,31         | Line 3
          r,n~a,1~b,5~Provisional,           | Line 4
          r,n,m~North,,~a,1,2~b,5,9          | Line 2
          """)
  void warnsWhereChanceWouldExplainIt(String text, String line) throws IOException {
    Path file = file(text);
    assertThat(warnings(file, ReadOptions.DETECT)).singleElement().asString().startsWith(line);
    assertThat(warnings(file, Flags.keep("1-"))).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "r,n~a,10~b,20~c,30",
        "id,x~1,1.5~2,2.5~3,4.0",
        "id,lab~1,~2,NA~3,",
        "id,x,w~1,1.5,a~2,,b~3,2.5,a~4,4.0,",
        "r,n~a,~b,~c,",
        "r,n~a,5~b,~c,7",
        "r,n~France,5~Democratic Republic of the Congo,NA~Peru,7",
        "r,n~a,10~b,20~c,30~a,10~b,20~c,30",
        "r,n~a,0~b,0~c,0~d,0",
        "r,n~a,5~b,5~c,5~d,5",
        "op,n~Total knee replacement,12~Appendectomy,40~Total hip replacement,9~Biopsy,77",
        "title,year~Alien,1979~Star Wars: A New Hope,1977~Up,2009",
        "kind,n~Note,3~Source,8~Letter,4",
        "tag,n~#a,1~#b,5~*c,9",
        "id,remark~1,Source: a~2,Note: b"
      })
  void saysNothingOfOrdinaryRows(String text) throws IOException {
    assertThat(warnings(file(text), ReadOptions.DETECT)).isEmpty();
  }

  @Test
  void keptLinesAndADeclaredLabelMakeItData() throws IOException {
    Path file = file("r,n~a,10~b,20~c,30~Total,60");
    assertThat(ReadTable.of(file, Flags.keep("5"), null).rows()).hasSize(4);
    assertThat(ReadTable.source(file, ReadOptions.DETECT, ColumnType.parse("STRING"), Role.MEASURE))
        .satisfies(source -> assertThat(source.warnings().get(0)).startsWith("Line 5"));
  }

  @Test
  void rowsMayLeaveOffTheirLastCells() throws IOException {
    Path file = file("a;b;c~1,5;2;3~4,5~7,5;8~9;1");
    assertThat(ReadTable.of(file).column(1)).containsExactly("2", null, "8", "1");
    assertThat(warnings(file, ReadOptions.DETECT).get(0)).contains("lines 3-5", "NULL");
  }

  @Test
  void eachFileOfAFolderHasItsOwnLines() throws IOException {
    Files.writeString(root.resolve("a.csv"), "r,n\na,1\nb,5\nTotal,6\n");
    Files.writeString(root.resolve("b.csv"), "n,r\n2,c\n3,d\n9,e\n14,x\n");
    assertRefused(root, "a.csv:4 --skip-line b.csv:5");
    assertThat(ReadTable.of(root, Flags.skip("a.csv:4", "b.csv:5-"), null).column(0))
        .containsExactly("a", "b", "c", "d", "e");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "x", "5-3", "-4", "1-2-3", "a.csv:"})
  void refusesAMalformedRange(String range) {
    assertThatThrownBy(() -> Flags.skip(range)).hasMessageContaining("as in 5,7-9");
  }

  @Test
  void findsThemInASheet() throws IOException {
    Path file = root.resolve("book.xlsx");
    try (OutputStream out = Files.newOutputStream(file);
        Workbook book = new Workbook(out, "test", "1.0")) {
      Worksheet sheet = book.newWorksheet("Cases");
      List<String> labels = List.of("region", "a", "b", "c", "SECRET", "Source: SECRET");
      for (int i = 0; i < labels.size(); i++) {
        sheet.value(i, 0, labels.get(i));
      }
      sheet.value(0, 1, "cases");
      List<Integer> cases = List.of(10, 20, 30, 60);
      for (int i = 0; i < cases.size(); i++) {
        sheet.value(i + 1, 1, cases.get(i));
      }
    }
    assertRefused(file, "5-6");
  }

  @Test
  void aDataFrameIsWarnedOf() {
    String rollup =
        "SELECT r, sum(n) n FROM VALUES ('a', 10), ('b', 20), ('c', 30) t(r, n)"
            + " GROUP BY ROLLUP(r) ORDER BY n";
    assertThat(TableSharing.of(TestSpark.session().sql(rollup), "t").dryRun())
        .contains("Warning: Row 4 may be a total");
  }

  @Test
  void manyRowsThatSayTotalOrLackALabelAreNotRefusedForAChanceSum() throws IOException {
    Random random = new Random(12);
    for (int trial = 0; trial < 100; trial++) {
      StringBuilder text = new StringBuilder("kind,nights,flag");
      for (int row = 0; row < 80; row++) {
        String kind = List.of("total", "partial", "partial", "other", "").get(random.nextInt(5));
        text.append("~%s,%d,%d".formatted(kind, random.nextInt(4 + trial), random.nextInt(2)));
      }
      assertThat(ReadTable.of(file(text + "~other,1,1")).rows()).hasSize(81);
    }
  }

  /** The long tables are past the rows that get a sketch each. */
  @Test
  void findsAPlantedTotalAnywhereAndRefusesFewRandomTables() throws IOException {
    Random random = new Random(11);
    int refused = 0;
    for (int trial = 0; trial < 400; trial++) {
      int rows = trial < 3 ? 120_000 : 3 + random.nextInt(random.nextBoolean() ? 6 : 60);
      int bound = List.of(3, 20, 100, 5000).get(trial % 4);
      List<String> lines = new ArrayList<>();
      long[] sums = new long[2];
      for (int row = 0; row < rows; row++) {
        int[] cells = {4 + random.nextInt(bound), random.nextInt(bound)};
        lines.add("r" + row + "," + cells[0] + "," + cells[1]);
        sums[0] += cells[0];
        sums[1] += cells[1];
      }
      try {
        ReadTable.source(
            file("r,x,y~" + String.join("~", lines)), ReadOptions.DETECT, null, Role.MEASURE);
      } catch (Refusal byChance) {
        refused++;
        continue;
      }
      int place = random.nextInt(rows + 1);
      lines.add(place, "SECRET," + sums[0] + "," + sums[1]);
      Path planted = file("r,x,y~" + String.join("~", lines));
      assertThat(catchThrowable(() -> ReadTable.of(planted)))
          .as("%d rows, at %d: %s", rows, place, lines.subList(0, Math.min(9, rows + 1)))
          .hasMessageContaining("Give --skip-line " + (place + 2) + " to");
    }
    assertThat(refused).isLessThanOrEqualTo(4);
  }
}
