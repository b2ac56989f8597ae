package io.twofold.cli.sql;

import io.twofold.cli.broker.EmbeddedBroker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.io.FileUtils;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** A real broker and one Spark context for a test class, in which both parties have a session. */
final class Stage implements BeforeAllCallback, AfterAllCallback {
  private Path root;
  private EmbeddedBroker broker;
  private SparkSession spark;
  private int studies;

  @Override
  public void beforeAll(ExtensionContext context) throws IOException {
    root = Files.createTempDirectory("twofold-sql");
    broker = EmbeddedBroker.start(Files.createDirectory(root.resolve("kafka")), 0);
    spark =
        SparkSession.builder().master("local[4]").config("spark.ui.enabled", false).getOrCreate();
  }

  @Override
  public void afterAll(ExtensionContext context) throws IOException {
    broker.close();
    FileUtils.deleteDirectory(root.toFile());
  }

  /** New keys and folders, and no table yet. */
  Study study() {
    return new Study(spark, root.resolve("study" + studies++), broker.address());
  }
}
