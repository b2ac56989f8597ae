package io.twofold.spark.channel;

import io.twofold.protocols.Failure;
import io.twofold.protocols.Party;
import io.twofold.protocols.Refusal;
import io.twofold.spark.storage.Storage;
import java.io.IOException;
import java.io.Serializable;
import java.io.StringReader;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.fs.Path;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.RecordTooLargeException;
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
  private static final int MAX_PROPERTIES_BYTES = 1 << 20;

  /** Built from parts, because shading would rewrite the literal. */
  private static final String STOCK_PACKAGE = String.join(".", "org", "apache", "kafka", "common");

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
    return Admin.create(config(Map.of(), Map.of("default.api.timeout.ms", 30_000)));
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
    config.remove("group.id");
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
    Properties given = userProperties();
    String ourPackage = TopicPartition.class.getPackageName();
    for (String name : given.stringPropertyNames()) {
      config.put(name, given.getProperty(name).replace(STOCK_PACKAGE, ourPackage));
    }
    config.put("bootstrap.servers", servers);
    config.putAll(fixed);
    return config;
  }

  private Properties userProperties() {
    Properties given = new Properties();
    if (properties != null) {
      byte[] bytes = storage.read(properties, MAX_PROPERTIES_BYTES);
      try {
        given.load(new StringReader(new String(bytes, StandardCharsets.UTF_8)));
      } catch (IOException | IllegalArgumentException e) {
        throw new Refusal(
            Storage.show(properties) + " is not a Java properties file.",
            "Write one name=value on each line, and double every backslash.");
      }
    }
    return given;
  }

  /** Throws if the error is one that no retry mends. */
  void failIfLasting(Throwable error) {
    for (Throwable cause : ExceptionUtils.getThrowableList(error)) {
      if (cause instanceof AuthenticationException) {
        throw new Failure(
            "Kafka at " + servers + " refused the login or TLS: " + cause.getMessage(),
            "Check the credentials and the trust store in the client properties file.");
      }
      if (cause instanceof AuthorizationException) {
        throw new Failure(
            "Kafka at " + servers + " denies this user the use of the topic " + topic + ".",
            "Ask for the rights in docs/deployment.md, or name a topic that was made beforehand.");
      }
      if (cause instanceof RecordTooLargeException) {
        throw new Failure(
            "Kafka at " + servers + " refused a message as too large.",
            "Let the topic " + topic + " take messages of 1 MiB, as Kafka does by default.");
      }
    }
  }

  /**
   * For a client that could not be built. Kafka's own words may quote a password, so they stay out.
   */
  Failure unusable(Throwable error) {
    Throwable root = ExceptionUtils.getRootCause(error);
    return new Failure(
        "No Kafka client could be made for %s (%s)."
            .formatted(
                servers,
                properties == null || root instanceof IOException
                    ? ExceptionUtils.getMessage(root)
                    : root.getClass().getSimpleName()),
        "Check the address, and the client properties file if there is one.");
  }
}
