package io.twofold.spark.sql;

import io.trino.tpch.CustomerGenerator;
import io.trino.tpch.Distributions;
import io.trino.tpch.LineItemGenerator;
import io.trino.tpch.NationGenerator;
import io.trino.tpch.OrderGenerator;
import io.trino.tpch.PartGenerator;
import io.trino.tpch.RegionGenerator;
import io.trino.tpch.SupplierGenerator;
import io.trino.tpch.TextPool;
import io.trino.tpch.TpchEntity;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.StreamSupport;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * TPC-H, with its keys public and with every column secret. The property twofold.scale sets the
 * scale factor, and twofold.tpch picks queries for secret keys.
 */
@Tag("long")
class TpchTest {
  @RegisterExtension static final Stage STAGE = new Stage();

  private static final double SCALE =
      Double.parseDouble(System.getProperty("twofold.scale", "0.01"));
  private static final int PARTS = (int) Math.ceil(SCALE * 20);

  /** Its first column is its key. */
  private record SecretTable(
      String name, Generator generator, String columns, String... categories) {}

  private static final List<SecretTable> SECRET_TABLES =
      List.of(
          new SecretTable(
              "lineitem",
              part -> new LineItemGenerator(SCALE, part, PARTS, laws(), comments()),
              """
              l_orderkey BIGINT, l_partkey BIGINT, l_suppkey BIGINT, _b STRING, l_quantity DECIMAL(15,2),
              l_extendedprice DECIMAL(15,2), l_discount DECIMAL(15,2), _c STRING, l_returnflag STRING,
              _d STRING, l_shipdate DATE, l_commitdate DATE, l_receiptdate DATE, l_shipinstruct STRING,
              l_shipmode STRING""",
              "l_returnflag",
              "l_shipinstruct",
              "l_shipmode"),
          new SecretTable(
              "orders",
              part -> new OrderGenerator(SCALE, part, PARTS, laws(), comments()),
              """
              o_orderkey BIGINT, o_custkey BIGINT, _a STRING, o_totalprice DECIMAL(15,2), o_orderdate DATE,
              o_orderpriority STRING, _b STRING, o_shippriority INT""",
              "o_orderpriority"),
          new SecretTable(
              "part",
              part -> new PartGenerator(SCALE, part, PARTS, laws(), comments()),
              "p_partkey BIGINT, _a STRING, _b STRING, p_brand STRING, p_type STRING, p_size INT, p_container STRING",
              "p_brand",
              "p_type",
              "p_container"),
          new SecretTable(
              "customer",
              part -> new CustomerGenerator(SCALE, part, PARTS, laws(), comments()),
              """
              c_custkey BIGINT, c_name STRING, c_address STRING, c_nationkey BIGINT, c_phone STRING,
              c_acctbal DECIMAL(15,2), c_mktsegment STRING, c_comment STRING""",
              "c_mktsegment"),
          new SecretTable(
              "supplier",
              part -> new SupplierGenerator(SCALE, part, PARTS, laws(), comments()),
              "s_suppkey BIGINT, _a STRING, _b STRING, s_nationkey BIGINT"),
          new SecretTable(
              "nation",
              part -> part == 1 ? new NationGenerator(laws(), comments()) : List.<TpchEntity>of(),
              "n_nationkey BIGINT, n_name STRING, n_regionkey BIGINT",
              "n_name"),
          new SecretTable(
              "region",
              part -> part == 1 ? new RegionGenerator(laws(), comments()) : List.<TpchEntity>of(),
              "r_regionkey BIGINT, r_name STRING",
              "r_name"));

