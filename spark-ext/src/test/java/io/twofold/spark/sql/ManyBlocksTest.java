package io.twofold.spark.sql;

import static org.assertj.core.api.Assertions.assertThat;

import com.holdenkarau.spark.testing.JavaRDDComparisons;
import java.util.ArrayList;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Tables of several blocks, where shares are shuffled by Spark and sums are combined. */
@Tag("long")
class ManyBlocksTest {
  @RegisterExtension static final Stage STAGE = new Stage();

  private static Study study;

  @BeforeAll
  static void share() {
    study =
        STAGE
            .study()
            .table(
                "t",
                "SELECT id, pmod(hash(id), 70000) AS k, pmod(hash(id, 1), 200) AS x, id % 3 = 0 AS b FROM range(140000)",
                table -> table.publicColumns("id", "k"))
            .table(
                "u",
                "SELECT id AS k, pmod(hash(id, 2), 99) AS y FROM range(0, 70000, 2)",
                table -> table.publicColumns("k"))
            .table(
                "v", "SELECT pmod(hash(id), 1000) AS k, id AS y FROM range(700)", table -> table);
  }

  @Test
  void joinsAndQuantilesSpanBlocks() {
    study.assertLikeSpark(
        "SELECT t.k % 3, sum(x * y) FROM t JOIN u USING (k) WHERE id % 5 > 0 GROUP BY 1",
        "SELECT b, median(x), max(x) FROM t GROUP BY b",
        "SELECT count(*), sum(s * s) FROM (SELECT k, sum(x) AS s FROM t WHERE b GROUP BY k)");
  }

  @Test
  void aThousandSecretGroups() {
    study.assertLikeSpark("SELECT k, count(*), sum(y) FROM v GROUP BY k");
  }

  @Test
  void rowsKeepTheirOrderThroughThePermutation() {
    String query = "SELECT id, x FROM t WHERE x < 20 ORDER BY k DESC, id";
    JavaRDD<String> expected =
        study.plain().sql(query).javaRDD().map(row -> row.mkString("[", ", ", "]"));
    JavaRDD<String> actual =
        JavaSparkContext.fromSparkContext(study.plain().sparkContext())
            .parallelize(
                new ArrayList<>(study.rows(query).stream().map(Object::toString).toList()));
    assertThat(JavaRDDComparisons.compareRDDWithOrder(expected, actual).isEmpty()).isTrue();
  }
}
