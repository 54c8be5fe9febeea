package dev.polydex;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polydex.serialization.Key;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;

/** What is in a feed, and how it is read. */
class FeedTest extends FeedFixture {
  private static final Duration FOR_EVER = Duration.ofSeconds(Long.MAX_VALUE);

  record Card(long account) {}

  record Login(String token, Instant ends) {}

  @Test
  void aChangeHasBothSidesAHandleAndARisingPosition() {
    // docs: feed-define
    Table<Account> accounts = store.table(ACCOUNTS.feed(1_000_000));
    Feed<Account> feed = accounts.feed();
    FeedPosition start = feed.position();

    Handle handle = accounts.insert(new Account(1, "Ann", 0));
    accounts.modify(handle, account -> account.plus(5));
    List<FeedEntry<Account>> entries = feed.read(start, 100);
    // docs: end

    Optional<Account> ann = Optional.of(new Account(1, "Ann", 0));
    assertThat(entries)
        .map(FeedEntry::change)
        .containsExactly(
            new Change<>(handle, Optional.empty(), ann),
            new Change<>(handle, ann, ann.map(a -> a.plus(5))));
    assertThat(entries).map(entry -> entry.position().sequence()).containsExactly(1L, 2L);
    assertThat(FeedPosition.parse(last(entries).toString())).isEqualTo(feed.position());
  }

  @Test
  void onlyWhatWasCommittedIsThereWithItsBoundaries() {
    FeedPosition start = open(ACCOUNTS.feed(100));
    store.write(
        () -> {
          accounts.insert(account(1));
          failing(() -> accounts.insert(account(2)));
          store.write(() -> accounts.insert(account(3)));
          assertThatThrownBy(() -> accounts.insert(account(1)))
              .isInstanceOf(DuplicateKeyException.class);
          accounts.upsert(account(1).plus(1));
          assertThat(feed.position().sequence()).isEqualTo(3);
          accounts.remove(account(3));
        });
    failing(() -> accounts.insert(account(4)));
    accounts.insert(account(5));
    assertThat(story(allAfter(feed, start))).isEqualTo("+1 +3 ~1 -3. +5.");
    assertThat(story(feed.read(start, 2))).isEqualTo("+1 +3");
  }

  @Test
  void aPositionFromARolledBackSavepointNamesNoLaterChange() {
    FeedPosition start = open(ACCOUNTS.feed(99));
    List<FeedPosition> taken = new ArrayList<>();
    store.write(
        () -> {
          accounts.insert(account(1));
          taken.add(feed.position());
          failing(
              () -> {
                accounts.insert(account(2));
                taken.add(feed.position());
              });
          accounts.insert(account(3));
        });
    assertThat(story(feed.read(start, 9))).isEqualTo("+1 +3.");
    assertThat(story(feed.read(taken.get(0), 9))).isEqualTo("+3.");
    assertThatThrownBy(() -> feed.read(taken.get(1), 9))
        .isInstanceOf(FeedGapException.class)
        .hasMessageContaining("rollback");
  }

  @Test
  void loadsBulkChangesAndClearAreInIt() {
    FeedPosition start = open(ACCOUNTS.feed(100));
    accounts.load(accounts(1, 3));
    accounts.load(accounts(3, 4));
    accounts.by(BY_ID).atMost(2L).modifyAll(a -> new Account(3 - a.id(), a.owner(), 0));
    accounts.by(BY_ID).equalTo(3L).moveTo(store.table("closed", Account.class));
    accounts.clear();
    assertThat(story(allAfter(feed, start))).isEqualTo("+1 +2. +3. ~2 ~1. -3. -1 -2.");
  }

  @Test
  void aCascadeIsInIt() {
    open(ACCOUNTS.feed(100));
    var byAccount = Index.ordered("account", Key.LONG, Card::account);
    Table<Card> cards =
        store.table(
            TableDefinition.of("cards", Card.class)
                .index(byAccount)
                .foreignKey(ForeignKey.of("holder", byAccount, "accounts", BY_ID).cascading())
                .feed(100));
    accounts.insert(account(1));
    Handle card = cards.insert(new Card(1));
    FeedPosition before = cards.feed().position();
    accounts.clear();
    assertThat(cards.feed().read(before, 9))
        .map(FeedEntry::change)
        .containsExactly(new Change<>(card, Optional.of(new Card(1)), Optional.empty()));
  }

