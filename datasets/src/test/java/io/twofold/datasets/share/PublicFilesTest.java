package io.twofold.datasets.share;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.twofold.api.TableSharing;
import io.twofold.datasets.TestSpark;
import io.twofold.protocols.Failure;
import io.twofold.spark.format.PublicFiles;
import io.twofold.spark.format.TableManifest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Damage to a table's public columns. The property twofold.everyBit tries each bit of a file. */
class PublicFilesTest {
  private final SparkSession spark = TestSpark.session();
  private final JavaSparkContext context = JavaSparkContext.fromSparkContext(spark.sparkContext());

  @TempDir Path root;

  private PublicFiles share(Dataset<Row> frame) {
    TableSharing.of(frame, "t").publicColumns(frame.columns()).writeTo(root + "/1", root + "/2");
    var table = TestSpark.STORAGE.qualify(root + "/1/t");
    return new PublicFiles(
        TestSpark.STORAGE,
        TableManifest.FORMAT.read(TestSpark.STORAGE, TableManifest.file(table)),
        table);
  }

  private Path block(int number) {
    return root.resolve("1/t/public/block-00000" + number + ".parquet");
  }

  @Test
  void aFlippedBitNamesTheFileOrChangesNoValue() throws IOException {
    Dataset<Row> frame =
        spark.sql(
            "SELECT id, if(id % 7 = 0, NULL, concat('w', id % 3)) AS ward,"
                + " cast(id % 4 / 4 AS DECIMAL(9, 2)) AS w, timestamp_seconds(id) AS seen FROM range(24)");
    PublicFiles files = share(frame);
    List<String> fields = List.of("row", "c0", "c1", "c2", "c3");
    files.verify(context, fields);
    byte[] whole = Files.readAllBytes(block(0));
    Path passed = Files.createDirectory(root.resolve("passed"));
    Random random = new Random(1);
    int tried = 0;
    int accepted = 0;
    for (int bit = 0; bit < 8 * whole.length; bit++) {
      if (!Boolean.getBoolean("twofold.everyBit") && random.nextInt(25) > 0) {
        continue;
      }
      byte[] bytes = whole.clone();
      bytes[bit / 8] ^= (byte) (1 << bit % 8);
      Files.write(block(0), bytes);
      tried++;
      try {
        files.verify(context, fields);
        Files.write(passed.resolve(bit + ".parquet"), bytes);
        accepted++;
      } catch (Failure damaged) {
        assertThat(damaged).hasMessageContaining(block(0).toString());
      }
    }
    System.out.printf("Of %d flipped bits, %d named the file%n", tried, tried - accepted);

    // The filter holds on every row, unless damaged statistics are believed.
    Map<String, List<List<Object>>> read =
        spark
            .read()
            .options(PublicFiles.READ_OPTIONS)
            .schema("row BIGINT, c0 BIGINT, c1 STRING, c2 DECIMAL(9, 2), c3 TIMESTAMP")
            .parquet(passed.toString())
            .where("c0 BETWEEN 0 AND 23 AND c2 BETWEEN 0 AND 1")
            .selectExpr("input_file_name()", "row", "struct(c0, c1, c2, c3)")
            .collectAsList()
            .stream()
            .collect(
                Collectors.groupingBy(
                    row -> row.getString(0),
                    Collectors.mapping(
                        row -> List.of(row.get(1), row.get(2)), Collectors.toList())));
    List<List<Object>> right =
        frame.collectAsList().stream().map(row -> List.of(row.get(0), row)).toList();
    assertThat(read)
        .hasSize(accepted)
        .allSatisfy((file, rows) -> assertThat(rows).as(file).isEqualTo(right));
  }

  @Test
  void aFileThatIsCutMissingForeignOrInItsNeighboursPlaceIsNamed() throws IOException {
    PublicFiles files = share(spark.range(2 * 65_536 + 1).toDF());
    Runnable verify = () -> files.verify(context, List.of("row", "c0"));
    verify.run();

    Path stray = Files.copy(block(2), block(2).resolveSibling("copy.parquet"));
    assertThatThrownBy(verify::run).hasMessageContaining(stray.toString());
    Files.delete(stray);
    Files.write(block(2), new byte[0]);
    assertThatThrownBy(verify::run).hasMessageContaining(block(2).toString());
    Files.copy(block(0), block(1), StandardCopyOption.REPLACE_EXISTING);
    assertThatThrownBy(verify::run).hasMessageContaining(block(1).toString());
    Files.delete(block(0));
    assertThatThrownBy(verify::run).hasMessageContaining(block(0).toString());
  }
}
