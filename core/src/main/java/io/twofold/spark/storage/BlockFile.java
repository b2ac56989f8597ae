package io.twofold.spark.storage;

import io.twofold.protocols.Failure;
import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.shim.ParquetOptions;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.commons.lang3.StringUtils;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.ParquetReadOptions;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.page.DataPageV1;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.column.statistics.Statistics;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.ParquetFileWriter;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.InputFile;
import org.apache.parquet.io.SeekableInputStream;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.Type;

/**
 * One block of rows as a Parquet file. Limb i of the field f is the required INT64 column f_i, in
 * one plain page with a checksum; random bits do not compress. A stamp in the footer names the
 * block, so that a file in the wrong place is noticed.
 */
public final class BlockFile {
  private static final String STAMP = "twofold.stamp";

  private BlockFile() {}

  /** The number has at least six digits. String.format would take longer than a short read. */
  public static String name(String table, long number, String ending) {
    return table + "-" + StringUtils.leftPad(Long.toString(number), 6, '0') + ending;
  }

  /** Writes fields that all have the same number of rows, at least one. */
  public static void write(Storage storage, Path file, String stamp, Map<String, Limbs> fields) {
    Map<String, Supplier<BytesInput>> columns = new LinkedHashMap<>();
    int rows = fields.values().iterator().next().rows();
    ByteBuffer page = ByteBuffer.allocate(8 * rows).order(ByteOrder.LITTLE_ENDIAN);
    fields.forEach(
        (field, limbs) -> {
          for (int i = 0; i < limbs.count(); i++) {
            long[] limb = limbs.limb(i);
            columns.put(
                field + "_" + i,
                () -> {
                  page.asLongBuffer().put(limb, 0, rows);
                  return BytesInput.from(page.array());
                });
          }
        });
    storage.write(file, out -> writeColumns(out, stamp, rows, columns));
  }

  /** Writes bytes, padded with zeros, as the words of a field of one limb. */
  public static void writeBytes(
      Storage storage, Path file, String stamp, String field, byte[] bytes) {
    int rows = (bytes.length + 7) / 8;
    BytesInput page =
        BytesInput.from(bytes.length % 8 == 0 ? bytes : Arrays.copyOf(bytes, 8 * rows));
    storage.write(file, out -> writeColumns(out, stamp, rows, Map.of(field + "_0", () -> page)));
  }

  private static void writeColumns(
      OutputStream out, String stamp, int rows, Map<String, Supplier<BytesInput>> pages)
      throws IOException {
    MessageType schema = schema(List.copyOf(pages.keySet()));
    ParquetFileWriter writer =
        new ParquetFileWriter(
            new StreamParquetFile(out), schema, ParquetFileWriter.Mode.CREATE, 0, 0, 8, 8, true);
    writer.start();
    writer.startBlock(rows);
    Iterator<ColumnDescriptor> columns = schema.getColumns().iterator();
    for (Supplier<BytesInput> page : pages.values()) {
      ColumnDescriptor column = columns.next();
      writer.startColumn(column, rows, CompressionCodecName.UNCOMPRESSED);
      writer.writeDataPage(
          rows,
          8 * rows,
          page.get(),
          Statistics.createStats(column.getPrimitiveType()),
          rows,
          Encoding.RLE,
          Encoding.RLE,
          Encoding.PLAIN);
      writer.endColumn();
    }
    writer.endBlock();
    writer.end(Map.of(STAMP, stamp));
  }

  /** Reads, for each named field, just the limbs that hold the given number of bits. */
  public static Map<String, Limbs> read(
      Storage storage, Path file, String stamp, Map<String, Integer> bitsByField) {
    return read(
        storage, file, stamp, in -> bitsByField.isEmpty() ? Map.of() : readFields(in, bitsByField));
  }

  /** Reads what {@link #writeBytes} wrote, which must have this length. */
  public static byte[] readBytes(
      Storage storage, Path file, String stamp, String field, int length) {
    return read(
        storage,
        file,
        stamp,
        reader -> {
          MessageType schema = schema(List.of(field + "_0"));
          reader.setRequestedSchema(schema);
          PageReadStore pages = reader.readNextRowGroup();
          InputStream page = page(pages, schema.getColumns().get(0)).toInputStream();
          byte[] bytes = new byte[length];
          if (page.readNBytes(bytes, 0, length) != length || page.available() >= 8) {
            throw new IOException("The field has not " + length + " bytes");
          }
          return bytes;
        });
  }

