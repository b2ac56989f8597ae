package io.twofold.spark.channel;

import io.twofold.protocols.Party;
import io.twofold.protocols.Refusal;
import io.twofold.spark.storage.Storage;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.apache.hadoop.fs.Path;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.ByteBufferDeserializer;
import org.jspecify.annotations.Nullable;

/**
 * How a party reaches a run's topic. Partition 0 carries the drivers' signals; each lane has the
 * next two, one for each sender. It names the client properties file, and holds none of its
 * secrets.
 *
 * @param premade whether the topic is the site's own, and so is never made, grown or deleted
 */
public record KafkaAccess(
    Storage storage, String servers, @Nullable Path properties, String topic, boolean premade)
    implements Serializable {
  public KafkaAccess {
    if (!servers.matches("[^\\s,]+:[0-9]{1,5}(\\s*,\\s*[^\\s,]+:[0-9]{1,5})*")) {
      throw new Refusal(
          "'" + servers + "' is no Kafka address.", "Give HOST:PORT, or several with commas.");
    }
  }

  TopicPartition control() {
    return new TopicPartition(topic, 0);
  }

  TopicPartition lane(int lane, Party sender) {
    return new TopicPartition(topic, 2 * lane + sender.id());
  }

  Admin admin() {
    return Admin.create(config(Map.of(), Map.of()));
  }

  /** Duplicates are harmless, so idempotence is not worth its cost. */
  Producer<byte[], byte[]> producer(int batchBytes, int requestsInFlight, int lingerMillis) {
    Map<String, Object> fixed =
        Map.of(
            "linger.ms",
            lingerMillis,
            "acks",
            "all",
            "enable.idempotence",
            false,
            "compression.type",
            "none",
            "max.block.ms",
            5_000,
            "max.in.flight.requests.per.connection",
            requestsInFlight,
            "batch.size",
            batchBytes);
    return new KafkaProducer<>(
        config(Map.of(), fixed), new ByteArraySerializer(), new ByteArraySerializer());
  }

  /** A producer that hands on a broker's refusal, which any other would retry in silence. */
  Producer<byte[], byte[]> producerWithoutRetries() {
    Map<String, Object> fixed =
        Map.of("acks", "all", "enable.idempotence", false, "max.block.ms", 1_000, "retries", 0);
    return new KafkaProducer<>(
        config(Map.of(), fixed), new ByteArraySerializer(), new ByteArraySerializer());
  }

  /** Values are views of the fetched bytes, and the AEAD's tag stands in for Kafka's checksum. */
  Consumer<byte[], ByteBuffer> consumer(String offsetReset) {
    Map<String, Object> fixed =
        Map.of(
            "enable.auto.commit", false,
            "allow.auto.create.topics", false,
            "auto.offset.reset", offsetReset,
            "fetch.min.bytes", 1,
            "check.crcs", false);
    Map<String, Object> config = config(Map.of("max.partition.fetch.bytes", 4 << 20), fixed);
    return new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteBufferDeserializer());
  }

  private Map<String, Object> config(Map<String, Object> defaults, Map<String, Object> fixed) {
    Map<String, Object> config = new HashMap<>(defaults);
    config.put("enable.metrics.push", false);
    config.put("metric.reporters", "");
    config.put("retry.backoff.ms", 5);
    config.put("reconnect.backoff.ms", 20);
    config.put("reconnect.backoff.max.ms", 500);
    config.put("send.buffer.bytes", -1);
    config.put("receive.buffer.bytes", -1);
    config.putAll(clientProperties().settings());
    config.put("bootstrap.servers", servers);
    config.putAll(fixed);
    return config;
  }

  ClientProperties clientProperties() {
    return properties == null ? ClientProperties.NONE : ClientProperties.read(storage, properties);
  }

  KafkaFaults faults() {
    return new KafkaFaults(this);
  }

  @SuppressWarnings("deprecation") // Its successor needs Kafka 4.1; a cluster's own may be older.
  static void closeAtOnce(Consumer<?, ?> consumer) {
    consumer.close(Duration.ZERO);
  }
}
