package dev.polydex.kafka;

import static dev.polydex.kafka.testing.Patience.LIMIT;
import static dev.polydex.kafka.testing.Patience.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polydex.Index;
import dev.polydex.Store;
import dev.polydex.Table;
import dev.polydex.TableDefinition;
import dev.polydex.kafka.testing.Order;
import dev.polydex.serialization.Key;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.junit.jupiter.api.Test;

class PublisherTest extends ReplicationFixture {
  @Test
  void afterAGapInTheFeedOnlyTheDifferenceIsSent() throws InterruptedException {
    Table<Order> source = store("source").table(ORDERS.feed(2));
    List.of(1L, 2L, 3L).forEach(id -> source.insert(new Order(id, "ann", 0)));
    try (Publisher publisher = publish(source)) {
      awaitPublished(publisher, source);
    }
    source.by(BY_ID).remove(1L);
    for (int i = 0; i < 5; i++) {
      source.by(BY_ID).modify(2L, order -> order.plus(1));
    }
    publish(source);
    awaitEqual(follow(store("replica"), ORDERS), source);
    assertThat(records())
        .map(record -> record.key() + "=" + (record.value() == null ? "" : record.value().cents()))
        .containsExactly("1=0", "2=0", "3=0", "2=5", "1=");
  }

  /** An element whose class can be made stricter after it has been stored. */
  record Account(long id, long cents) {
    static volatile boolean refusesDebt;

    Account {
      if (refusesDebt && cents < 0) {
        throw new IllegalArgumentException("No debts.");
      }
    }
  }

  @Test
  void aChangeThatNoLongerDecodesIsPassedWithASnapshot() throws InterruptedException {
    var byId = Index.primary("id", Key.LONG, Account::id);
    Table<Account> source =
        store("source").table(TableDefinition.of("accounts", Account.class).index(byId).feed(100));
    Serde<Account> serde =
        Serdes.serdeFrom(
            (name, account) -> new Order(account.id(), "ann", account.cents()).toBytes(),
            (name, bytes) -> new Account(Order.parse(bytes).id(), Order.parse(bytes).cents()));
    var accounts = new TableTopic<>(topic.name(), 1, Account::id, Serdes.Long(), serde);
    source.insert(new Account(1, 0));
    try (Publisher publisher = Publisher.start(source, accounts, settings)) {
      awaitPublished(publisher, source);
    }
    for (long cents : new long[] {5, -5, 7}) {
      source.by(byId).modify(1L, account -> new Account(1, cents));
    }
    Account.refusesDebt = true;
    awaitPublished(closing(Publisher.start(source, accounts, settings)), source);
    eventually(
        () -> assertThat(records()).map(record -> record.value().cents()).containsExactly(0L, 7L));
  }

  @Test
  void aTransactionLargerThanTheFeedIsPublishedWhileRunning() throws InterruptedException {
    Store store = store("source");
    Table<Order> source = store.table(ORDERS.feed(10));
    Replica<Order> replica = follow(store("replica"), ORDERS);
    publish(source);
    awaitEqual(replica, source);
    store.write(
        () -> {
          for (long id = 0; id < 3_000; id++) {
            source.insert(new Order(id, "ann", id));
          }
        });
    awaitEqual(replica, source);
  }

  @Test
  void aSecondPublisherFencesTheFirstForGood() throws InterruptedException {
    Table<Order> source = store("source").table(ORDERS.feed(100));
    Publisher first = publish(source);
    awaitPublished(first, source);
    Publisher second = publish(source);
    awaitPublished(second, source);

    source.insert(new Order(1, "ann", 0));
    assertThat(awaitFailure(first::failure)).hasMessageContaining("fenced");
    source.insert(new Order(2, "bob", 0));
    awaitEqual(follow(store("replica"), ORDERS), source);
    assertThat(second.failure()).isEmpty();
    assertThat(records()).map(record -> record.key()).containsExactly(1L, 2L);
  }

  @Test
  void anElementThatTheBrokerCannotTakeStopsItWithTheSequence() throws InterruptedException {
    Table<Order> source = store("source").table(ORDERS.feed(100));
    Publisher publisher = publish(source);
    awaitPublished(publisher, source);
    source.insert(new Order(1, "x".repeat(2_000_000), 0));
    assertThatThrownBy(() -> publisher.await(source.feed().position(), LIMIT))
        .isInstanceOf(ReplicationException.class)
        .hasMessageContainingAll("sequence 1", topic.name(), "RecordTooLarge");
  }

  @Test
  void anUnfitTopicOrSettingOrTableIsRefused() throws Exception {
    Store store = store("source");
    Table<Order> source = store.table(ORDERS.feed(100));
    try (Admin admin = broker.admin()) {
      admin.createTopics(List.of(new NewTopic(topic.name(), 1, (short) 1))).all().get();
    }
    assertThat(awaitFailure(publish(source)::failure))
        .hasMessageContaining("cleanup.policy=delete");
    topic = topic(topic.name(), 2);
    assertThat(awaitFailure(publish(source)::failure)).hasMessageContaining("declared with 2");

    assertThatThrownBy(() -> Publisher.start(source, topic, Map.of()))
        .isInstanceOf(ConfigException.class);
    assertThatThrownBy(() -> publish(store.table("plain", Order.class)))
        .hasMessageContaining("no feed");
  }
}