  /** Whether the file is there and was not cut short. It reads only the last bytes. */
  public static boolean isComplete(Storage storage, Path file) {
    if (!storage.exists(file)) {
      return false;
    }
    try {
      InputFile input = storage.parquet(file);
      byte[] end = new byte[ParquetFileWriter.MAGIC.length];
      if (input.getLength() < 3L * end.length) {
        return false;
      }
      try (SeekableInputStream in = input.newStream()) {
        in.seek(input.getLength() - end.length);
        in.readFully(end);
      }
      return Arrays.equals(end, ParquetFileWriter.MAGIC);
    } catch (IOException e) {
      return false;
    }
  }

  /** Whether a file is a block of any table, triple lot or result. */
  public static boolean isStamped(Storage storage, Path file) {
    if (!isComplete(storage, file)) {
      return false;
    }
    try (ParquetFileReader reader =
        ParquetFileReader.open(storage.parquet(file), options().build())) {
      return reader.getFileMetaData().getKeyValueMetaData().containsKey(STAMP);
    } catch (IOException | RuntimeException notParquet) {
      return false;
    }
  }

  /** Whether every page of the file can be read, and has its checksum. */
  public static boolean isIntact(Storage storage, Path file, String stamp) {
    try {
      return read(
          storage,
          file,
          stamp,
          reader -> {
            PageReadStore pages = reader.readNextRowGroup();
            for (ColumnDescriptor column : reader.getFileMetaData().getSchema().getColumns()) {
              page(pages, column);
            }
            return true;
          });
    } catch (Failure damaged) {
      return false;
    }
  }

  static ParquetReadOptions.Builder options() {
    return ParquetOptions.withoutHadoop().usePageChecksumVerification();
  }

  private interface Reading<T> {
    T from(ParquetFileReader reader) throws IOException;
  }

  private static <T> T read(Storage storage, Path file, String stamp, Reading<T> reading) {
    try (ParquetFileReader reader =
        ParquetFileReader.open(storage.parquet(file), options().build())) {
      if (!stamp.equals(reader.getFileMetaData().getKeyValueMetaData().get(STAMP))) {
        throw new IOException("The file is not the block " + stamp);
      }
      return reading.from(reader);
    } catch (IOException | RuntimeException e) {
      throw new Failure(
          "The file " + Storage.show(file) + " is missing, damaged or out of place.",
          "Restore it from its source, or make its folder anew.",
          e);
    }
  }

  private static Map<String, Limbs> readFields(
      ParquetFileReader reader, Map<String, Integer> bitsByField) throws IOException {
    List<String> names = new ArrayList<>();
    bitsByField.forEach(
        (field, bits) -> {
          for (int i = 0; i < Limbs.countFor(bits); i++) {
            names.add(field + "_" + i);
          }
        });
    MessageType schema = schema(names);
    reader.setRequestedSchema(schema);
    Map<String, Limbs> fields = new LinkedHashMap<>();
    PageReadStore pages = reader.readNextRowGroup();
    for (Map.Entry<String, Integer> field : bitsByField.entrySet()) {
      long[][] limbs = new long[Limbs.countFor(field.getValue())][];
      for (int i = 0; i < limbs.length; i++) {
        String[] name = {field.getKey() + "_" + i};
        limbs[i] = readColumn(pages, schema.getColumnDescription(name));
      }
      fields.put(field.getKey(), Limbs.of(limbs));
    }
    return fields;
  }

  private static BytesInput page(PageReadStore pages, ColumnDescriptor column) throws IOException {
    if (!(pages.getPageReader(column).readPage() instanceof DataPageV1 page)
        || page.getValueEncoding() != Encoding.PLAIN
        || page.getBytes().size() != 8 * pages.getRowCount()) {
      throw new IOException("A column is not one plain page of all rows");
    }
    return page.getBytes();
  }

  private static long[] readColumn(PageReadStore pages, ColumnDescriptor column)
      throws IOException {
    BytesInput page = page(pages, column);
    long[] values = new long[(int) pages.getRowCount()];
    ByteBuffer bytes = page.toInputStream().slice(8 * values.length);
    bytes.order(ByteOrder.LITTLE_ENDIAN).asLongBuffer().get(values);
    return values;
  }

  private static MessageType schema(List<String> names) {
    List<Type> columns = new ArrayList<>();
    for (String name : names) {
      columns.add(
          new PrimitiveType(Type.Repetition.REQUIRED, PrimitiveType.PrimitiveTypeName.INT64, name));
    }
    return new MessageType("twofold", columns);
  }
}
