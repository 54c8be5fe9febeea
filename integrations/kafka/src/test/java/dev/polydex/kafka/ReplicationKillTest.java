package dev.polydex.kafka;

import static dev.polydex.kafka.testing.Patience.LIMIT;
import static dev.polydex.kafka.testing.Patience.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.polydex.Durability;
import dev.polydex.FeedPosition;
import dev.polydex.Store;
import dev.polydex.Table;
import dev.polydex.kafka.testing.Broker;
import dev.polydex.kafka.testing.ChildJvm;
import dev.polydex.kafka.testing.Order;
import dev.polydex.kafka.testing.Patience;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;

/** Each transaction of the source keeps the sum of all orders at 0, which a torn one would not. */
class ReplicationKillTest extends ReplicationFixture {
  private enum Victim {
    SOURCE,
    REPLICA,
    BROKER
  }

  private ChildJvm source;
  private ChildJvm replica;

  @Test
  void whoeverIsKilledEachChangeIsPublishedOnceAndTheReplicaEndsEqual() throws Exception {
    Random random = new Random(1);
    startSource();
    startReplica();
    awaitProgress();
    for (int round = 0; round < (Patience.FULL ? 30 : 1); round++) {
      List<Victim> victims = new ArrayList<>(List.of(Victim.values()));
      Collections.shuffle(victims, random);
      for (Victim victim : victims) {
        Thread.sleep(random.nextInt(500));
        kill(victim);
        if (random.nextBoolean()) {
          awaitProgress();
        }
      }
    }

    String end = source.ask("stop");
    assertThat(replica.ask(end)).isEqualTo("true");
    assertThat(replica.ask("contents")).isEqualTo(source.ask("contents"));
    assertThat(replica.ask("torn")).isEqualTo("[]");
    long last = 0;
    List<String> jumps = new ArrayList<>();
    for (ConsumerRecord<Long, Order> record : records()) {
      long sequence = sequenceOf(record);
      if (sequence != last + 1) {
        jumps.add("from " + last + " to " + sequence + " at offset " + record.offset());
      }
      last = sequence;
    }
    assertThat(jumps).isEmpty();
    assertThat(last).isEqualTo(FeedPosition.parse(end).sequence());
  }

  private void kill(Victim victim) throws InterruptedException {
    switch (victim) {
      case SOURCE -> {
        source.close();
        startSource();
      }
      case REPLICA -> {
        assertThat(replica.ask("torn")).isEqualTo("[]");
        replica.close();
        startReplica();
      }
      case BROKER -> {
        broker.kill();
        String position = source.ask("position");
        eventually(() -> assertThat(source.ask("position")).isNotEqualTo(position));
        assertThat(replica.ask("contents")).startsWith("[Order");
        broker.start();
      }
    }
  }

  private void awaitProgress() throws InterruptedException {
    eventually(
        () -> assertThat(FeedPosition.parse(source.ask("position")).sequence()).isGreaterThan(50));
    String position = source.ask("position");
    try {
      assertThat(replica.ask(position)).isEqualTo("true");
    } catch (AssertionError late) {
      throw new AssertionError(
          "The replica has not reached sequence %d, and the publisher is at %s. Its log:%n%s"
              .formatted(
                  FeedPosition.parse(position).sequence(),
                  source.ask("published"),
                  source.errors()),
          late);
    }
  }

  private void startSource() {
    source = closing(start(Source.class));
  }

  private void startReplica() {
    replica = closing(start(Follower.class));
  }

  private ChildJvm start(Class<?> main) {
    return ChildJvm.start(
        folder, main, folder.resolve(main.getSimpleName()), topic.name(), broker.address());
  }

  static final class Source {
    private Source() {}

    public static void main(String[] arguments) throws InterruptedException {
      Store store = Store.open(Path.of(arguments[0]), Durability.NONE);
      Table<Order> orders = store.table(ORDERS.feed(100_000_000));
      Publisher publisher =
          Publisher.start(orders, topic(arguments[1], 1), Broker.config(arguments[2]));
      if (orders.size() == 0) {
        // So that the first snapshot is empty, and every change is in the topic.
        publisher.await(orders.feed().position(), LIMIT);
      }
      AtomicBoolean writing = new AtomicBoolean(true);
      Random random = new Random(orders.feed().position().sequence());
      new Thread(
              () -> {
                while (store.write(() -> writing.get() && transfer(orders, random))) {
                  LockSupport.parkNanos(5_000_000);
                }
              })
          .start();
      ChildJvm.serve(
          question -> {
            rethrow(publisher.failure());
            if (question.equals("stop")) {
              store.write(() -> writing.set(false));
            }
            return switch (question) {
              case "contents" -> orders.all().toList().toString();
              case "published" -> publisher.position().map(FeedPosition::sequence).toString();
              default -> orders.feed().position().toString();
            };
          });
    }

    /** Changes and removes some orders, and gives the difference to order 0. */
    private static boolean transfer(Table<Order> orders, Random random) {
      for (int left = 1 + random.nextInt(20); left > 0; left--) {
        long id = 1L + random.nextInt(200);
        if (random.nextInt(4) == 0) {
          orders.by(BY_ID).remove(id);
        } else {
          orders.upsert(new Order(id, "c" + random.nextInt(9), 1 + random.nextInt(1_000)));
        }
      }
      long others = orders.by(BY_ID).greaterThan(0L).stream().mapToLong(Order::cents).sum();
      orders.upsert(new Order(0, "bank", -others));
      return true;
    }
  }

  static final class Follower {
    private Follower() {}

    public static void main(String[] arguments) {
      Store store = Store.open(Path.of(arguments[0]), Durability.NONE);
      Table<Order> orders = store.table(ORDERS);
      List<Long> torn = Collections.synchronizedList(new ArrayList<>());
      Runnable check =
          () -> {
            long sum = orders.all().toList().stream().mapToLong(Order::cents).sum();
            if (sum != 0) {
              torn.add(sum);
            }
          };
      check.run();
      orders.addListener(changes -> check.run());
      Replica<Order> replica =
          Replica.start(store, ORDERS, BY_ID, topic(arguments[1], 1), Broker.config(arguments[2]));
      ChildJvm.serve(
          question -> {
            rethrow(replica.failure());
            return switch (question) {
              case "contents" -> orders.all().toList().toString();
              case "torn" -> torn.toString();
              default -> await(replica, FeedPosition.parse(question));
            };
          });
    }

    private static String await(Replica<Order> replica, FeedPosition position) {
      try {
        return Boolean.toString(replica.await(position, LIMIT));
      } catch (InterruptedException e) {
        throw new IllegalStateException(e);
      }
    }
  }

  private static void rethrow(Optional<ReplicationException> failure) {
    if (failure.isPresent()) {
      throw failure.get();
    }
  }
}
