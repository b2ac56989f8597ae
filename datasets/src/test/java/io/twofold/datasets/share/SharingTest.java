package io.twofold.datasets.share;

import static io.twofold.datasets.share.SharingOptions.DEFAULT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.twofold.datasets.StoredTable;
import io.twofold.datasets.TestSpark;
import io.twofold.protocols.Refusal;
import io.twofold.spark.format.TableColumn;
import io.twofold.spark.format.TableManifest;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SharingTest {
  private static final String EVERY_TYPE =
      """
      SELECT * FROM VALUES
        (true, 1Y, 2S, 3, 4L, 12.50BD, 0.5F, 0.1D, DATE'1500-01-02',
         TIMESTAMP'1969-12-31 23:59:59.000001', TIMESTAMP_NTZ'2024-03-31 02:30:00', ' é '),
        (NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL)
      AS t(b, t, s, i, l, m, f, d, day, ts, ntz, `a.b`)
      """;

  @TempDir Path root;
  private StoredTable table;

  @BeforeEach
  void place() {
    table = new StoredTable(root, "t");
  }

  private void share(String csv, SharingOptions options) throws IOException {
    String file = Files.writeString(root.resolve("in.csv"), csv).toString();
    Sharing.shareFile(TestSpark.session(), file, "t", options, table.out(1), table.out(2));
  }

  private void share(Dataset<Row> frame, SharingOptions options) {
    Sharing.shareFrame(frame, "t", options, table.out(1), table.out(2));
  }

  private Dataset<Row> publicRows(int party) {
    String folder = table.out(party) + "/t/public";
    return TestSpark.session().read().parquet(folder).orderBy("row");
  }

  private static String plain(BigDecimal number) {
    return number.stripTrailingZeros().toPlainString();
  }

  @Test
  void infersTheTypesThatSparkInfers() throws IOException {
    share(
        """
        i,l,m,huge,d,e,nan,b,day,ts,s,none
        -2147483648,2147483648,9223372036854775808,%s,12.50,1e3,NaN,true,2024-01-31,2024-01-31 10:00:00,x,
        7,-1,1,1,3,2,1,FALSE,1969-12-31,2024-02-01T00:00:01.5+01:00,,
        """
            .formatted("9".repeat(39)),
        DEFAULT);
    Dataset<Row> oracle =
        TestSpark.session()
            .read()
            .option("header", true)
            .option("inferSchema", true)
            .csv(root.resolve("in.csv").toString());
    for (TableColumn column : table.manifest(1).columns()) {
      assertThat(column.type()).isEqualTo(oracle.schema().apply(column.name()).dataType().sql());
    }
    assertThat(table.values("d")).containsExactly("12.5", "3");
    assertThat(table.values("e")).containsExactly("1000", "2");
    assertThat(table.values("nan")).containsExactly("NAN", "1");
    assertThat(table.values("day")).containsExactly("19753", "-1");
    assertThat(table.values("ts")).containsExactly("1706695200000000", "1706742001500000");
    assertThat(table.values("s")).containsExactly("x", "NULL");
  }

  @Test
  void holdsDecimalTextExactly() throws IOException {
    Random random = new Random(1);
    List<BigDecimal> numbers = new ArrayList<>();
    for (int i = 0; i < 2000; i++) {
      BigInteger digits = new BigInteger(1 + random.nextInt(90), random);
      numbers.add(new BigDecimal(i % 2 == 0 ? digits : digits.negate(), random.nextInt(80) - 30));
    }
    share("x\n" + String.join("\n", numbers.stream().map(BigDecimal::toString).toList()), DEFAULT);
    assertThat(table.values("x")).isEqualTo(numbers.stream().map(SharingTest::plain).toList());
  }

  @Test
  void holdsEveryDoubleExactly() {
    Random random = new Random(2);
    List<Double> numbers =
        new ArrayList<>(List.of(0.0, -0.0, Double.MIN_VALUE, -Double.MAX_VALUE, 1.0, -1.0));
    random
        .longs(2000)
        .mapToDouble(Double::longBitsToDouble)
        .filter(Double::isFinite)
        .forEach(numbers::add);
    List<String> expected = new ArrayList<>();
    numbers.forEach(number -> expected.add(plain(new BigDecimal(number))));
    numbers.addAll(List.of(Double.NaN, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY));
    expected.addAll(List.of("NAN", "POSITIVE_INFINITY", "NEGATIVE_INFINITY"));
    share(TestSpark.session().createDataset(numbers, Encoders.DOUBLE()).toDF("x"), DEFAULT);
    assertThat(table.values("x")).isEqualTo(expected);
  }

  @Test
  void roundsBoundsOutwardAndPadsText() throws IOException {
    share("a,b,c,d,s\n0.01,0,-100,64,12345678x\n100,5,-3,64,\n,,,,y\n", DEFAULT);
    assertThat(List.of("a", "b", "c", "d"))
        .map(name -> table.column(name).low() + ":" + table.column(name).high())
        .containsExactly("0:12800", "0:8", "-128:-2", "64:64");
    assertThat(table.column("s").high().bitLength()).isEqualTo(8 * 15 + 1);
    assertThat(table.values("c")).containsExactly("-100", "-3", "NULL");
  }

  @Test
  void sharesEveryTypeOfAFrameInSecret() {
    share(TestSpark.session().sql(EVERY_TYPE), DEFAULT);
    assertThat(table.manifest(2).columns())
        .map(column -> table.values(column.name()).get(0))
        .containsExactly(
            "1",
            "1",
            "2",
            "3",
            "4",
            "12.5",
            "0.5",
            plain(new BigDecimal(0.1)),
            "-171663",
            "-999999",
            "1711852200000000",
            " é ");
  }

  @Test
  void sparkReadsThePublicColumnsBack() {
    Dataset<Row> frame = TestSpark.session().sql(EVERY_TYPE);
    share(frame, DEFAULT.withPublic(frame.columns()));
    assertThat(publicRows(1).drop("row").collectAsList()).isEqualTo(frame.collectAsList());
    assertThat(publicRows(2).collectAsList()).isEqualTo(publicRows(1).collectAsList());
  }

  @Test
  void keepsRowsTogetherAcrossPartitionsOfAFrameThatNeverRepeats() {
    Dataset<Row> frame =
        TestSpark.session()
            .range(0, 140_000, 1, 5)
            .selectExpr("id", "cast(java_method('java.lang.System', 'nanoTime') AS long) AS now")
            .repartition(4)
            .selectExpr("id", "id * 3 AS triple", "now");
    share(frame, DEFAULT.withPublic("id"));
    List<Row> ids = publicRows(2).collectAsList();
    assertThat(ids).map(row -> row.getLong(0)).isEqualTo(longs(140_000));
    assertThat(ids.stream().map(row -> row.getLong(1)).sorted().toList()).isEqualTo(longs(140_000));
    assertThat(table.values("triple"))
        .isEqualTo(ids.stream().map(row -> "" + 3 * row.getLong(1)).toList());
  }

  private static List<Long> longs(int count) {
    return IntStream.range(0, count).mapToObj(i -> (long) i).toList();
  }

  @Test
  void sharesAParquetFolder() {
    String folder = root.resolve("in [1]").toString();
    TestSpark.session().range(0, 3, 1, 1).write().parquet(folder);
    Sharing.shareFile(TestSpark.session(), folder, "t", DEFAULT, table.out(1), table.out(2));
    assertThat(table.values("id")).containsExactly("0", "1", "2");
  }

  @Test
  void sharesAnEmptyTable() throws IOException {
    share("a,b,c\n", DEFAULT.withPublic("a").withCategory("c").withType("b", "int"));
    assertThat(table.manifest(1).rows()).isZero();
    assertThat(publicRows(1).columns()).containsExactly("row", "c0");
    assertThat(publicRows(1).count()).isZero();
  }

  @Test
  void appliesTheFlags() throws IOException {
    // The key and the first text are test case 1 of RFC 4231.
    PseudonymKey key = new PseudonymKey("\u000b".repeat(20).getBytes(StandardCharsets.UTF_8));
    share(
        "id,ward,grade,age,fee,note\nHi There,é,2.5,30,1.005,x\n,z,-1,40,2,y\n",
        DEFAULT
            .withPseudonym(key, "T.ID")
            .withCategory("ward", "grade")
            .withRange("age", "0:120")
            .withType("fee", "decimal(5,2)")
            .withDropped("note")
            .withMinGroup(5)
            .withPaperAllowed());
    TableManifest manifest = table.manifest(2);
    assertThat(manifest.columns()).map(TableColumn::name).doesNotContain("note");
    assertThat(manifest.minGroup()).isEqualTo(5);
    assertThat(manifest.allowPaper()).isTrue();
    assertThat(publicRows(1).collectAsList())
        .map(row -> row.getString(1))
        .containsExactly("b0344c61d8db38535ca8afceaf0bf12b881dc200c9833da726e9376c2e32cff7", null);
    assertThat(table.column("ward").encoding().categories()).containsExactly("z", "é");
    assertThat(table.values("ward")).containsExactly("é", "z");
    assertThat(table.column("grade").encoding().categories()).containsExactly("-10", "25");
    assertThat(table.column("age").high()).isEqualTo(120);
    assertThat(table.values("fee")).containsExactly("1.01", "2");
  }

  @Test
  void refusesAValueOutsideItsRangeAndWritesNothing() {
    assertThatThrownBy(() -> share("age\n30\n777\n", DEFAULT.withRange("age", "0:120")))
        .isInstanceOf(Refusal.class)
        .hasMessageContainingAll("line 3", "'age'", "0:120")
        .hasMessageNotContaining("777");
    assertThat(Path.of(table.out(1))).doesNotExist();
  }

  @Test
  void suggestsTheColumnThatWasMeant() {
    assertThatThrownBy(() -> share("site,age\n1,2\n", DEFAULT.withPublic("stie")))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining("Did you mean 'site'?");
  }

  @Test
  void neverOverwritesUnasked() throws IOException {
    share("x\n1\n", DEFAULT);
    assertThatThrownBy(() -> share("x\n2\n", DEFAULT)).hasMessageContaining("--overwrite");
    assertThat(table.values("x")).containsExactly("1");
  }
}
