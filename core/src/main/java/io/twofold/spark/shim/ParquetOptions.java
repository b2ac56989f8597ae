package io.twofold.spark.shim;

import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import org.apache.parquet.ParquetReadOptions;
import org.jspecify.annotations.Nullable;

/** Parquet's options for reading, which Spark 3.5 has in version 1.13 and Spark 4 in later ones. */
public final class ParquetOptions {
  private static final String CONFIGURATIONS = "org.apache.parquet.conf.";

  /** Null in a Parquet that always takes Hadoop's settings. */
  private static final @Nullable Plain PLAIN = findPlain();

  private record Plain(Constructor<?> configuration, Method builder, Method vectored) {}

  private ParquetOptions() {}

  private static @Nullable Plain findPlain() {
    try {
      return new Plain(
          Class.forName(CONFIGURATIONS + "PlainParquetConfiguration").getConstructor(),
          ParquetReadOptions.class.getMethod(
              "builder", Class.forName(CONFIGURATIONS + "ParquetConfiguration")),
          ParquetReadOptions.Builder.class.getMethod("withUseHadoopVectoredIo", boolean.class));
    } catch (ReflectiveOperationException olderParquet) {
      return null;
    }
  }

  /** Options that read none of Hadoop's settings, which would take milliseconds for each file. */
  public static ParquetReadOptions.Builder withoutHadoop() {
    if (PLAIN == null) {
      return ParquetReadOptions.builder();
    }
    try {
      Object builder = PLAIN.builder.invoke(null, PLAIN.configuration.newInstance());
      return (ParquetReadOptions.Builder) PLAIN.vectored.invoke(builder, false);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("Parquet refused its own options", e);
    }
  }
}
