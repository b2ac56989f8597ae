package io.twofold.datasets.output;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.twofold.datasets.TestSpark;
import io.twofold.datasets.reveal.Answer;
import io.twofold.protocols.Refusal;
import io.twofold.spark.format.Encoding;
import io.twofold.spark.format.ResultColumn;
import io.twofold.spark.format.ResultManifest;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OutputTest {
  private static final Answer EVERY_KIND =
      answer(
          List.of(
              column("sum(x)", "INT"),
              column("m", "DECIMAL(4,2)"),
              column("d", "DOUBLE"),
              column("day", "DATE"),
              column("at", "TIMESTAMP"),
              column("ok", "BOOLEAN"),
              column(
                  "fit",
                  "STRUCT<coef: ARRAY<DOUBLE>, n: BIGINT>",
                  column("coef", "ARRAY<DOUBLE>", column("0", "DOUBLE"), column("1", "DOUBLE")),
                  column("n", "BIGINT"))),
          new Object[] {
            BigInteger.TEN.pow(20),
            new BigDecimal("120.50"),
            2e23,
            LocalDate.parse("2024-01-31"),
            Instant.parse("2024-01-31T10:00:00Z"),
            true,
            List.of(Arrays.asList(1.5e7, null), 3L)
          },
          new Object[] {-1L, null, Double.NaN, null, null, null, null});

  private static ResultColumn column(String name, String type, ResultColumn... parts) {
    return new ResultColumn(name, "f", type, Encoding.number(0, 0), 64, 53, List.of(parts));
  }

  private static Answer answer(List<ResultColumn> columns, Object[]... rows) {
    return new Answer(
        "SELECT '</pre>'",
        "paper",
        columns,
        Stream.of(rows).map(Arrays::asList).toList(),
        List.of("Small groups are withheld."),
        new ResultManifest.Cost(9, 80412, 40960, 0.8));
  }

  private static Answer labelled(Object[]... rows) {
    return answer(List.of(column("=site", "STRING"), column("mean", "DOUBLE")), rows);
  }

  private static String print(OutputFormat format, Answer answer) {
    StringWriter text = new StringWriter();
    format.print(List.of(answer), new PrintWriter(text));
    return text.toString();
  }

  @Test
  void jsonKeepsEveryDigitOnOneLine() {
    assertThat(print(OutputFormat.JSON, EVERY_KIND))
        .isEqualTo(
            """
            {"columns":["sum(x)","m","d","day","at","ok","fit"],"rows":[\
            [100000000000000000000,120.50,2.0E23,"2024-01-31","2024-01-31T10:00:00Z",true,\
            {"coef":[15000000.0,null],"n":3}],[-1,null,"NaN",null,null,null,null]],\
            "cost":{"rounds":9,"bytes":80412,"dealer_bytes":40960,"seconds":0.8}}
            """);
  }

  @Test
  void csvRunsNoFormulaAndKeepsNullApartFromEmptyText() {
    Answer answer =
        labelled(
            new Object[] {"=1+1", -2.5},
            new Object[] {" @x", null},
            new Object[] {"a;=b", 1.0},
            new Object[] {"", 1.0},
            new Object[] {"say \"a-b\"", 1.0});
    assertThat(print(OutputFormat.CSV, answer).lines())
        .containsExactly(
            "'=site,mean",
            "'=1+1,-2.5",
            "' @x,",
            "\"a;'=b\",1.0",
            "\"\",1.0",
            "\"say \"\"a-b\"\"\",1.0");
  }

  @Test
  void aTableIsAlignedAndCannotDriveTheTerminal() {
    Answer answer = labelled(new Object[] {"東京", 171.5}, new Object[] {"\u001b[2J", null});
    assertThat(print(OutputFormat.TABLE, answer).lines())
        .containsExactly(
            "=site       mean", "---------  -----", "東京       171.5", "\\u001b[2J   NULL");
  }

  @Test
  void theReportEscapesTextAndChartsOnlyWhatSuits() {
    String page =
        print(
            OutputFormat.HTML, labelled(new Object[] {"<script>", 3.0}, new Object[] {"b", -1.0}));
    assertThat(page)
        .contains("&lt;script&gt;", "&lt;/pre&gt;", "Small groups", "80,412", "paper profile leaks")
        .contains("margin-left:25.00%;width:75.00%", "margin-left:0.00%;width:25.00%")
        .doesNotContain("<script", "src=", "href=");
    assertThat(print(OutputFormat.HTML, labelled(new Object[] {"a", 3.0})))
        .doesNotContain("<figure");
  }

  @Test
  void sparkReadsTheParquetFileWithWidenedTypes(@TempDir Path root) throws IOException {
    Path file = root.resolve("answer.parquet");
    try (OutputStream out = Files.newOutputStream(file)) {
      new ParquetOutput(EVERY_KIND).writeTo(out);
    }
    Dataset<Row> expected =
        TestSpark.session()
            .sql(
                """
                SELECT * FROM VALUES
                  (100000000000000000000, 120.50, 2e23, DATE'2024-01-31',
                   TIMESTAMP'2024-01-31 10:00:00', true,
                   named_struct('coef', array(1.5e7, NULL), 'n', 3L)),
                  (-1, NULL, double('NaN'), NULL, NULL, NULL, NULL)
                """);
    Dataset<Row> read = TestSpark.session().read().parquet(file.toString());
    assertThat(read.columns()).containsExactlyElementsOf(EVERY_KIND.names());
    assertThat(read.collectAsList()).isEqualTo(expected.collectAsList());
    Answer huge = answer(List.of(column("x", "BIGINT")), new Object[] {BigInteger.TEN.pow(38)});
    assertThatThrownBy(() -> new ParquetOutput(huge)).isInstanceOf(Refusal.class);
  }
}
