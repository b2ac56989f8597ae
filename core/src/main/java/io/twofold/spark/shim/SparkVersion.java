package io.twofold.spark.shim;

import static java.util.Objects.requireNonNull;

import io.twofold.protocols.Refusal;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** The versions of Spark that these classes were built for. */
public final class SparkVersion {
  private static final List<String> SCALA_2_13 = List.of("4.0", "4.1", "4.2", "4.3");
  private static final List<String> SCALA_2_12 = List.of("3.5");

  private SparkVersion() {}

  /** Such as 4.1.2. */
  public static String running() {
    return org.apache.spark.package$.MODULE$.SPARK_VERSION();
  }

  /** Call it before any other use of Spark, which would end in a linkage error. */
  public static void requireSupported() {
    requireSupported(running(), scala.util.Properties.versionNumberString(), builtForScala());
  }

  static void requireSupported(String spark, String scala, String builtFor) {
    String line = spark.replaceFirst("^(\\d+\\.\\d+).*", "$1");
    boolean old = scala.startsWith("2.12.");
    if (!(old ? SCALA_2_12 : SCALA_2_13).contains(line) || !(old || scala.startsWith("2.13."))) {
      throw new Refusal(
          "Twofold runs on Spark 4.0 to 4.3, and on 3.5 with Scala 2.12, but this is Spark %s with Scala %s."
              .formatted(spark, scala),
          "Submit the job to one of those.");
    }
    if (!scala.startsWith(builtFor + ".")) {
      throw new Refusal(
          "This jar of Twofold's was not built for Spark " + spark + ".",
          "Use the jar of the same name in " + (old ? "jobs/spark-3.5/." : "jobs/."));
    }
  }

  private static String builtForScala() {
    try (InputStream in = SparkVersion.class.getResourceAsStream("scala.txt")) {
      return new String(requireNonNull(in).readAllBytes(), StandardCharsets.UTF_8).strip();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
