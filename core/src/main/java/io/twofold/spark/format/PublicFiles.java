package io.twofold.spark.format;

import io.twofold.protocols.Failure;
import io.twofold.spark.storage.BlockTable;
import io.twofold.spark.storage.PlainParquetCheck;
import io.twofold.spark.storage.Serialized;
import io.twofold.spark.storage.Storage;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.column.statistics.Statistics;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * The Parquet files of a share table's public columns. Spark would read a damaged one without a
 * word, so each is first checked against its CRCs and the table's manifest.
 */
public record PublicFiles(Storage storage, TableManifest manifest, Path table)
    implements Serializable {
  /**
   * Spark must read the files with these options. No CRC covers a file's statistics and indexes, so
   * no row may be skipped by them; nor may a file be skipped because of a cluster's own settings.
   */
  public static final Map<String, String> READ_OPTIONS =
      Map.of(
          "parquet.page.verify-checksum.enabled", "true",
          "parquet.filter.stats.enabled", "false",
          "parquet.filter.columnindex.enabled", "false",
          "parquet.filter.dictionary.enabled", "false",
          "parquet.filter.bloom.enabled", "false",
          "parquet.filter.record-level.enabled", "false",
          "ignoreCorruptFiles", "false",
          "ignoreMissingFiles", "false");

  private static final String FIX = "Restore the table's folder from its source, or share it anew.";

  /** Checks what a reader of these fields depends on, and names the first file that fails. */
  public void verify(JavaSparkContext spark, List<String> fields) {
    List<Integer> blocks = IntStream.range(0, blocks().blocks()).boxed().toList();
    Set<String> expected = new HashSet<>();
    blocks.forEach(block -> expected.add(blocks().file(block).getName()));
    for (String name : storage.list(blocks().folder())) {
      // Spark passes over hidden files, and would read any other as rows of the table.
      if (!expected.contains(name) && !name.startsWith(".") && !name.startsWith("_")) {
        throw new Failure(
            "The file %s is no part of its table."
                .formatted(Storage.show(new Path(blocks().folder(), name))),
            "Move it out of the table's folder.");
      }
    }
    List<String> wanted = List.copyOf(fields);
    List<Integer> damaged =
        blocks.size() <= 1
            ? blocks.stream().filter(block -> !isIntact(block, wanted)).toList()
            : Serialized.collect(
                spark.parallelize(blocks).filter(block -> !isIntact(block, wanted)));
    if (!damaged.isEmpty()) {
      throw new Failure(
          "The file %s is missing, unreadable or damaged%s."
              .formatted(
                  Storage.show(blocks().file(damaged.get(0))),
                  damaged.size() > 1 ? ", like " + (damaged.size() - 1) + " more beside it" : ""),
          FIX);
    }
  }

  private boolean isIntact(int block, List<String> fields) {
    try {
      long next = (long) block * manifest.blockRows();
      for (BlockMetaData group :
          PlainParquetCheck.verify(storage, blocks().file(block), schema(), fields)) {
        // The row numbers tell a file from a copy of its neighbour.
        Statistics<?> numbers = group.getColumns().get(0).getStatistics();
        if (!Long.valueOf(next).equals(numbers.genericGetMin())) {
          return false;
        }
        next += group.getRowCount();
      }
      return next == (long) block * manifest.blockRows() + blocks().rowsIn(block);
    } catch (IOException | RuntimeException e) {
      return false;
    }
  }

  private BlockTable blocks() {
    return new BlockTable(
        TableManifest.publicFolder(table), manifest.id(), manifest.rows(), manifest.blockRows());
  }

  private MessageType schema() {
    List<Type> fields =
        new ArrayList<>(List.of(ParquetField.of(TableManifest.ROW_FIELD, "BIGINT")));
    manifest.columns().stream()
        .filter(column -> !column.secret())
        .forEach(column -> fields.add(ParquetField.of(column.field(), column.type())));
    return new MessageType("twofold", fields);
  }
}
