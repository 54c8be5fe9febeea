package dev.polydex;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polydex.serialization.Key;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class WriteStatsTest extends StoreFixture {
  private Table<String> words;
  private Stats.OfWrites before;

  @BeforeEach
  void openTable() {
    words =
        store.table(
            TableDefinition.of("words", String.class)
                .index(Index.primary("word", Key.STRING, word -> word))
                .check("not empty", word -> !word.isEmpty()));
    before = store.stats().writes();
  }

  @Test
  void everyWayToCommitAChangeIsCountedOnce() {
    words.insert("single");
    store.write(() -> store.write(() -> words.insert("nested")));
    store.writeAsync(() -> words.insert("queued")).join();
    try (Transaction transaction = store.begin()) {
      words.insert("begun");
      transaction.commit();
    }
    store.write(() -> {});
    store.begin().close();

    Stats.OfWrites after = store.stats().writes();
    assertThat(after.begun() - before.begun()).isEqualTo(6);
    assertThat(after.committed() - before.committed()).isEqualTo(4);
    assertThat(after.commitNanos()).isGreaterThan(before.commitNanos());
    assertThat(after.failure()).isEmpty();
  }

  @Test
  void aReadCountsForNothing() {
    assertThat(store.read(words::size)).isZero();
    store.beginReadOnly().commit();

    assertThat(store.stats().writes()).usingRecursiveComparison().isEqualTo(before);
  }

  @Test
  void aRefusalIsCountedOnceHoweverManyBlocksItLeaves() {
    words.insert("taken");
    assertThatThrownBy(() -> store.write(() -> store.write(() -> words.insert("taken"))))
        .isInstanceOf(DuplicateKeyException.class);
    assertThatThrownBy(() -> words.insert("")).isInstanceOf(ConstraintException.class);
    assertThatThrownBy(() -> store.writeAsync(() -> words.insert("")).join())
        .hasCauseInstanceOf(ConstraintException.class);
    assertThat(words.insertIfAbsent("taken")).isPresent();

    assertThat(store.stats().writes().refusals()).isEqualTo(3);
    assertThat(store.stats().writes().failure()).isEmpty();
  }

  @Test
  @Timeout(60)
  void aWriterThatIsKeptOutShowsAsWaiting() throws Exception {
    CompletableFuture<Handle> second = new CompletableFuture<>();
    CompletableFuture<Void> turnTaken = new CompletableFuture<>();
    CompletableFuture<Void> release = new CompletableFuture<>();
    CompletableFuture<Void> first =
        store.writeAsync(
            () -> {
              turnTaken.complete(null);
              release.join();
            });
    turnTaken.get();
    new Thread(() -> second.complete(words.insert("second"))).start();
    while (store.stats().writes().waiting() == 0) {
      TimeUnit.MILLISECONDS.sleep(1);
    }
    long seenWaiting = System.nanoTime();
    TimeUnit.MILLISECONDS.sleep(5);
    long waitedAtLeast = System.nanoTime() - seenWaiting;
    release.complete(null);
    CompletableFuture.allOf(first, second).get();

    Stats.OfWrites after = store.stats().writes();
    assertThat(after.waiting()).isZero();
    assertThat(after.waitNanos() - before.waitNanos()).isGreaterThanOrEqualTo(waitedAtLeast);
  }

  @Test
  void aWriteToAReadOnlyStoreIsNoFailureOfTheStore() {
    store.close();
    store = Store.openReadOnly(directory);

    assertThatThrownBy(store::begin).hasMessageContaining("is open read-only");
    assertThat(store.stats().writes().failure()).isEmpty();
  }
}
