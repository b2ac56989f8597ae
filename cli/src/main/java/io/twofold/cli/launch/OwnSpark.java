package io.twofold.cli.launch;

import io.twofold.spark.run.Heartbeat;
import java.io.PrintWriter;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/** This process's own Spark, on this machine's cores. It starts when it is first wanted. */
public final class OwnSpark implements Supplier<SparkSession>, AutoCloseable {
  private final JobProgress progress;
  private final PrintWriter notices;
  private @Nullable Heartbeat heartbeat;
  private @Nullable Background<SparkSession> session;

  public OwnSpark(PrintWriter notices) {
    this.notices = notices;
    progress = new JobProgress(words -> {}, () -> System.nanoTime() / 1_000_000);
  }

  /** Sets the defaults of any session that this process makes; a -D option goes before them. */
  public static void configure() {
    Map.of(
            "spark.master",
            "local[*]",
            "spark.app.name",
            "Twofold",
            "spark.driver.host",
            Submission.LOOPBACK,
            "spark.driver.bindAddress",
            Submission.LOOPBACK,
            "spark.buffer.pageSize",
            "4m",
            "spark.ui.enabled",
            "false")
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
  public synchronized void begin(String activity) {
    end();
    heartbeat = new Heartbeat(activity, notices::println);
    progress.begin(heartbeat);
  }

  /** Stops those lines, for work that has its own. */
  public synchronized void end() {
    progress.begin(words -> {});
    if (heartbeat != null) {
      heartbeat.close();
    }
  }

  @Override
  public synchronized void close() {
    end();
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
