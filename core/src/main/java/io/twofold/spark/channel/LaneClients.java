package io.twofold.spark.channel;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.apache.commons.lang3.ObjectUtils;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.KafkaException;

/**
 * One lane's producers and consumer, kept in the JVM between tasks. A consumer stays with its lane,
 * because a fetch that is still open on another partition would hold up the next.
 */
final class LaneClients {
  private static final Duration KEEP = Duration.ofSeconds(30);
  private static final int BUNDLING_MILLIS = 4;
  private static final List<LaneClients> IDLE = new ArrayList<>();

  private final String connection;
  private final int lane;
  private final KafkaAccess access;
  private final Map<Integer, Producer<byte[], byte[]>> producersByLinger = new HashMap<>();
  private final Consumer<byte[], ByteBuffer> consumer;
  private long idleSince;

  private LaneClients(KafkaAccess access, String connection, int lane) {
    this.connection = connection;
    this.lane = lane;
    this.access = access;
    consumer = access.consumer("none");
  }

  static LaneClients borrow(KafkaAccess access, String connection, int lane) {
    synchronized (IDLE) {
      for (LaneClients idle : IDLE) {
        if (idle.lane == lane && idle.connection.equals(connection)) {
          IDLE.remove(idle);
          return idle;
        }
      }
    }
    try {
      return new LaneClients(access, connection, lane);
    } catch (KafkaException | LinkageError e) {
      throw access.faults().unusable(e);
    }
  }

  /** Closes what this JVM keeps for a connection; executors let theirs lapse. */
  static void release(String connection) {
    closeIdle(idle -> idle.connection.equals(connection));
  }

  void giveBack() {
    synchronized (IDLE) {
      idleSince = System.nanoTime();
      IDLE.add(this);
    }
    CompletableFuture.delayedExecutor(KEEP.toSeconds() + 1, TimeUnit.SECONDS)
        .execute(() -> closeIdle(idle -> System.nanoTime() - idle.idleSince > KEEP.toNanos()));
  }

  private static void closeIdle(Predicate<LaneClients> due) {
    List<LaneClients> closing;
    synchronized (IDLE) {
      closing = IDLE.stream().filter(due).toList();
      IDLE.removeAll(closing);
    }
    closing.forEach(LaneClients::close);
  }

  /** For a lane with few blocks, whose time is that of their rounds. */
  Producer<byte[], byte[]> promptProducer() {
    return producer(0);
  }

  /**
   * Holds a record for a moment, so that several blocks fall into step and share their requests. A
   * request costs more than all but the largest messages' bytes.
   */
  Producer<byte[], byte[]> bundlingProducer() {
    return producer(BUNDLING_MILLIS);
  }

  private synchronized Producer<byte[], byte[]> producer(int lingerMillis) {
    try {
      // A producer reuses just the buffers that have the size of a batch.
      return producersByLinger.computeIfAbsent(
          lingerMillis, linger -> access.producer(ChunkAddress.CHUNK_BYTES + 1024, 5, linger));
    } catch (KafkaException | LinkageError e) {
      throw access.faults().unusable(e);
    }
  }

  Consumer<byte[], ByteBuffer> consumer() {
    return consumer;
  }

  /** The longest recent delay of any of these clients under a quota. */
  synchronized Duration throttling() {
    return producersByLinger.values().stream()
        .map(producer -> Throttling.in(producer.metrics()))
        .reduce(Throttling.in(consumer.metrics()), ObjectUtils::max);
  }

  synchronized void close() {
    producersByLinger.values().forEach(producer -> producer.close(Duration.ZERO));
    KafkaAccess.closeAtOnce(consumer);
  }
}
