package io.twofold.datasets.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.twofold.datasets.StoredTable;
import io.twofold.datasets.TestSpark;
import io.twofold.datasets.share.Sharing;
import io.twofold.datasets.share.SharingOptions;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Consumer;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A column of a type that Spark lacks does not stop its file. */
class ParquetTypesTest {
  private static final String NANOS = "optional int64 ns (TIMESTAMP(NANOS,false));";

  @TempDir Path root;

  /** The row that is filled, and then one of NULLs. */
  private Path write(String name, String fields, Consumer<Group> fill) throws IOException {
    MessageType schema = MessageTypeParser.parseMessageType("message m {" + fields + "}");
    Path file = root.resolve(name);
    try (ParquetWriter<Group> out =
        ExampleParquetWriter.builder(TestSpark.STORAGE.qualify(file.toString()))
            .withType(schema)
            .build()) {
      Group row = new SimpleGroup(schema);
      fill.accept(row);
      out.write(row);
      out.write(new SimpleGroup(schema));
    }
    return file;
  }

  private static Binary hex(String digits) {
    return Binary.fromConstantByteArray(HexFormat.of().parseHex(digits));
  }

  @Test
  void readsWhatSparkLacks() throws IOException {
    Path file =
        write(
            "a.parquet",
            NANOS
                + """
                optional int64 t (TIME(NANOS,false));
                optional fixed_len_byte_array(16) u (UUID);
                optional fixed_len_byte_array(2) h (FLOAT16);
                optional binary d (DECIMAL(50,2));
                """,
            row ->
                row.append("ns", -1L)
                    .append("t", 3_723_500_000_000L)
                    .append("u", hex("00112233445566778899aabbccddeeff"))
                    .append("h", hex("00c1"))
                    .append(
                        "d",
                        Binary.fromConstantByteArray(
                            BigInteger.TEN.pow(45).add(BigInteger.ONE).toByteArray())));
    ReadTable table = ReadTable.of(file);
    assertThat(table.columns())
        .containsExactly("ns TIMESTAMP_NTZ", "t STRING", "u STRING", "h FLOAT", "d DOUBLE");
    assertThat(table.rows().get(0))
        .containsExactly(
            "1969-12-31T23:59:59.999999",
            "01:02:03.5",
            "00112233-4455-6677-8899-aabbccddeeff",
            "-2.5",
            "1" + "0".repeat(43) + ".01");
    assertThat(table.rows().get(1)).containsOnlyNulls();
  }

  @Test
  void readsEveryOtherTypeAsSparkDoes() throws IOException {
    String fields =
        """
        optional boolean b; optional int32 i8 (INTEGER(8,true)); optional int32 u8 (INTEGER(8,false));
        optional int32 u32 (INTEGER(32,false)); optional int64 u64 (INTEGER(64,false));
        optional int32 i; optional int64 l; optional float f; optional double d;
        optional int32 m (DECIMAL(5,2)); optional int64 n (DECIMAL(12,3));
        optional int32 day (DATE); optional int64 ms (TIMESTAMP(MILLIS,true));
        optional int64 us (TIMESTAMP(MICROS,false)); optional int96 old; optional binary s (STRING);
        """;
    Consumer<Group> fill =
        row ->
            row.append("b", true)
                .append("i8", -3)
                .append("u8", 200)
                .append("u32", -1)
                .append("u64", -1L)
                .append("i", -7)
                .append("l", 1L << 40)
                .append("f", 0.7f)
                .append("d", 0.1)
                .append("m", -1250)
                .append("n", 1250L)
                .append("day", 19_753)
                .append("ms", 1_706_695_200_123L)
                .append("us", -5L)
                .append("old", hex("00ca9a3b000000008d3d2500"))
                .append("s", "é");
    ReadTable bySpark = ReadTable.of(write("a.parquet", fields, fill));
    ReadTable own = ReadTable.of(write("b.parquet", fields + NANOS, fill));
    int width = bySpark.columns().size();
    assertThat(own.columns().subList(0, width)).isEqualTo(bySpark.columns());
    assertThat(own.rows()).map(row -> row.subList(0, width)).isEqualTo(bySpark.rows());
  }

  @Test
  void keepsTheColumnsOfFoldersAndOfSomeFilesOnly() throws IOException {
    write("t/year=2023/a.parquet", NANOS, row -> row.append("ns", 1000L));
    write("t/year=2024/a.parquet", NANOS + "optional int32 x;", row -> row.append("x", 5));
    ReadTable table = ReadTable.of(root.resolve("t"));
    assertThat(table.columns()).containsExactly("ns TIMESTAMP_NTZ", "x INT", "year INT");
    assertThat(table.column(1)).isEqualTo(Arrays.asList(null, null, "5", null));
    assertThat(table.column(2)).isEqualTo(List.of("2023", "2023", "2024", "2024"));
  }

  @Test
  void namesAColumnThatMustBeDroppedAndSharesTheRest() throws IOException {
    String fields = "optional fixed_len_byte_array(12) span (INTERVAL); optional int32 x;";
    Path file = write("a.parquet", fields + NANOS, row -> row.append("x", 5));
    assertThatThrownBy(() -> ReadTable.of(file)).hasMessageContainingAll("'span'", "--drop");
    StoredTable table = new StoredTable(root, "t");
    SharingOptions options = SharingOptions.DEFAULT.withDropped("span");
    Sharing.shareFile(
        TestSpark.session(), file.toString(), "t", options, table.out(1), table.out(2));
    assertThat(table.values("x")).containsExactly("5", "NULL");
  }

  @Test
  void refusesAFileThatIsCutShort() throws IOException {
    byte[] bytes = Files.readAllBytes(write("a.parquet", NANOS, row -> {}));
    Path cut = Files.write(root.resolve("b.parquet"), Arrays.copyOf(bytes, bytes.length - 9));
    assertThatThrownBy(() -> ReadTable.of(cut)).hasMessageContaining("files are whole");
  }
}
