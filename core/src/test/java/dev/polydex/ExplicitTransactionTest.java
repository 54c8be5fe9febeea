package dev.polydex;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class ExplicitTransactionTest extends StoreFixture {
  private Table<String> words;

  @BeforeEach
  void openTable() {
    words = store.table("words", String.class);
  }

  private List<String> seenByOthers() {
    return CompletableFuture.supplyAsync(() -> words.all().toList()).join();
  }

  @Test
  void callsJoinItAndOthersSeeThemOnlyAfterTheCommit() {
    List<String> heard = new ArrayList<>();
    words.addListener(
        changes -> changes.forEach(change -> heard.add(change.after().orElseThrow())));
    try (Transaction transaction = store.begin()) {
      words.insert("a");
      store.write(() -> words.insert("b"));
      assertThat(words.size()).isEqualTo(2);
      assertThat(seenByOthers()).isEmpty();
      assertThat(heard).isEmpty();
      transaction.commit();
      assertThatThrownBy(transaction::commit).hasMessageContaining("ended already");
    }
    assertThat(seenByOthers()).containsExactly("a", "b").isEqualTo(heard);
  }

  @Test
  void closingWithoutACommitRollsBackAllThatIsInsideIt() {
    Transaction outer = store.begin();
    words.insert("a");
    Transaction inner = store.begin();
    words.insert("b");
    assertThatThrownBy(outer::commit).hasMessageContaining("still open");
    outer.close();
    inner.close();
    assertThatThrownBy(inner::commit).hasMessageContaining("ended already");
    words.insert("c");
    assertThat(seenByOthers()).containsExactly("c");
  }

  @Test
  void listenersThatAreFarBehindDoNotHoldUpAWriterWhoWillNotWait() {
    CompletableFuture<Boolean> release = new CompletableFuture<>();
    words.addListener(changes -> release.join());
    try {
      // One notice is being delivered, and one more than the backlog's limit wait behind it.
      IntStream.range(0, 1 + 4096 + 1)
          .mapToObj(i -> store.writeAsync(() -> words.insert("w" + i)))
          .toList()
          .forEach(CompletableFuture::join);

      long before = timesParked();
      store.begin(Duration.ZERO).close();
      assertThat(timesParked() - before).isLessThan(10);
      store.begin().close();
      assertThat(timesParked() - before).as("with no timeout").isGreaterThan(10);
    } finally {
      release.complete(true);
    }
  }

  private static long timesParked() {
    return ManagementFactory.getThreadMXBean()
        .getThreadInfo(Thread.currentThread().getId())
        .getWaitedCount();
  }

  @Test
  void aWaitThatTimesOutLeavesNothingBehind() {
    Runnable impatient =
        () ->
            assertThatThrownBy(() -> store.begin(Duration.ofMillis(1)))
                .isExactlyInstanceOf(LockTimeoutException.class)
                .hasMessageContaining("Another writer");
    try (Transaction first = store.begin(ChronoUnit.FOREVER.getDuration())) {
      CompletableFuture.runAsync(impatient).orTimeout(30, TimeUnit.SECONDS).join();
      try (Transaction savepoint = store.begin(Duration.ZERO)) {
        words.insert("a");
        savepoint.commit();
      }
      first.commit();
    }
    CompletableFuture.runAsync(() -> words.insert("b")).orTimeout(30, TimeUnit.SECONDS).join();

    assertThat(seenByOthers()).containsExactly("a", "b");
    assertThat(store.stats().writes().waiting()).isZero();
  }

  @Test
  void anInnerOneIsASavepoint() {
    try (Transaction outer = store.begin()) {
      for (String word : List.of("kept", "undone", "kept too")) {
        try (Transaction savepoint = store.begin()) {
          words.insert(word);
          if (word.startsWith("kept")) {
            savepoint.commit();
          }
        }
      }
      assertThat(seenByOthers()).isEmpty();
      outer.commit();
    }
    assertThat(seenByOthers()).containsExactly("kept", "kept too");
  }

  @Test
  void aReadOnlyOneKeepsItsSnapshotAndRefusesWrites() {
    try (Transaction read = store.beginReadOnly()) {
      CompletableFuture.runAsync(() -> words.insert("later")).join();
      assertThat(words.size()).isZero();
      assertThatThrownBy(() -> words.insert("a")).hasMessageContaining("Cannot write");
      assertThatThrownBy(store::begin).hasMessageContaining("Cannot write");
      read.commit();
    }
    try (Transaction write = store.begin()) {
      Transaction read = store.beginReadOnly();
      assertThatThrownBy(() -> words.insert("a")).hasMessageContaining("Cannot write");
      read.close();
      words.insert("b");
      write.commit();
    }
    assertThat(seenByOthers()).containsExactly("later", "b");
  }

  @Test
  void onlyItsOwnThreadAndLevelMayEndIt() {
    try (Transaction transaction = store.begin()) {
      words.insert("a");
      assertThatThrownBy(CompletableFuture.runAsync(transaction::commit)::join)
          .hasMessageContaining("belongs to thread");
      assertThatThrownBy(CompletableFuture.runAsync(transaction::close)::join)
          .hasMessageContaining("belongs to thread");
      assertThatThrownBy(() -> store.write(transaction::commit))
          .hasMessageContaining("runs inside it");
      assertThatThrownBy(
              () ->
                  words
                      .all()
                      .modifyAll(
                          word -> {
                            transaction.close();
                            return word;
                          }))
          .hasMessageContaining("runs inside it");
      transaction.commit();
    }
    assertThat(seenByOthers()).containsExactly("a");
  }

  @Test
  void aBlockThatLeavesOneOpenIsRolledBack() {
    assertThatThrownBy(
            () ->
                store.write(
                    () -> {
                      words.insert("a");
                      store.begin();
                      words.insert("b");
                    }))
        .hasMessageContaining("left it open");
    words.insert("c");
    assertThat(seenByOthers()).containsExactly("c");
  }

  @Test
  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void oneWhoseThreadEndsIsRolledBackSoThatWritersAndClosingGoOn() throws InterruptedException {
    for (Runnable forgetful :
        List.<Runnable>of(
            () -> {
              store.begin();
              words.insert("lost");
              store.begin();
            },
            store::beginReadOnly)) {
      Thread thread = new Thread(forgetful);
      thread.start();
      thread.join();
    }
    words.insert("kept");
    reopen();
    assertThat(store.table("words", String.class).all()).containsExactly("kept");
  }
}