  @Test
  void expiryIsInItAndPassesAWriteGuard() throws InterruptedException {
    var byEnd = Index.ordered("end", Key.INSTANT, Login::ends);
    Table<Login> logins =
        store.table(TableDefinition.of("logins", Login.class).index(byEnd).expiring(byEnd).feed(9));
    Login login = new Login("t", Instant.EPOCH);
    FeedPosition inserted =
        store.write(
            () -> {
              logins.insert(login);
              logins.guardWrites(FeedTest::refuse);
              List<Login> snapshot = new ArrayList<>();
              FeedPosition position = logins.feed().snapshot((handle, l) -> snapshot.add(l));
              assertThat(snapshot).containsExactly(login);
              return position;
            });
    Change<Login> removal = logins.feed().read(inserted, 9, FOR_EVER).get(0).change();
    assertThat(removal.before()).contains(login);
    assertThat(removal.after()).isEmpty();
  }

  @Test
  void replayingRandomTransactionsGivesTheTableAtEachBoundary() {
    FeedPosition position = open(ACCOUNTS.feed(5_000));
    Random random = new Random(1);
    Map<Handle, Account> copy = new HashMap<>();
    for (int round = 0; round < 150; round++) {
      store.write(() -> randomWrites(random, 2));
      List<FeedEntry<Account>> entries = allAfter(feed, position);
      for (FeedEntry<Account> entry : entries) {
        Change<Account> change = entry.change();
        assertThat(copy.remove(change.handle())).isEqualTo(change.before().orElse(null));
        change.after().ifPresent(after -> copy.put(change.handle(), after));
        assertThat(entry.position().sequence()).isEqualTo(position.sequence() + 1);
        assertThat(entry.endsTransaction()).isEqualTo(entry.position().equals(last(entries)));
        position = entry.position();
      }
      Map<Handle, Account> snapshot = new HashMap<>();
      assertThat(feed.snapshot(snapshot::put)).isEqualTo(position);
      assertThat(copy).isEqualTo(snapshot).hasSize((int) accounts.size());
      if (round % 50 == 49) {
        reopen();
        open(ACCOUNTS.feed(5_000));
      }
    }
  }

  private void randomWrites(Random random, int depth) {
    for (int left = random.nextInt(20); left > 0; left--) {
      long id = random.nextInt(50);
      int action = random.nextInt(depth == 0 ? 17 : 20);
      if (action < 12) {
        accounts.upsert(new Account(id, "x".repeat(random.nextInt(6_000)), action));
      } else if (action < 16) {
        accounts.remove(account(id));
      } else if (action < 17) {
        accounts.by(BY_ID).between(id, id + 5).modifyAll(account -> account.plus(1));
      } else if (action < 18) {
        store.write(() -> randomWrites(random, depth - 1));
      } else {
        failing(() -> randomWrites(random, depth - 1));
      }
    }
  }

  @Test
  void aReaderBehindTheRetentionIsToldAndNeverGetsAGap() {
    open(ACCOUNTS.feed(10));
    List<FeedPosition> positions = new ArrayList<>();
    for (long id = 0; id < 30; id++) {
      positions.add(feed.position());
      accounts.insert(account(id));
    }
    assertThat(feed.read(positions.get(20), 99)).hasSize(10);
    assertThatThrownBy(() -> feed.read(positions.get(19), 99))
        .isInstanceOf(FeedGapException.class)
        .hasMessageContainingAll("'accounts'", "sequence 19", "latest changes", "snapshot");

    reopen();
    open(ACCOUNTS.feed(2));
    assertThat(feed.read(positions.get(28), 99)).hasSize(2);
    assertThatThrownBy(() -> feed.read(positions.get(27), 99)).isInstanceOf(FeedGapException.class);
  }

  @Test
  void oneLargeTransactionStaysWithinTheRetention() {
    open(ACCOUNTS.feed(10));
    accounts.load(accounts(0, 20_000));
    long entries =
        accounts.open.read((session, table) -> session.txn.size(table.def.feed().tree()));
    assertThat(entries).isLessThanOrEqualTo(3);
    assertThat(feed.position().sequence()).isEqualTo(20_000);
  }

