package io.twofold.cli.link;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** What the operator of the test's broker can see and do. */
record Topics(Map<String, Object> config) {
  static Topics at(String address) {
    return new Topics(Map.of("bootstrap.servers", address));
  }

  void create(String topic, int partitions) {
    try (Admin admin = Admin.create(config)) {
      var made = admin.createTopics(List.of(new NewTopic(topic, partitions, (short) 1)));
      await(made.all());
    }
    Trials.awaitTrue("the topic is there", () -> names().contains(topic));
  }

  Set<String> names() {
    try (Admin admin = Admin.create(config)) {
      return await(admin.listTopics().names());
    }
  }

  static <T> T await(KafkaFuture<T> answer) {
    return answer.toCompletionStage().toCompletableFuture().join();
  }

  /** A consumer that has connected, so that it tells at once how long a partition is. */
  KafkaConsumer<byte[], byte[]> gauge(String topic) {
    var bytes = new ByteArrayDeserializer();
    KafkaConsumer<byte[], byte[]> consumer = new KafkaConsumer<>(config, bytes, bytes);
    consumer.endOffsets(List.of(new TopicPartition(topic, 0)));
    return consumer;
  }

  /** The records that a partition holds now. */
  List<ConsumerRecord<byte[], byte[]>> read(String topic, int partition) {
    var bytes = new ByteArrayDeserializer();
    KafkaConsumer<byte[], byte[]> consumer = new KafkaConsumer<>(config, bytes, bytes);
    try {
      TopicPartition place = new TopicPartition(topic, partition);
      consumer.assign(List.of(place));
      long end = consumer.endOffsets(List.of(place)).get(place);
      consumer.seekToBeginning(List.of(place));
      List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();
      while (consumer.position(place) < end) {
        consumer.poll(Duration.ofMillis(100)).forEach(records::add);
      }
      return records;
    } finally {
      consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Closing the producer waits for the sends.
  void write(List<ProducerRecord<byte[], byte[]>> records) {
    var bytes = new ByteArraySerializer();
    try (KafkaProducer<byte[], byte[]> producer = new KafkaProducer<>(config, bytes, bytes)) {
      records.forEach(producer::send);
    }
  }

  static ProducerRecord<byte[], byte[]> copy(ConsumerRecord<byte[], byte[]> record) {
    return new ProducerRecord<>(record.topic(), record.partition(), record.key(), record.value());
  }
}
