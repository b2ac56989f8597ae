package io.twofold.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.List;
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

  /** Doubles must agree to 1e-12, and all else exactly. */
  static void assertAgrees(String json, String sql) throws IOException {
    JsonNode answer =
        new ObjectMapper().enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS).readTree(json);
    Dataset<Row> oracle = session().sql(sql);
    assertThat(answer.get("columns")).map(JsonNode::asText).containsExactly(oracle.columns());
    List<Row> rows = oracle.collectAsList();
    assertThat(rows).isNotEmpty().hasSameSizeAs(answer.get("rows"));
    for (int row = 0; row < rows.size(); row++) {
      for (int column = 0; column < oracle.columns().length; column++) {
        JsonNode cell = answer.get("rows").get(row).get(column);
        if (rows.get(row).get(column) instanceof Double expected) {
          assertThat(cell.isNumber()).isTrue();
          assertThat(cell.doubleValue()).isCloseTo(expected, withinPercentage(1e-10));
        } else if (rows.get(row).get(column) instanceof BigDecimal expected) {
          assertThat(cell.decimalValue()).isEqualByComparingTo(expected);
        } else {
          assertThat(cell.asText()).isEqualTo(String.valueOf(rows.get(row).get(column)));
        }
      }
    }
    assertThat(answer.get("cost").get("rounds").longValue()).isPositive();
  }
}
