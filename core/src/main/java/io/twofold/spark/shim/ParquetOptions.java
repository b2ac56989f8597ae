package io.twofold.spark.shim;

import org.apache.parquet.ParquetReadOptions;

/** Parquet's options for reading, which Spark 3.5 has in version 1.13 and Spark 4 in later ones. */
public final class ParquetOptions {
  private static final String CONFIGURATIONS = "org.apache.parquet.conf.";

  private ParquetOptions() {}

  /** Options that read none of Hadoop's settings, which would take milliseconds for each file. */
  public static ParquetReadOptions.Builder withoutHadoop() {
    try {
      Object plain =
          Class.forName(CONFIGURATIONS + "PlainParquetConfiguration")
              .getConstructor()
              .newInstance();
      Object builder =
          ParquetReadOptions.class
              .getMethod("builder", Class.forName(CONFIGURATIONS + "ParquetConfiguration"))
              .invoke(null, plain);
      return (ParquetReadOptions.Builder)
          builder
              .getClass()
              .getMethod("withUseHadoopVectoredIo", boolean.class)
              .invoke(builder, false);
    } catch (ReflectiveOperationException olderParquet) {
      return ParquetReadOptions.builder();
    }
  }
}
