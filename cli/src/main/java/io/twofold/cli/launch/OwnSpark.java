package io.twofold.cli.launch;

import java.io.PrintWriter;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/** This process's own Spark, on this machine's cores. It starts when it is first wanted. */
public final class OwnSpark implements Supplier<SparkSession>, AutoCloseable {
  private final JobProgress progress;
  private @Nullable Background<SparkSession> session;

  public OwnSpark(PrintWriter notices) {
    progress = new JobProgress(notices::println, () -> System.nanoTime() / 1_000_000);
  }

  /** Sets the defaults of any session that this process makes; a -D option goes before them. */
  public static void configure() {
    Map.of(
            "spark.master", "local[*]",
            "spark.app.name", "Twofold",
            "spark.driver.host", Submission.LOOPBACK,
            "spark.driver.bindAddress", Submission.LOOPBACK,
            "spark.ui.enabled", "false")
        .forEach(System.getProperties()::putIfAbsent);
  }

  /** Starts it without waiting. */
  public synchronized Background<SparkSession> warmUp() {
    if (session == null) {
      session = new Background<>("twofold-spark", this::start, SparkSession::stop);
    }
    return session;
  }

  @Override
  public SparkSession get() {
    return warmUp().get();
  }

  /** Names the work that progress lines speak of. */
  public void begin(String activity) {
    progress.begin(activity);
  }

  @Override
  public synchronized void close() {
    if (session != null) {
      session.close();
    }
  }

  private SparkSession start() {
    SparkSession spark = SparkSession.builder().getOrCreate();
    spark.sparkContext().addSparkListener(progress);
    return spark;
  }
}
