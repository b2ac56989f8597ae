package io.twofold.cli.bench;

import io.twofold.datasets.share.SharingOptions;
import io.twofold.datasets.source.Input;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * Statements that are timed on the same tables.
 *
 * @param folder names the tables, so that those of another size are not taken for them
 */
public record Suite(String folder, long rows, List<Table> tables, List<Query> queries) {
  /** A synthetic table, for its owner and for plain Spark. */
  public record Table(
      String name,
      SharingOptions sharing,
      Function<SparkSession, Input> input,
      Function<SparkSession, Dataset<Row>> frame) {}

  /** One of a workload's statements. */
  public record Query(Workload workload, String name, String sql) {}

  /** Of workloads that have one statement each. */
  public static Suite of(List<Workload> workloads, long rows) {
    return new Suite(
        "bench-" + rows,
        rows,
        workloads.stream()
            .flatMap(workload -> workload.tables().stream())
            .distinct()
            .map(
                each ->
                    new Table(
                        each.table(),
                        each.sharing(),
                        spark -> each.input(spark, rows),
                        spark -> each.frame(spark, rows)))
            .toList(),
        workloads.stream().map(each -> new Query(each, each.label(), each.sql())).toList());
  }

  public List<Workload> workloads() {
    return queries.stream().map(Query::workload).distinct().toList();
  }

  public List<Query> queriesOf(Workload workload) {
    return queries.stream().filter(query -> query.workload == workload).toList();
  }
}
