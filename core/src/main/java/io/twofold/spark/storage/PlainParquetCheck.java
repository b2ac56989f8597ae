package io.twofold.spark.storage;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.EncodingStats;
import org.apache.parquet.column.page.DataPage;
import org.apache.parquet.column.page.DataPageV1;
import org.apache.parquet.column.page.DictionaryPage;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.column.page.PageReader;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.ParquetFileWriter;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.InputFile;
import org.apache.parquet.schema.MessageType;

/**
 * Checks an uncompressed Parquet file of flat columns, as Twofold writes them. Parquet's CRCs cover
 * the bodies of pages only. The footer and the pages' headers have none, so each of their facts
 * that decides a value is checked against a second source: the expected schema, or each other.
 */
public final class PlainParquetCheck {
  private PlainParquetCheck() {}

  /** Reads the named columns' pages, and returns the row groups. Damage throws any exception. */
  public static List<BlockMetaData> verify(
      Storage storage, Path file, MessageType schema, List<String> columns) throws IOException {
    InputFile input = storage.parquet(file);
    // With a range, a row group whose offset is damaged is left out, as it would be by Spark.
    try (ParquetFileReader reader =
        ParquetFileReader.open(
            input, BlockFile.options().withRange(0, input.getLength()).build())) {
      require(schema.equals(reader.getFileMetaData().getSchema()), "schema");
      List<BlockMetaData> groups = new ArrayList<>(reader.getRowGroups());
      checkChunks(groups, schema, input.getLength());
      MessageType wanted =
          new MessageType(schema.getName(), columns.stream().map(schema::getType).toList());
      reader.setRequestedSchema(wanted);
      for (BlockMetaData group : groups) {
        PageReadStore pages = reader.readNextRowGroup();
        for (ColumnDescriptor column : wanted.getColumns()) {
          ColumnChunkMetaData chunk =
              group.getColumns().get(schema.getFieldIndex(column.getPath()[0]));
          checkPages(pages.getPageReader(column), column, chunk.getEncodingStats());
        }
      }
      return groups;
    }
  }

  /** The chunks follow each other without a gap, in the schema's order. */
  private static void checkChunks(List<BlockMetaData> groups, MessageType schema, long length)
      throws IOException {
    long position = ParquetFileWriter.MAGIC.length;
    for (BlockMetaData group : groups) {
      require(group.getColumns().size() == schema.getFieldCount(), "number of columns");
      for (int i = 0; i < schema.getFieldCount(); i++) {
        ColumnChunkMetaData chunk = group.getColumns().get(i);
        require(
            chunk.getPath().toDotString().equals(schema.getFieldName(i))
                && chunk.getStartingPos() == position
                && chunk.getCodec() == CompressionCodecName.UNCOMPRESSED
                && chunk.getValueCount() == group.getRowCount(),
            "column chunk");
        position += chunk.getTotalSize();
        require(chunk.getTotalSize() > 0 && position < length, "column chunk");
      }
    }
  }

  private static void checkPages(PageReader pages, ColumnDescriptor column, EncodingStats expected)
      throws IOException {
    DictionaryPage dictionary = pages.readDictionaryPage();
    require((dictionary != null) == expected.hasDictionaryPages(), "dictionary");
    if (dictionary != null) {
      require(
          expected.getDictionaryEncodings().contains(dictionary.getEncoding())
              && dictionary.getDictionarySize() == entries(dictionary, column),
          "dictionary");
    }
    Map<Encoding, Integer> found = new EnumMap<>(Encoding.class);
    for (DataPage page = pages.readPage(); page != null; page = pages.readPage()) {
      DataPageV1 header = (DataPageV1) page;
      require(
          header.getDlEncoding() == Encoding.RLE
              && header.getUncompressedSize() == header.getBytes().size(),
          "page header");
      found.merge(header.getValueEncoding(), 1, Integer::sum);
    }
    for (Map.Entry<Encoding, Integer> each : found.entrySet()) {
      require(expected.getNumDataPagesEncodedAs(each.getKey()) == each.getValue(), "encoding");
    }
  }

  private static long entries(DictionaryPage dictionary, ColumnDescriptor column)
      throws IOException {
    int size = (int) dictionary.getBytes().size();
    return switch (column.getPrimitiveType().getPrimitiveTypeName()) {
      case INT32, FLOAT -> size / Integer.BYTES;
      case INT64, DOUBLE -> size / Long.BYTES;
      default -> {
        ByteBuffer bytes =
            dictionary.getBytes().toInputStream().slice(size).order(ByteOrder.LITTLE_ENDIAN);
        long count = 0;
        for (; bytes.hasRemaining(); count++) {
          int length = bytes.getInt();
          bytes.position(Math.addExact(bytes.position(), Math.max(0, length)));
        }
        yield count;
      }
    };
  }

  private static void require(boolean holds, String part) throws IOException {
    if (!holds) {
      throw new IOException("The file's " + part + " is not as it was written");
    }
  }
}
