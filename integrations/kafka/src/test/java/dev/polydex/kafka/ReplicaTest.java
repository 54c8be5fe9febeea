package dev.polydex.kafka;

import static dev.polydex.kafka.testing.Patience.LIMIT;
import static dev.polydex.kafka.testing.Patience.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polydex.FeedPosition;
import dev.polydex.Index;
import dev.polydex.Store;
import dev.polydex.Table;
import dev.polydex.kafka.ReplicaTable.ReplicaState;
import dev.polydex.kafka.testing.Order;
import dev.polydex.serialization.Key;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serdes;
import org.junit.jupiter.api.Test;

class ReplicaTest extends ReplicationFixture {
  private static final Index.HashedUnique<Order, String> ONE_EACH =
      Index.hashedUnique("customer", Key.STRING, Order::customer);

  @Test
  void followsSeveralPartitionsWithItsOwnIndexesAndRefusesLocalWrites() throws Exception {
    topic = topic(topic.name(), 3);
    Table<Order> source = store("source").table(ORDERS.feed(1_000));
    source.load(LongStream.range(0, 100).mapToObj(id -> new Order(id, "c" + id % 10, id)));
    var byCustomer = Index.ordered("customer", Key.STRING, Order::customer);
    Store local = store("replica");
    local.table(ORDERS.index(byCustomer)).insert(new Order(999, "stale", 0));
    Replica<Order> replica = follow(local, ORDERS.index(byCustomer));
    publish(source);
    awaitEqual(replica, source);

    source.by(BY_ID).lessThan(50L).removeAll();
    awaitEqual(replica, source);
    assertThat(replica.table().by(byCustomer).equalTo("c3").count()).isEqualTo(5);
    eventually(() -> assertThat(replica.lag().orElseThrow().offsets()).isZero());
    FeedPosition now = source.feed().position();
    assertThat(replica.position()).contains(now);
    FeedPosition later = new FeedPosition(now.table(), now.sequence() + 1, 1);
    assertThat(replica.await(later, Duration.ofMillis(10))).isFalse();

    replica.close();
    assertThatThrownBy(() -> replica.table().clear())
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContaining("is a replica of topic");
    assertThatThrownBy(() -> replica.await(later, LIMIT)).hasMessageContaining("closed");
  }

  @Test
  void keysThatAreSwappedOrMovedArrive() throws InterruptedException {
    Table<Order> source = store("source").table(ORDERS.feed(100));
    source.load(LongStream.rangeClosed(1, 3).mapToObj(id -> new Order(id, "c" + id, id)));
    publish(source);
    Replica<Order> replica = follow(store("replica"), ORDERS.index(ONE_EACH));
    awaitEqual(replica, source);
    source.all().modifyAll(order -> new Order(4 - order.id(), order.customer(), order.cents()));
    awaitEqual(replica, source);
    source.all().modifyAll(order -> new Order(order.id() + 1, order.customer(), order.cents()));
    awaitEqual(replica, source);
  }

  @Test
  void aRecordThatCannotBeAppliedStopsItWithItsPlaceUntilItIsSuperseded() throws Exception {
    createTopic();
    Store local = store("replica");
    var definition = ORDERS.index(ONE_EACH).check("paid", order -> order.cents() >= 0);
    try (Producer<Long, byte[]> producer =
        new KafkaProducer<>(settings, Serdes.Long().serializer(), new ByteArraySerializer())) {
      send(producer, 1, new Order(1, "ann", 0).toBytes());
      Map<String, byte[]> bad =
          Map.of(
              "Too short", new byte[3],
              "'paid'", new Order(2, "bob", -1).toBytes(),
              "'customer'", new Order(2, "ann", 0).toBytes(),
              "not that of its value", new Order(3, "cy", 0).toBytes());
      for (Map.Entry<String, byte[]> record : bad.entrySet()) {
        long offset = send(producer, 2, record.getValue());
        assertThat(awaitFailure(follow(local, definition)::failure))
            .hasMessageContainingAll(
                "topic '" + topic.name() + "', partition 0, offset " + offset, record.getKey());
      }
      send(producer, 2, null);
      Table<Order> table = follow(local, definition).table();
      eventually(() -> assertThat(table.all()).containsExactly(new Order(1, "ann", 0)));
    }
  }

  @Test
  void aReplicaThatMayHaveMissedTombstonesReadsEverythingAgain() throws InterruptedException {
    Table<Order> source = store("source").table(ORDERS.feed(100));
    source.insert(new Order(1, "ann", 0));
    publish(source);
    Store local = store("replica");
    try (Replica<Order> replica = follow(local, ORDERS)) {
      awaitEqual(replica, source);
    }
    // An element whose removal the topic no longer tells of, on a replica that has been away long.
    Table<Order> table = local.table(ORDERS);
    table.guardWrites(null);
    table.insert(new Order(2, "gone", 0));
    local
        .table("polydex.replicas", ReplicaState.class, ReplicaTable.BY_TABLE)
        .all()
        .modifyAll(
            p ->
                new ReplicaState(
                    p.table(), p.topic(), p.topicId(), p.offsets(), Instant.EPOCH, true));
    awaitEqual(follow(local, ORDERS), source);
  }

  @Test
  void aTopicThatWasCreatedAgainDoesNotEmptyTheReplica() throws Exception {
    Table<Order> source = store("source").table(ORDERS.feed(100));
    source.insert(new Order(1, "ann", 0));
    Store local = store("replica");
    try (Publisher publisher = publish(source);
        Replica<Order> replica = follow(local, ORDERS);
        Admin admin = broker.admin()) {
      awaitEqual(replica, source);
      publisher.close();
      admin.deleteTopics(List.of(topic.name())).all().get();
      createTopic();
      assertThat(awaitFailure(replica::failure)).hasMessageContaining("left alone");
      assertThat(replica.table().size()).isEqualTo(1);
    }
  }

  @Test
  void aPromotedReplicaTakesOverAndWhatItNeverSawIsLost() throws InterruptedException {
    Store first = store("first");
    Table<Order> source = first.table(ORDERS.feed(100));
    Publisher old = publish(source);
    Replica<Order> replica = follow(store("second"), ORDERS.feed(100));
    Replica<Order> bystander = follow(store("third"), ORDERS);
    source.insert(new Order(1, "kept", 0));
    awaitEqual(replica, source);
    replica.close();
    source.insert(new Order(2, "published but not applied", 0));
    awaitEqual(bystander, source);

    // docs: kafka-promote
    Table<Order> orders = replica.promote();
    Publisher publisher = Publisher.takeOver(orders, topic, settings);
    // docs: end
    closing(publisher);
    orders.insert(new Order(3, "new", 0));
    awaitEqual(bystander, orders);
    assertThat(bystander.table().all().stream()).map(Order::id).containsExactly(1L, 3L);

    source.insert(new Order(4, "never published", 0));
    assertThat(awaitFailure(old::failure)).hasMessageContaining("fenced");
    assertThat(awaitFailure(publish(source)::failure)).hasMessageContaining("takeOver");
    awaitEqual(follow(first, ORDERS.feed(100)), orders);
    assertThat(publisher.failure()).isEmpty();
  }

  private void createTopic() throws Exception {
    try (Admin admin = broker.admin()) {
      NewTopic fresh = new NewTopic(topic.name(), 1, (short) 1);
      admin.createTopics(List.of(fresh.configs(Map.of("cleanup.policy", "compact")))).all().get();
    }
  }

  private long send(Producer<Long, byte[]> producer, long key, byte[] value) throws Exception {
    return producer.send(new ProducerRecord<>(topic.name(), key, value)).get().offset();
  }
}
