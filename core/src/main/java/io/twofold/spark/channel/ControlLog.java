package io.twofold.spark.channel;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.commons.lang3.ObjectUtils;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** One connection to a run's control partition. After any fault it is dropped for a new one. */
final class ControlLog implements AutoCloseable {
  /** How far back a newcomer reads, for final statuss. */
  private static final int HISTORY = 256;

  private static final Duration POLL = Duration.ofMillis(200);
  private static final byte[] PROBE = {};

  private final KafkaAccess access;
  private final byte[] runKey;
  private final RunTopic topic;
  private final Producer<byte[], byte[]> producer;
  private final Consumer<byte[], ByteBuffer> consumer;
  private volatile @Nullable Exception sendError;
  private long lastOffset = -1;

  /** A record of this run; it has no signal if it is unreadable. */
  record Item(long offset, long timestamp, Optional<Signal> signal) {}

  ControlLog(KafkaAccess access, String run) {
    this.access = access;
    runKey = run.getBytes(StandardCharsets.UTF_8);
    try {
      topic = new RunTopic(access);
    } catch (KafkaException | IllegalArgumentException e) {
      throw access.faults().unusable(e);
    }
    try {
      producer = access.producer(16 << 10, 1, 0);
    } catch (KafkaException e) {
      topic.close();
      throw access.faults().unusable(e);
    }
    try {
      consumer = access.consumer("earliest");
    } catch (KafkaException e) {
      topic.close();
      producer.close(Duration.ZERO);
      throw access.faults().unusable(e);
    }
  }

  RunTopic topic() {
    return topic;
  }

  /** Sends the hello, and returns its offset. Reading starts a little before it. */
  long join(Signal hello) {
    topic.ensure();
    long offset;
    try {
      offset = append(hello);
    } catch (KafkaException e) {
      throw probe(List.of(access.control())).orElse(e);
    }
    consumer.assign(List.of(access.control()));
    consumer.seek(access.control(), Math.max(0, offset - HISTORY));
    return offset;
  }

  /**
   * Writes an empty record, which every reader passes over, to each partition, and returns the
   * first refusal. It finds out why a broker that answers other requests takes no messages.
   */
  Optional<KafkaException> probe(List<TopicPartition> partitions) {
    Producer<byte[], byte[]> once = access.producerWithoutRetries();
    try {
      once.partitionsFor(access.topic());
      partitions.stream()
          .map(at -> once.send(new ProducerRecord<>(at.topic(), at.partition(), PROBE, PROBE)))
          .toList()
          .forEach(RunTopic::await);
      return Optional.empty();
    } catch (KafkaException e) {
      return access.faults().refusalIn(e).map(refused -> e);
    } finally {
      once.close(Duration.ZERO);
    }
  }

  /** The longest recent delay of this connection under a quota. */
  Duration throttling() {
    return ObjectUtils.max(Throttling.in(producer.metrics()), Throttling.in(consumer.metrics()));
  }

  /** Waits until the signal is in the log, and returns its offset. */
  long append(Signal signal) {
    return RunTopic.await(producer.send(record(signal))).offset();
  }

  /** Sends without waiting; the next {@link #read} reports a fault. */
  @SuppressWarnings("FutureReturnValueIgnored") // The callback has the outcome.
  void post(Signal signal) {
    if (sendError != null) {
      return;
    }
    try {
      producer.send(
          record(signal),
          (written, error) -> {
            if (error != null) {
              sendError = error;
            }
          });
    } catch (KafkaException | IllegalStateException e) {
      sendError = e;
    }
  }

  private ProducerRecord<byte[], byte[]> record(Signal signal) {
    return new ProducerRecord<>(
        access.topic(), access.control().partition(), runKey, signal.toBytes());
  }

  List<Item> read() {
    if (sendError != null) {
      throw new KafkaException(sendError);
    }
    List<Item> items = new ArrayList<>();
    for (ConsumerRecord<byte[], ByteBuffer> record : consumer.poll(POLL)) {
      if (record.offset() <= lastOffset) {
        throw new KafkaException("The broker has lost the end of its log");
      }
      lastOffset = record.offset();
      if (Arrays.equals(record.key(), runKey) && record.value() != null) {
        byte[] bytes = new byte[record.value().remaining()];
        record.value().get(bytes);
        items.add(new Item(record.offset(), record.timestamp(), Signal.parse(bytes)));
      }
    }
    return items;
  }

  @Override
  public void close() {
    producer.close(Duration.ZERO);
    KafkaAccess.closeAtOnce(consumer);
    topic.close();
  }
}