  @Test
  void fiveQueriesEqualPlainSpark(@TempDir Path folder) {
    Study study = STAGE.study();
    study.table(
        "lineitem",
        generate(
            study,
            folder.resolve("lineitem"),
            part -> new LineItemGenerator(SCALE, part, PARTS, laws(), comments()),
            """
            l_orderkey BIGINT, l_partkey BIGINT, _a STRING, _b STRING, l_quantity DECIMAL(15,2),
            l_extendedprice DECIMAL(15,2), l_discount DECIMAL(15,2), l_tax DECIMAL(15,2), l_returnflag STRING,
            l_linestatus STRING, l_shipdate DATE, l_commitdate DATE, l_receiptdate DATE, l_shipinstruct STRING,
            l_shipmode STRING"""),
        table ->
            table
                .publicColumns("l_orderkey", "l_partkey")
                .categories("l_returnflag", "l_linestatus", "l_shipmode"));
    study.table(
        "orders",
        generate(
            study,
            folder.resolve("orders"),
            part -> new OrderGenerator(SCALE, part, PARTS, laws(), comments()),
            "o_orderkey BIGINT, _a STRING, _b STRING, _c STRING, _d STRING, o_orderpriority STRING"),
        table -> table.publicColumns("o_orderkey"));
    study.table(
        "part",
        generate(
            study,
            folder.resolve("part"),
            part -> new PartGenerator(SCALE, part, PARTS, laws(), comments()),
            "p_partkey BIGINT, _a STRING, _b STRING, p_brand STRING, p_type STRING, p_size INT, p_container STRING"),
        table -> table.publicColumns("p_partkey").categories("p_type"));

    study.assertLikeSpark(
        IntStream.of(1, 6, 12, 14, 19).mapToObj(TpchTest::query).toArray(String[]::new));
  }

  @ParameterizedTest(name = "--unique: {0}")
  @ValueSource(booleans = {true, false})
  void sevenQueriesOnSecretKeysEqualPlainSpark(boolean unique, @TempDir Path folder) {
    Study study = STAGE.study();
    for (SecretTable table : SECRET_TABLES) {
      Dataset<Row> rows =
          generate(study, folder.resolve(table.name), table.generator, table.columns);
      String[] key =
          unique && !table.name.equals("lineitem")
              ? new String[] {rows.columns()[0]}
              : new String[0];
      study.table(table.name, rows, sharing -> sharing.categories(table.categories).unique(key));
    }
    for (String number : System.getProperty("twofold.tpch", "3,5,10,12,14,18,19").split(",")) {
      study.assertLikeSpark(query(Integer.parseInt(number)));
    }
  }

  /** The generator's own copy, with its decimal literals written as the standard has them. */
  private static String query(int number) {
    try (InputStream text = TextPool.class.getResourceAsStream("queries/q" + number + ".sql")) {
      return new String(text.readAllBytes(), StandardCharsets.UTF_8)
          .replaceAll("decimal '([0-9.]+)'", "$1");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private interface Generator extends Serializable {
    Iterable<? extends TpchEntity> part(int number);
  }

  /** The table's first columns, but for those whose names start with an underscore. */
  private static Dataset<Row> generate(
      Study study, Path folder, Generator generator, String columns) {
    SparkSession spark = study.plain();
    JavaRDD<String> lines =
        JavaSparkContext.fromSparkContext(spark.sparkContext())
            .parallelize(IntStream.rangeClosed(1, PARTS).boxed().toList(), PARTS)
            .flatMap(
                part ->
                    StreamSupport.stream(generator.part(part).spliterator(), false)
                        .map(TpchEntity::toLine)
                        .iterator());
    spark
        .read()
        .schema(columns)
        .option("sep", "|")
        .csv(spark.createDataset(lines.rdd(), Encoders.STRING()))
        .drop("_a", "_b", "_c", "_d")
        .write()
        .parquet(folder.toString());
    return spark.read().parquet(folder.toString());
  }

  private static Distributions laws() {
    return Distributions.getDefaultDistributions();
  }

  /** No query searches the comments, so their pool of text is small. */
  private static TextPool comments() {
    return new TextPool(4096, laws());
  }
}
