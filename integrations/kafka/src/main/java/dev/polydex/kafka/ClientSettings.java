package dev.polydex.kafka;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/**
 * Makes Kafka's clients from the user's settings, and overrides those that a guarantee rests on.
 */
final class ClientSettings {
  /** A snapshot is one transaction, so it gets the longest time that a broker allows by default. */
  private static final Duration TRANSACTION_TIMEOUT = Duration.ofMinutes(15);

  private final Map<String, Object> admin;
  private final Map<String, Object> producer;
  private final Map<String, Object> consumer;

  /** Refuses a bad setting at once, with a {@link ConfigException}. */
  ClientSettings(Map<String, ?> given, String topic) {
    if (given.get(CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG) == null) {
      throw new ConfigException(
          "The settings need " + CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG);
    }
    admin = new HashMap<>(given);

    producer = new HashMap<>(given);
    producer.putIfAbsent(
        ProducerConfig.TRANSACTION_TIMEOUT_CONFIG, (int) TRANSACTION_TIMEOUT.toMillis());
    producer.putIfAbsent(ProducerConfig.BATCH_SIZE_CONFIG, 128 << 10);
    producer.put(ProducerConfig.TRANSACTIONAL_ID_CONFIG, Publication.idOf(topic));
    producer.put(ProducerConfig.PARTITIONER_IGNORE_KEYS_CONFIG, false);
    producer.put(ProducerConfig.KEY_SERIALIZER_CLASS_CONFIG, ByteArraySerializer.class);
    producer.put(ProducerConfig.VALUE_SERIALIZER_CLASS_CONFIG, ByteArraySerializer.class);

    consumer = new HashMap<>(given);
    consumer.remove(ConsumerConfig.GROUP_ID_CONFIG);
    consumer.putIfAbsent(ConsumerConfig.MAX_POLL_RECORDS_CONFIG, 10_000);
    consumer.put(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed");
    consumer.put(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, false);
    consumer.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "none");
    consumer.put(ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG, false);
    consumer.put(ConsumerConfig.KEY_DESERIALIZER_CLASS_CONFIG, ByteArrayDeserializer.class);
    consumer.put(ConsumerConfig.VALUE_DESERIALIZER_CLASS_CONFIG, ByteArrayDeserializer.class);

    var unusedAdmin = new AdminClientConfig(admin);
    var unusedProducer = new ProducerConfig(producer);
    var unusedConsumer = new ConsumerConfig(consumer);
  }

  Admin admin() {
    return Admin.create(admin);
  }

  Producer<byte[], byte[]> producer() {
    return new KafkaProducer<>(producer);
  }

  KafkaConsumer<byte[], byte[]> consumer() {
    return new KafkaConsumer<>(consumer);
  }
}
