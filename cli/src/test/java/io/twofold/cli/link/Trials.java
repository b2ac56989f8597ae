package io.twofold.cli.link;

import io.twofold.broker.EmbeddedBroker;
import io.twofold.spark.channel.ControlLine;
import io.twofold.spark.channel.Waiting;
import io.twofold.spark.run.PartyRun;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Field;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.TestInfo;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Tests with both parties in this JVM, on one broker and one Spark context of four slots. */
@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
abstract class Trials {
  static EmbeddedBroker broker;
  static SparkSession spark;

  Site site;

  /** A run name of this test's own. */
  String run;

  @BeforeAll
  static void start(@TempDir Path folder) {
    broker = EmbeddedBroker.start(folder, 0);
    spark = localSpark();
  }

  @AfterAll
  static void stop() {
    broker.close();
  }

  @BeforeEach
  void makeSite(@TempDir Path root, TestInfo test) {
    site = Site.withKeys(root, broker.address());
    run = test.getTestMethod().orElseThrow().getName();
  }

  static SparkSession localSpark() {
    return SparkSession.builder()
        .master("local[4]")
        .config("spark.ui.enabled", false)
        .getOrCreate();
  }

  /** Cuts a party off without a word, as its death would. */
  static void vanish(PartyRun party) {
    try {
      Field line = PartyRun.class.getDeclaredField("line");
      line.setAccessible(true);
      ((ControlLine) line.get(party)).vanish();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("PartyRun has no line", e);
    }
  }

  static void awaitTrue(String what, BooleanSupplier condition) {
    long deadline = System.nanoTime() + Duration.ofMinutes(4).toNanos();
    while (!condition.getAsBoolean()) {
      if (deadline - System.nanoTime() < 0) {
        throw new AssertionError("Waited in vain until " + what);
      }
      Waiting.sleep(Duration.ofMillis(50));
    }
  }

  static List<Path> files(Path folder, String suffix) {
    try (Stream<Path> all = Files.walk(folder)) {
      return all.filter(file -> file.toString().endsWith(suffix)).sorted().toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
