package io.twofold.spark.channel;

import java.time.Duration;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.Metric;
import org.apache.kafka.common.MetricName;

/**
 * The longest delay that Kafka has lately imposed on a party under a quota. A broker sends no error
 * when it throttles a client, so only the client's metrics tell of it.
 */
final class Throttling {
  private static final Set<String> METRICS =
      Set.of("produce-throttle-time-max", "fetch-throttle-time-max");

  private final Duration memory;
  private Duration longest = Duration.ZERO;
  private long notedAt;

  /** A delay is remembered for this long after it has ended. */
  Throttling(Duration memory) {
    this.memory = memory;
  }

  /** The longest delay in a client's last 30 seconds or so. */
  static Duration in(Map<MetricName, ? extends Metric> metrics) {
    long millis = 0;
    for (Map.Entry<MetricName, ? extends Metric> metric : metrics.entrySet()) {
      if (METRICS.contains(metric.getKey().name())
          && metric.getValue().metricValue() instanceof Double value) {
        millis = Math.max(millis, value.longValue());
      }
    }
    return Duration.ofMillis(millis);
  }

  synchronized void note(Duration delay) {
    if (delay.compareTo(longest()) >= 0) {
      longest = delay;
      notedAt = System.nanoTime();
    }
  }

  synchronized Duration longest() {
    boolean forgotten = System.nanoTime() - notedAt > longest.plus(memory).toNanos();
    return forgotten ? Duration.ZERO : longest;
  }
}
