package io.twofold.spark.frontend;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.types.DataTypes;
import org.junit.jupiter.api.Test;

class RowRunsTest {

  /** Each list is a partition. */
  private static JavaRDD<InternalRow> rows(List<List<Long>> partitions) {
    JavaRDD<InternalRow> all =
        JavaSparkContext.fromSparkContext(
                SparkContext.getOrCreate(
                    new SparkConf()
                        .setMaster("local[4]")
                        .setAppName("runs")
                        .set("spark.ui.enabled", "false")))
            .parallelize(partitions, partitions.size())
            .flatMap(List::iterator)
            .map(key -> new GenericInternalRow(new Object[] {key}));
    return KeptRows.of(all, List.of(DataTypes.LongType)).rows();
  }

  @Test
  void blocksInAnyOrderAreNumberedByTheirKeys() {
    JavaRDD<InternalRow> rows =
        rows(List.of(List.of(200_000L, 200_007L, 0L, 9L), List.of(), List.of(70_000L, -4L)));
    RowRuns runs = RowRuns.of(rows, 0);

    assertThat(runs.inOrder()).isTrue();
    assertThat(runs.numbered(rows).map(row -> row.getLong(1)).collect())
        .containsExactly(4L, 5L, 1L, 2L, 3L, 0L);
  }

  @Test
  void rowsThatNeedASortAreStillCounted() {
    for (List<List<Long>> partitions :
        List.of(
            List.of(List.of(1L, 3L, 2L)),
            List.of(List.of(1L, 2L, 2L)),
            List.of(List.of(1L, 70_000L, 2L)),
            List.of(List.of(1L, 2L), List.of(3L)),
            List.of(Arrays.asList(null, 1L, 2L)))) {
      RowRuns runs = RowRuns.of(rows(partitions), 0);

      assertThat(runs.inOrder()).as("%s", partitions).isFalse();
      assertThat(runs.rows()).isEqualTo(3);
    }
  }
}
