package io.twofold.datasets.share;

import io.twofold.datasets.input.FileInput;
import io.twofold.datasets.input.FrameInput;
import io.twofold.datasets.input.ReadOptions;
import io.twofold.datasets.source.Input;
import io.twofold.spark.format.TableManifest;
import io.twofold.spark.storage.Storage;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Adds a table to each party's data folder. Each method returns party 1's manifest. */
public final class Sharing {
  private Sharing() {}

  /**
   * Shares a file, a folder or a glob. Unlike Spark's CSV reader, it reads NA as NULL, trims cells,
   * and leaves out rows that have only empty cells.
   */
  public static TableManifest shareFile(
      SparkSession spark,
      String file,
      String name,
      SharingOptions options,
      String out1,
      String out2) {
    Storage storage = storageOf(spark);
    Input input = FileInput.open(storage, () -> spark, file, ReadOptions.DETECT);
    return share(input, name, options, Destination.of(storage, out1, out2));
  }

  public static TableManifest shareFrame(
      Dataset<Row> frame, String name, SharingOptions options, String out1, String out2) {
    Destination destination = Destination.of(storageOf(frame.sparkSession()), out1, out2);
    return share(FrameInput.of(frame), name, options, destination);
  }

  public static TableManifest share(
      Input input, String name, SharingOptions options, Destination destination) {
    requireKnown(Map.of(name, input), options);
    destination.requireRoomFor(name);
    try (SurveyedTable table = SurveyedTable.of(name, input, options)) {
      return table.write(destination);
    }
  }

  /** Refuses a flag that names a column which none of the tables has. */
  public static void requireKnown(Map<String, Input> tables, SharingOptions options) {
    ColumnChoice.requireKnown(tables, options);
  }

  public static Storage storageOf(SparkSession spark) {
    return new Storage(spark.sparkContext().hadoopConfiguration());
  }
}
