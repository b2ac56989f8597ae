package io.twofold.datasets.input;

import io.twofold.datasets.source.Cursor;
import io.twofold.datasets.source.SourceRow;
import io.twofold.datasets.source.Split;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.HadoopReadOptions;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.column.impl.ColumnReadStoreImpl;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.example.DummyRecordConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.util.HadoopInputFile;
import org.apache.parquet.schema.MessageType;
import org.apache.spark.util.SerializableConfiguration;
import org.jspecify.annotations.Nullable;

/**
 * Some columns of one row group of a Parquet file.
 *
 * @param firstRow how many rows of the file come before the group
 * @param folderValues the value of each column that the file's folders give, as in {@code
 *     year=2024}
 */
record ParquetSplit(
    SerializableConfiguration hadoop,
    InputFile file,
    int group,
    long firstRow,
    List<String> names,
    Map<String, Object> folderValues)
    implements Split {

  static ParquetFileReader openFile(InputFile file, Configuration hadoop) throws IOException {
    return ParquetFileReader.open(
        HadoopInputFile.fromPath(file.path(), hadoop),
        HadoopReadOptions.builder(hadoop, file.path()).usePageChecksumVerification().build());
  }

  @Override
  public Cursor open() throws IOException {
    ParquetFileReader reader = openFile(file, hadoop.value());
    try {
      return rows(reader);
    } catch (IOException | RuntimeException e) {
      reader.close();
      throw e;
    }
  }

  private Cursor rows(ParquetFileReader reader) throws IOException {
    MessageType all = reader.getFileMetaData().getSchema();
    MessageType wanted =
        new MessageType(
            all.getName(),
            all.getFields().stream().filter(field -> names.contains(field.getName())).toList());
    reader.setRequestedSchema(wanted);
    PageReadStore pages = reader.readRowGroup(group);
    ColumnReadStoreImpl store =
        new ColumnReadStoreImpl(
            pages,
            new DummyRecordConverter(wanted).getRootConverter(),
            wanted,
            reader.getFileMetaData().getCreatedBy());
    @Nullable ColumnReader[] readers = new ColumnReader[names.size()];
    ParquetColumn[] columns = new ParquetColumn[names.size()];
    for (int i = 0; i < readers.length; i++) {
      String name = names.get(i);
      if (wanted.containsField(name)) {
        readers[i] = store.getColumnReader(wanted.getColumnDescription(new String[] {name}));
        columns[i] = Objects.requireNonNull(ParquetColumn.of(wanted.getType(name)));
      }
    }
    String place = "row # of " + file.name();
    return new Cursor() {
      private long done;

      @Override
      public @Nullable SourceRow next() {
        if (done == pages.getRowCount()) {
          return null;
        }
        @Nullable Object[] cells = new Object[readers.length];
        for (int i = 0; i < cells.length; i++) {
          ColumnReader values = readers[i];
          cells[i] = values == null ? folderValues.get(names.get(i)) : take(values, columns[i]);
        }
        return new SourceRow(place, firstRow + ++done, cells);
      }

      @Override
      public void close() throws IOException {
        reader.close();
      }
    };
  }

  private static @Nullable Object take(ColumnReader values, ParquetColumn column) {
    boolean present =
        values.getCurrentDefinitionLevel() == values.getDescriptor().getMaxDefinitionLevel();
    Object value = present ? column.decoder().read(values) : null;
    values.consume();
    return value;
  }
}