  @Test
  void aConsumerCommitsWithItsOwnWritesAndStartsAgainFromASnapshot() throws InterruptedException {
    open(ACCOUNTS.feed(3));
    Table<Account> archive = openArchive();
    accounts.insert(account(1));
    failing(() -> feed.consumer("archive").commit(feed.position()));
    assertThat(feed.consumers()).isEmpty();
    catchUp(archive);
    assertThat(archive.all()).containsExactly(account(1));

    accounts.remove(account(1));
    accounts.load(accounts(2, 2_000));
    catchUp(archive);
    accounts.remove(account(2));
    catchUp(archive);
    assertThat(archive.all()).containsExactlyInAnyOrderElementsOf(accounts.all());

    reopen();
    FeedPosition end = open(ACCOUNTS.feed(3));
    assertThat(feed.consumers()).isEqualTo(Map.of("archive", end));
    assertThat(feed.consumer("archive").poll(9)).isEmpty();
    assertThat(feed.consumer("archive").remove()).isTrue();
    assertThat(feed.consumers()).isEmpty();
  }

  @Test
  void aConsumerFollowsKeysThatShiftAlsoIfAPollEndsWithinTheirTransaction()
      throws InterruptedException {
    open(ACCOUNTS.feed(9_999));
    Table<Account> archive = openArchive();
    accounts.load(accounts(0, 700));
    accounts.all().modifyAll(a -> new Account(a.id() + 1, a.owner(), a.cents()));
    catchUp(archive);
    catchUp(archive);
    assertThat(archive.all()).containsExactlyInAnyOrderElementsOf(accounts.all());
  }

  @Test
  void handlesOfOneElementAreEqualThoughTheirTextsDifferWithItsPrimaryKey() {
    FeedPosition start = open(ACCOUNTS.feed(9));
    accounts.modify(accounts.insert(account(1)), a -> account(2));
    List<String> texts =
        feed.read(start, 9).stream().map(entry -> entry.change().handle().toString()).toList();
    assertThat(texts).hasSize(2).doesNotHaveDuplicates();
    assertThat(Handle.parse(texts.get(0))).isEqualTo(Handle.parse(texts.get(1)));
  }

  private Table<Account> openArchive() {
    return store.table("archive", Account.class, Index.ordered("id", Key.LONG, Account::id));
  }

  private void catchUp(Table<Account> archive) throws InterruptedException {
    // docs: feed-consume
    FeedConsumer<Account> consumer = feed.consumer("archive");
    try {
      List<FeedEntry<Account>> entries = consumer.poll(1_000, Duration.ofSeconds(10));
      store.write(
          () -> {
            for (FeedEntry<Account> entry : entries) {
              entry.change().before().ifPresent(archive::remove);
              entry.change().after().ifPresent(archive::insert);
            }
            if (!entries.isEmpty()) {
              consumer.commit(entries.get(entries.size() - 1).position());
            }
          });
    } catch (FeedGapException e) {
      store.write(
          () -> {
            archive.clear();
            consumer.commit(feed.snapshot((handle, account) -> archive.insert(account)));
          });
    }
    // docs: end
  }

  @Test
  void aSnapshotIgnoresWhatIsWrittenMeanwhile() {
    open(ACCOUNTS.feed(9));
    accounts.load(accounts(0, 2_000));
    List<Account> seen = new ArrayList<>();
    FeedPosition position =
        feed.snapshot(
            (handle, account) -> {
              if (seen.isEmpty()) {
                CompletableFuture.runAsync(() -> accounts.remove(account(1_999))).join();
              }
              seen.add(account);
            });
    assertThat(seen).isEqualTo(accounts(0, 2_000).toList());
    assertThat(story(feed.read(position, 9))).isEqualTo("-1999.");
    assertThatThrownBy(
            () -> store.write(() -> feed.snapshot((handle, a) -> accounts.remove(handle))))
        .hasMessageContaining("has changed table 'accounts' itself");
  }

