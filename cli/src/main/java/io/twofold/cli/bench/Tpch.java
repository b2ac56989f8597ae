package io.twofold.cli.bench;

import static java.util.Objects.requireNonNull;

import io.trino.tpch.TpchColumn;
import io.trino.tpch.TpchEntity;
import io.trino.tpch.TpchTable;
import io.twofold.datasets.input.FrameInput;
import io.twofold.datasets.share.SharingOptions;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** TPC-H, with the generator and the queries' text of the library io.trino.tpch. */
public final class Tpch {
  public static final int QUERIES = 22;

  private static final int PARTS_PER_SCALE = 20;
  private static final long LINE_ITEMS_PER_SCALE = 6_000_000;
  private static final Map<String, String> PRIMARY_KEYS =
      Map.of("lineitem", "l_orderkey+l_linenumber", "partsupp", "ps_partkey+ps_suppkey");
  private static final Set<String> CODES =
      Set.of(
          "l_returnflag",
          "l_linestatus",
          "l_shipinstruct",
          "l_shipmode",
          "o_orderstatus",
          "o_orderpriority",
          "p_mfgr",
          "p_brand",
          "p_type",
          "p_container",
          "c_mktsegment",
          "n_name",
          "r_name");
  private static final Pattern VIEW =
      Pattern.compile("(?s)CREATE OR REPLACE VIEW (\\w+) AS(.*?);(.*);");

  private Tpch() {}

  /** Every column is secret, primary keys are unique, and short lists of codes are categories. */
  public static Suite suite(double scale, List<Integer> queries) {
    List<Suite.Query> chosen =
        queries.stream().map(n -> new Suite.Query(Workload.TPCH, "q" + n, text(n))).toList();
    Set<String> words =
        chosen.stream()
            .flatMap(query -> Stream.of(query.sql().split("\\W+", -1)))
            .collect(Collectors.toSet());
    return new Suite(
        "tpch-" + scale,
        Math.round(LINE_ITEMS_PER_SCALE * scale),
        TpchTable.getTables().stream()
            .filter(table -> words.contains(table.getTableName()))
            .map(table -> describe(table, scale))
            .toList(),
        chosen);
  }

  /** In Spark's dialect, and as one statement. */
  static String text(int number) {
    String path = "/io/trino/tpch/queries/q" + number + ".sql";
    try (InputStream in = requireNonNull(TpchTable.class.getResourceAsStream(path), path)) {
      String text =
          new String(in.readAllBytes(), StandardCharsets.UTF_8)
              .replaceAll("--.*", "")
              .replaceAll("decimal '([0-9.]+)'", "$1");
      return VIEW.matcher(text).replaceFirst("WITH $1 AS ($2)$3").strip();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Suite.Table describe(TpchTable<?> table, double scale) {
    String name = table.getTableName();
    List<String> columns = table.getColumns().stream().map(TpchColumn::getColumnName).toList();
    SharingOptions sharing =
        SharingOptions.DEFAULT
            .withUnique(PRIMARY_KEYS.getOrDefault(name, columns.get(0)))
            .withCategory(columns.stream().filter(CODES::contains).toArray(String[]::new));
    return new Suite.Table(
        name,
        sharing,
        spark -> FrameInput.of(rows(spark, name, scale)),
        spark -> rows(spark, name, scale));
  }

  private static Dataset<Row> rows(SparkSession spark, String name, double scale) {
    int parts = (int) Math.ceil(scale * PARTS_PER_SCALE);
    JavaRDD<String> lines =
        JavaSparkContext.fromSparkContext(spark.sparkContext())
            .parallelize(IntStream.rangeClosed(1, parts).boxed().toList(), parts)
            .flatMap(part -> lines(name, scale, part, parts));
    String schema =
        TpchTable.getTable(name).getColumns().stream()
            .map(column -> column.getColumnName() + " " + typeOf(column))
            .collect(Collectors.joining(", "));
    return spark
        .read()
        .schema(schema)
        .option("sep", "|")
        .csv(spark.createDataset(lines.rdd(), Encoders.STRING()));
  }

  private static Iterator<String> lines(String name, double scale, int part, int parts) {
    return StreamSupport.stream(
            TpchTable.getTable(name).createGenerator(scale, part, parts).spliterator(), false)
        .map(TpchEntity::toLine)
        .iterator();
  }

  private static String typeOf(TpchColumn<?> column) {
    return switch (column.getType().getBase()) {
      case INTEGER -> "INT";
      case IDENTIFIER -> "BIGINT";
      case DATE -> "DATE";
      case DOUBLE -> "DECIMAL(15,2)";
      case VARCHAR -> "STRING";
    };
  }
}
