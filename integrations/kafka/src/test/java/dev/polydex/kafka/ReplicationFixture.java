package dev.polydex.kafka;

import static dev.polydex.kafka.testing.Patience.LIMIT;
import static dev.polydex.kafka.testing.Patience.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.polydex.Durability;
import dev.polydex.Index;
import dev.polydex.Store;
import dev.polydex.Table;
import dev.polydex.TableDefinition;
import dev.polydex.kafka.testing.Broker;
import dev.polydex.kafka.testing.Order;
import dev.polydex.serialization.Key;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.serialization.Serdes;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.TestInfo;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test a topic of its own on a real broker, and verifies and closes what it opens. */
abstract class ReplicationFixture {
  static final Index.OrderedUnique<Order, Long> BY_ID = Index.primary("id", Key.LONG, Order::id);
  static final TableDefinition<Order> ORDERS =
      TableDefinition.of("orders", Order.class).index(BY_ID);

  @TempDir Path folder;
  final Broker broker = Broker.shared();
  final Map<String, Object> settings = new HashMap<>(broker.config());
  TableTopic<Long, Order> topic;

  private final Deque<AutoCloseable> opened = new ArrayDeque<>();

  @BeforeEach
  void nameTheTopic(TestInfo test) {
    topic = topic(test.getTestMethod().orElseThrow().getName(), 1);
  }

  @AfterEach
  void closeAll() throws Exception {
    for (AutoCloseable resource : opened) {
      try (resource) {
        if (resource instanceof Store store) {
          assertThat(store.verify().problems()).isEmpty();
        }
      }
    }
  }

  static TableTopic<Long, Order> topic(String name, int partitions) {
    return new TableTopic<>(name, partitions, Order::id, Serdes.Long(), Order.SERDE);
  }

  <R extends AutoCloseable> R closing(R resource) {
    opened.push(resource);
    return resource;
  }

  Store store(String name) {
    return closing(Store.open(folder.resolve(name), Durability.NONE));
  }

  Publisher publish(Table<Order> source) {
    return closing(Publisher.start(source, topic, settings));
  }

  Replica<Order> follow(Store store, TableDefinition<Order> definition) {
    return closing(Replica.start(store, definition, BY_ID, topic, settings));
  }

  static void awaitEqual(Replica<Order> replica, Table<Order> source) throws InterruptedException {
    assertThat(replica.await(source.feed().position(), LIMIT)).isTrue();
    assertThat(replica.table().all().toList()).isEqualTo(source.all().toList());
  }

  static void awaitPublished(Publisher publisher, Table<?> source) throws InterruptedException {
    assertThat(publisher.await(source.feed().position(), LIMIT)).isTrue();
  }

  static ReplicationException awaitFailure(Supplier<Optional<ReplicationException>> failure)
      throws InterruptedException {
    eventually(() -> assertThat(failure.get()).isPresent());
    return failure.get().orElseThrow();
  }

  static long sequenceOf(ConsumerRecord<?, ?> record) {
    Header header = record.headers().lastHeader(Publisher.SEQUENCE_HEADER);
    assertThat(header).as("the sequence of the record at offset %d", record.offset()).isNotNull();
    return ByteBuffer.wrap(header.value()).getLong();
  }

  /** The committed records of the first partition, as any other consumer sees them. */
  List<ConsumerRecord<Long, Order>> records() {
    Map<String, Object> committed = new HashMap<>(settings);
    committed.put("isolation.level", "read_committed");
    committed.put("fetch.max.wait.ms", 10);
    TopicPartition first = new TopicPartition(topic.name(), 0);
    List<ConsumerRecord<Long, Order>> records = new ArrayList<>();
    try (Consumer<Long, Order> consumer =
        new KafkaConsumer<>(committed, Serdes.Long().deserializer(), Order.SERDE.deserializer())) {
      consumer.assign(List.of(first));
      consumer.seekToBeginning(List.of(first));
      long end = consumer.endOffsets(List.of(first)).get(first);
      while (consumer.position(first) < end) {
        consumer.poll(Duration.ofMillis(50)).forEach(records::add);
      }
    }
    return records;
  }
}
