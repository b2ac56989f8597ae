package io.twofold.spark.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class HeartbeatTest {
  @Test
  void silentWorkIsReportedBesideItsOwnWords() throws InterruptedException {
    BlockingQueue<String> lines = new LinkedBlockingQueue<>();
    try (Heartbeat heartbeat = new Heartbeat("Planning", lines::add, Duration.ofMillis(20))) {
      assertThat(lines.poll(1, TimeUnit.MINUTES)).matches("Planning: \\d+ s so far");
      heartbeat.accept("half");
    }
    assertThat(lines).contains("Planning: half");
  }
}
