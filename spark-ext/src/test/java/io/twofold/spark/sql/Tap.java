package io.twofold.spark.sql;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.kafka.clients.consumer.ConsumerInterceptor;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.ProducerInterceptor;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.TopicPartition;

/** Notes the size of each record that a party sends on a lane, as Kafka's operator sees it. */
public final class Tap
    implements ProducerInterceptor<byte[], byte[]>, ConsumerInterceptor<Object, Object> {
  private static final Map<String, Map<Integer, List<Integer>>> SIZES = new ConcurrentHashMap<>();

  /** By partition, in the order of sending. */
  static Map<Integer, List<Integer>> sizes(String run) {
    return SIZES.get("twofold-" + run);
  }

  /** Partition 0 carries the drivers' heartbeats, whose number depends on time. */
  @Override
  public ProducerRecord<byte[], byte[]> onSend(ProducerRecord<byte[], byte[]> record) {
    if (record.partition() > 0) {
      SIZES
          .computeIfAbsent(record.topic(), topic -> new ConcurrentHashMap<>())
          .computeIfAbsent(record.partition(), partition -> new CopyOnWriteArrayList<>())
          .add(record.value().length);
    }
    return record;
  }

  @Override
  public void onAcknowledgement(RecordMetadata metadata, Exception exception) {}

  /** The one properties file serves the consumers too. */
  @Override
  public ConsumerRecords<Object, Object> onConsume(ConsumerRecords<Object, Object> records) {
    return records;
  }

  @Override
  public void onCommit(Map<TopicPartition, OffsetAndMetadata> offsets) {}

  @Override
  public void configure(Map<String, ?> configs) {}

  @Override
  public void close() {}
}