  @Test
  void waitingEndsWithACommitATimeOutAnInterruptOrTheStore() throws Exception {
    FeedPosition start = open(ACCOUNTS.feed(9));
    assertThat(feed.read(start, 1, Duration.ofMillis(5))).isEmpty();

    FutureTask<List<FeedEntry<Account>>> woken = waitAfter(start);
    store.table("other", Long.class).insert(1L);
    accounts.insert(account(1));
    assertThat(story(woken.get())).isEqualTo("+1.");

    FeedPosition end = feed.position();
    Thread.currentThread().interrupt();
    assertThatThrownBy(() -> feed.read(end, 1, FOR_EVER)).isInstanceOf(InterruptedException.class);
    assertThatThrownBy(() -> store.read(() -> feed.read(end, 1, FOR_EVER)))
        .hasMessageContaining("inside a read or write block");

    FutureTask<List<FeedEntry<Account>>> abandoned = waitAfter(end);
    reopen();
    assertThatThrownBy(abandoned::get).cause().isInstanceOf(PolydexException.class);
  }

  private FutureTask<List<FeedEntry<Account>>> waitAfter(FeedPosition position)
      throws InterruptedException {
    var task = new FutureTask<>(() -> feed.read(position, 1, FOR_EVER));
    Thread waiter = new Thread(task);
    waiter.start();
    while (waiter.isAlive() && waiter.getState() != Thread.State.TIMED_WAITING) {
      Thread.sleep(1);
    }
    return task;
  }

  @Test
  void positionsSurviveBackupAndCompactionButNotADifferentFuture() {
    FeedPosition start = open(ACCOUNTS.feed(99));
    accounts.insert(account(1));
    FeedPosition shared = feed.position();
    Path backup = temp.resolve("backup");
    store.backup(backup);
    accounts.insert(account(2));
    FeedPosition lost = feed.position();
    store.close();

    Store.compact(backup);
    directory = backup;
    reopen();
    assertThat(open(ACCOUNTS.feed(99))).isEqualTo(shared);
    for (long id = 3; id < 6; id++) {
      assertThatThrownBy(() -> feed.read(lost, 9))
          .isInstanceOf(FeedGapException.class)
          .hasMessageContaining("restored backup");
      accounts.insert(account(id));
    }
    assertThat(story(feed.read(start, 9))).isEqualTo("+1. +3. +4. +5.");
  }

  @Test
  void aWriteGuardCoversEveryWayToWriteButNotAConsumer() {
    open(ACCOUNTS.feed(9));
    Table<Account> other = store.table("other", Account.class);
    other.insert(account(2));
    accounts.insert(account(1));
    accounts.guardWrites(FeedTest::refuse);
    List<Runnable> writes =
        List.of(
            () -> accounts.insert(account(3)),
            () -> store.table(ACCOUNTS.feed(9)).upsert(account(1)),
            () -> accounts.by(BY_ID).asMap().remove(1L),
            () -> accounts.all().modifyAll(account -> account.plus(1)),
            () -> accounts.load(accounts(5, 6)),
            () -> other.all().moveTo(accounts),
            accounts::clear);
    writes.forEach(write -> assertThatThrownBy(write::run).hasMessage("guarded"));
    feed.consumer("reader").commit(feed.position());
    assertThat(accounts.all()).containsExactly(account(1));

    accounts.guardWrites(null);
    accounts.clear();
    assertThat(accounts.size()).isZero();
  }

  @Test
  void badArgumentsAreNamed() {
    FeedPosition start = open(ACCOUNTS.feed(9));
    Table<Long> plain = store.table("plain", Long.class);
    FeedPosition foreign = new FeedPosition(start.table() + 1, 0, 0);
    assertThatThrownBy(plain::feed).hasMessageContainingAll("'plain'", "no feed");
    assertThatThrownBy(() -> ACCOUNTS.feed(0)).hasMessageContaining("1 or more");
    assertThatThrownBy(() -> feed.read(start, 0))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("1 or more");
    assertThatThrownBy(() -> feed.consumer("")).hasMessageContaining("consumer");
    assertThatThrownBy(() -> FeedPosition.parse("nonsense"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("not a feed");
    assertThatThrownBy(() -> feed.read(foreign, 1)).isInstanceOf(FeedGapException.class);
    assertThatThrownBy(() -> feed.consumer("c").commit(foreign))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("another");
    assertThatThrownBy(() -> store.table(ACCOUNTS.feed(10))).hasMessageContaining("open already");
  }

  private static void refuse() {
    throw new IllegalStateException("guarded");
  }

  private void failing(Runnable writes) {
    Store.Block<RuntimeException> block =
        () -> {
          writes.run();
          throw new IllegalStateException("undone");
        };
    assertThatThrownBy(() -> store.write(block)).hasMessage("undone");
  }
}
