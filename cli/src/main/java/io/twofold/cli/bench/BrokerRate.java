package io.twofold.cli.bench;

import io.twofold.protocols.Failure;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.ByteBufferDeserializer;

/** What the broker moves with no protocol and no cipher, which no workload can pass. */
public final class BrokerRate {
  private static final String TOPIC = "twofold-rate";
  private static final int MESSAGE_BYTES = 900_000;
  private static final int MESSAGES = 150;
  private static final int PASSES = 4;
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  private BrokerRate() {}

  /** Two senders and their readers at once; the bytes a second of both, in the best pass. */
  public static double measure(String kafka) throws InterruptedException {
    Map<String, Object> config =
        Map.of(
            "bootstrap.servers",
            kafka,
            "linger.ms",
            0,
            "enable.idempotence",
            false,
            "check.crcs",
            false,
            "auto.offset.reset",
            "earliest",
            "max.partition.fetch.bytes",
            4 << 20,
            "send.buffer.bytes",
            -1,
            "receive.buffer.bytes",
            -1);
    ExecutorService threads = Executors.newFixedThreadPool(2);
    try (Admin admin = Admin.create(config)) {
      admin.createTopics(List.of(new NewTopic(TOPIC, 2, (short) 1))).all().get();
      Future<Double> one = threads.submit(() -> leastSeconds(config, 0));
      Future<Double> two = threads.submit(() -> leastSeconds(config, 1));
      double seconds = Math.max(one.get(), two.get());
      admin.deleteTopics(List.of(TOPIC)).all().get();
      return 2.0 * MESSAGES * MESSAGE_BYTES / seconds;
    } catch (ExecutionException e) {
      throw new Failure("The broker could not be measured.", "Check TMPDIR's free space.", e);
    } finally {
      threads.shutdownNow();
    }
  }

  private static double leastSeconds(Map<String, Object> config, int partition)
      throws InterruptedException, ExecutionException, TimeoutException {
    byte[] message = new byte[MESSAGE_BYTES];
    try (Producer<byte[], byte[]> producer =
            new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer());
        Consumer<ByteBuffer, ByteBuffer> consumer =
            new KafkaConsumer<>(
                config, new ByteBufferDeserializer(), new ByteBufferDeserializer())) {
      consumer.assign(List.of(new TopicPartition(TOPIC, partition)));
      long least = Long.MAX_VALUE;
      for (int pass = 0; pass < PASSES; pass++) {
        long start = System.nanoTime();
        Deque<Future<?>> unread = new ArrayDeque<>();
        for (int sent = 0; sent < MESSAGES || !unread.isEmpty(); ) {
          for (; sent < MESSAGES && unread.size() < 8; sent++) {
            unread.add(producer.send(new ProducerRecord<>(TOPIC, partition, null, message)));
          }
          int read = consumer.poll(PATIENCE).count();
          if (read == 0) {
            throw new TimeoutException("No message came back");
          }
          for (int i = 0; i < read; i++) {
            unread.remove().get();
          }
        }
        least = Math.min(least, System.nanoTime() - start);
      }
      return least / 1e9;
    }
  }
}
