package dev.polydex.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import dev.polydex.Table;
import dev.polydex.kafka.testing.Order;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Stages what a broker does when it loses and regains its partitions while it starts. */
class BrokerFaultTest extends ReplicationFixture {
  private Admin admin;

  @BeforeEach
  void connect() {
    admin = closing(broker.admin());
  }

  @Test
  void oldOrLostOffsetsRepeatNothing() throws Exception {
    Table<Order> source = published("source");
    var old = offsets();
    insertAndPublish(source, 1, 3);
    insertAndPublish(source, 4, 5);
    rewind(old);
    insertAndPublish(source, 6, 7);
    admin.deleteConsumerGroups(List.of(group())).all().get();
    insertAndPublish(source, 8, 9);
    assertThat(records()).map(ReplicationFixture::sequenceOf).isEqualTo(upTo(9));
  }

  @Test
  void oldOffsetsDoNotGiveTheTopicBackToAnEarlierSource() throws Exception {
    Table<Order> earlier = published("earlier");
    insertAndPublish(earlier, 1, 1);
    var old = offsets();
    Table<Order> later = store("later").table(ORDERS.feed(100));
    later.insert(new Order(2, "bob", 0));
    publishAll(Publisher.takeOver(later, topic, settings), later);
    rewind(old);
    assertThat(awaitFailure(publish(earlier)::failure)).hasMessageContaining("takeOver");
    insertAndPublish(later, 3, 3);
    assertThat(records()).map(record -> record.key()).containsExactly(1L, 2L, 1L, 3L);
  }

  /** Three topics share the restart of the broker, which is slow. */
  @Test
  void aTransactionThatHangsIsAbortedAndWhatItHeldIsSentAgain() throws Exception {
    var whole = topic("hangs-everywhere", 1);
    var groupAhead = topic("hangs-but-for-the-offsets", 1);
    var torn = topic("hangs-in-one-partition", 2);
    Table<Order> ofWhole = withLastTransaction(whole, false);
    Table<Order> ofGroupAhead = withLastTransaction(groupAhead, true);
    Table<Order> ofTorn = withLastTransaction(torn, false);
    broker.kill();
    broker.loseLastMarker(new TopicPartition(whole.name(), 0));
    broker.loseLastMarker(new TopicPartition(groupAhead.name(), 0));
    broker.loseLastMarker(new TopicPartition(torn.name(), 0));
    broker.start();

    assertRecovers(whole, ofWhole);
    assertThat(records()).map(ReplicationFixture::sequenceOf).isEqualTo(upTo(20));
    assertRecovers(groupAhead, ofGroupAhead);
    assertThat(records()).map(record -> record.key()).isEqualTo(upTo(20));
    assertRecovers(torn, ofTorn);
    assertThat(records()).map(record -> record.key()).isNotEmpty().doesNotHaveDuplicates();
  }

  /** A source whose topic ends in a transaction, of which the group has heard or not. */
  private Table<Order> withLastTransaction(TableTopic<Long, Order> to, boolean groupHasHeard)
      throws Exception {
    topic = to;
    Table<Order> source = published(to.name());
    insertAndPublish(source, 1, 10);
    var before = offsets();
    insertAndPublish(source, 11, 20);
    if (!groupHasHeard) {
      rewind(before);
    }
    return source;
  }

  private void assertRecovers(TableTopic<Long, Order> to, Table<Order> source) throws Exception {
    topic = to;
    awaitPublished(publish(source), source);
    awaitEqual(follow(store("replica-" + to.name()), ORDERS), source);
  }

  /** An empty table, so that each of its changes will be in the topic. */
  private Table<Order> published(String name) throws Exception {
    Table<Order> source = store(name).table(ORDERS.feed(100));
    publishAll(publish(source), source);
    return source;
  }

  private void insertAndPublish(Table<Order> source, long first, long last) throws Exception {
    LongStream.rangeClosed(first, last).forEach(id -> source.insert(new Order(id, "ann", id)));
    publishAll(publish(source), source);
  }

  private void publishAll(Publisher publisher, Table<Order> source) throws Exception {
    try (publisher) {
      awaitPublished(publisher, source);
    }
    // A commit returns before the partitions and the group have heard of it. This waits for that.
    admin.fenceProducers(List.of(group())).all().get();
  }

  private Map<TopicPartition, OffsetAndMetadata> offsets() throws Exception {
    return admin.listConsumerGroupOffsets(group()).partitionsToOffsetAndMetadata().get();
  }

  private void rewind(Map<TopicPartition, OffsetAndMetadata> offsets) throws Exception {
    admin.alterConsumerGroupOffsets(group(), offsets).all().get();
  }

  private String group() {
    return Publication.idOf(topic.name());
  }

  private static List<Long> upTo(long last) {
    return LongStream.rangeClosed(1, last).boxed().toList();
  }
}
