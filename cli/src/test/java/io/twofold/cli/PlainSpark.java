package io.twofold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.List;
import java.util.StringJoiner;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** The oracle: Spark without Twofold, with ANSI mode off. */
final class PlainSpark {
  private PlainSpark() {}

  static SparkSession session() {
    return SparkSession.builder()
        .master("local[2]")
        .config("spark.ui.enabled", false)
        .config("spark.log.level", "OFF")
        .config("spark.sql.ansi.enabled", false)
        .config("spark.sql.shuffle.partitions", 2)
        .getOrCreate();
  }

  static Dataset<Row> csv(Path file) {
    return session().read().option("header", true).option("inferSchema", true).csv(file.toString());
  }

  static void assertAgrees(String json, String sql) throws IOException {
    assertThat(wrongCells(json, sql)).as(sql).isEmpty();
  }

  /** A line for each cell that differs. Doubles must agree to 1e-12, and all else exactly. */
  static String wrongCells(String json, String sql) throws IOException {
    JsonNode answer =
        new ObjectMapper().enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS).readTree(json);
    Dataset<Row> oracle = session().sql(sql);
    assertThat(answer.get("columns")).map(JsonNode::asText).containsExactly(oracle.columns());
    List<Row> rows = oracle.collectAsList();
    assertThat(rows).isNotEmpty().hasSameSizeAs(answer.get("rows"));
    assertThat(answer.get("cost").get("rounds").longValue()).isPositive();
    StringJoiner wrong = new StringJoiner("\n");
    for (int row = 0; row < rows.size(); row++) {
      for (int column = 0; column < rows.get(row).length(); column++) {
        JsonNode cell = answer.get("rows").get(row).get(column);
        Object expected = rows.get(row).get(column);
        if (!agrees(cell, expected)) {
          wrong.add(
              "row %d, column %d is %s, not %s".formatted(row + 1, column + 1, cell, expected));
        }
      }
    }
    return wrong.toString();
  }

  private static boolean agrees(JsonNode cell, Object expected) {
    if (expected instanceof Double number) {
      return cell.isNumber() && Math.abs(cell.doubleValue() - number) <= 1e-12 * Math.abs(number);
    }
    return expected instanceof BigDecimal number
        ? cell.isNumber() && cell.decimalValue().compareTo(number) == 0
        : cell.asText().equals(String.valueOf(expected));
  }
}
