package io.twofold.datasets.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.twofold.datasets.TestSpark;
import io.twofold.datasets.value.ColumnType;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Real files, against Spark's CSV reader and csv-spectrum's expected rows. */
class ReferenceDataTest {
  private static final Path DATA = Path.of(System.getProperty("twofold.referenceData", "none"));

  @BeforeEach
  void needsTheData() {
    assumeTrue(Files.isDirectory(DATA), "The reference data is absent");
  }

  private static List<Path> csvFiles(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      List<Path> found = files.filter(file -> file.toString().endsWith(".csv")).toList();
      assertThat(found).isNotEmpty();
      return found;
    }
  }

  @Test
  void everyTableHasSparksNamesTypesAndValues() throws IOException {
    List<Path> files = new ArrayList<>(csvFiles(DATA));
    files.addAll(csvFiles(DATA.resolve("nist")));
    for (Path file : files) {
      Dataset<Row> oracle =
          TestSpark.session()
              .read()
              .option("header", true)
              .option("inferSchema", true)
              .option("nullValue", "NA")
              .option("sep", file.toString().contains("wine") ? ";" : ",")
              .csv(file.toString());
      ReadTable table = ReadTable.of(file);
      assertThat(table.columns())
          .as("%s", file)
          .isEqualTo(
              Stream.of(oracle.schema().fields())
                  .map(field -> field.name() + " " + field.dataType().sql())
                  .toList());
      List<Row> expected = oracle.collectAsList();
      assertThat(table.rows()).hasSameSizeAs(expected);
      for (int row = 0; row < expected.size(); row++) {
        for (int i = 0; i < table.columns().size(); i++) {
          Object want = expected.get(row).get(i);
          String got = table.rows().get(row).get(i);
          boolean same =
              want instanceof Number number
                  ? Double.parseDouble(got) == number.doubleValue()
                  : String.valueOf(want).strip().equals(String.valueOf(got));
          assertThat(same).as("%s, row %d, column %d", file, row, i).isTrue();
        }
      }
    }
  }

  @Test
  void csvSpectrumReadAsTextGivesItsExpectedRows() throws IOException {
    for (Path file : csvFiles(DATA.resolve("csv-spectrum"))) {
      List<List<String>> expected = new ArrayList<>();
      Path json = Path.of(file.toString().replaceFirst("csv$", "json"));
      for (JsonNode row : new ObjectMapper().readTree(json.toFile())) {
        expected.add(row.valueStream().map(JsonNode::asText).toList());
      }
      assertThat(ReadTable.of(file, ReadOptions.DETECT, ColumnType.parse("STRING")).rows())
          .as("%s", file)
          .isEqualTo(expected);
    }
  }
}
