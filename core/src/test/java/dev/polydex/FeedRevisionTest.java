package dev.polydex;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.polydex.internal.edit.Editor;
import dev.polydex.internal.storage.Cursor;
import dev.polydex.serialization.Key;
import dev.polydex.serialization.Schema;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A feed when its table changes shape, or something cannot be read. */
class FeedRevisionTest extends FeedFixture {
  private static volatile boolean strict;

  record Wider(long id, String owner, long cents, String note) {}

  record Renamed(long id, String holder, long cents) {}

  record Picky(long id) {
    Picky {
      if (strict && id == 13) {
        throw new IllegalArgumentException("unlucky");
      }
    }
  }

  @AfterEach
  void relax() {
    strict = false;
  }

  /** Makes two changes that a consumer has yet to read, and gives the position before them. */
  private FeedPosition history() {
    open(ACCOUNTS.feed(99));
    accounts.insert(account(1));
    FeedPosition position = feed.position();
    feed.consumer("reader").commit(position);
    store.write(
        () -> {
          accounts.upsert(account(1).plus(5));
          accounts.remove(account(1));
        });
    reopen();
    return position;
  }

  @Test
  void oldChangesAreReadWithAnAddedField() {
    history();
    var byId = Index.primary("id", Key.LONG, Wider::id);
    Table<Wider> wider =
        store.table(TableDefinition.of("accounts", Wider.class).index(byId).feed(99));
    assertThat(wider.feed().consumer("reader").poll(9).get(0).change().after())
        .contains(new Wider(1, "owner 1", 5, null));
  }

  @Test
  void oldChangesAreConvertedWhenTheElementsAreRewritten() {
    FeedPosition position = history();
    var byId = Index.primary("id", Key.LONG, Renamed::id);
    Schema<Renamed> declared = Schema.of(Renamed.class).renamed(Renamed.class, "owner", "holder");
    store.table(TableDefinition.of("accounts", declared).index(byId).feed(99));
    reopen();
    Feed<Renamed> renamed =
        store.table(TableDefinition.of("accounts", Renamed.class).index(byId).feed(99)).feed();
    List<FeedEntry<Renamed>> entries = renamed.consumer("reader").poll(9);
    assertThat(entries).isEqualTo(renamed.read(position, 9));
    assertThat(entries)
        .map(entry -> entry.change().before().orElseThrow())
        .containsExactly(new Renamed(1, "owner 1", 0), new Renamed(1, "owner 1", 5));
    assertThat(entries).map(FeedEntry::endsTransaction).containsExactly(false, true);
  }

  @Test
  void anIndexOrANewNameLeavesTheFeedAlone() {
    FeedPosition position = history();
    open(ACCOUNTS.feed(99));
    accounts.addIndex(Index.ordered("cents", Key.LONG, Account::cents));
    accounts.insert(account(2));
    reopen();
    store.renameTable("accounts", "ledger");
    open(TableDefinition.of("ledger", Account.class).index(BY_ID).feed(99));
    assertThat(story(feed.read(position, 9))).isEqualTo("~1 -1. +2.");
  }

  @Test
  void aMigrationMakesEvenAnUpToDateReaderStartAgain() {
    history();
    FeedPosition end = open(ACCOUNTS.feed(99));
    reopen();
    FeedPosition after = open(ACCOUNTS.migration(1, Schema.of(Account.class), a -> a).feed(99));
    assertThat(after.sequence()).isGreaterThan(end.sequence());
    assertThat(feed.consumers()).containsOnlyKeys("reader");
    assertThatThrownBy(() -> feed.read(end, 9))
        .isInstanceOf(FeedGapException.class)
        .hasMessageContaining("migrated");
    accounts.insert(account(2));
    assertThat(story(feed.read(after, 9))).isEqualTo("+2.");
  }

  @Test
  void aFeedWithConsumersIsNotDroppedByLeavingItOut() {
    history();
    assertThatThrownBy(() -> store.table(ACCOUNTS))
        .isInstanceOf(SchemaException.class)
        .hasMessageContainingAll("'accounts'", "reader", "remove()");
    open(ACCOUNTS.feed(99));
    assertThat(story(feed.consumer("reader").poll(9))).isEqualTo("~1 -1.");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2})
  void aFeedCanBeDroppedWhicheverOfItsEntriesIsDamaged(int entry) {
    history();
    open(ACCOUNTS.feed(99));
    damage(cursor -> IntStream.range(0, entry).forEach(step -> cursor.next()));
    assertThat(store.verify().ok()).isFalse();
    if (catchThrowable(feed::consumers) == null) {
      feed.consumer("reader").remove();
    }
    reopen();
    store.table(ACCOUNTS);
    assertThat(store.verify().problems()).isEmpty();
  }

  /** Overwrites the entry of the feed's tree to which a cursor is moved from the first. */
  private void damage(Consumer<Cursor> move) {
    Editor.write(
        accounts.open,
        editor -> {
          int tree = editor.table.def.feed().tree();
          byte[] key;
          try (Cursor entry = editor.session.txn.cursor(tree)) {
            entry.first();
            move.accept(entry);
            key = entry.key().toArray();
          }
          editor.session.txn.put(tree, key, new byte[40]);
          return true;
        });
  }

  @Test
  void noPositionBridgesATimeWithoutTheFeed() {
    FeedPosition position = history();
    open(ACCOUNTS.feed(99));
    feed.consumer("reader").remove();
    reopen();
    store.table(ACCOUNTS).insert(account(7));
    reopen();
    open(ACCOUNTS.feed(99));
    assertThatThrownBy(() -> feed.read(position, 9)).isInstanceOf(FeedGapException.class);
    assertThatThrownBy(() -> feed.consumer("reader").poll(9))
        .isInstanceOf(FeedGapException.class)
        .hasMessageContaining("before its feed");
  }

  @Test
  void aReadOnlyStoreReadsTheFeedWithoutDeclaringIt() {
    FeedPosition position = history();
    store.close();
    store = Store.openReadOnly(directory);
    open(ACCOUNTS);
    assertThat(story(feed.read(position, 9))).isEqualTo("~1 -1.");
  }

  @Test
  void anUnreadableElementMakesReadersStartAgain() {
    var byId = Index.primary("id", Key.LONG, Picky::id);
    Table<Picky> table = store.table(TableDefinition.of("picky", Picky.class).index(byId).feed(9));
    FeedPosition start = table.feed().position();
    table.insert(new Picky(13));
    FeedPosition inserted = table.feed().position();
    strict = true;
    assertThatThrownBy(() -> table.feed().read(start, 9))
        .isInstanceOf(FeedGapException.class)
        .hasRootCauseMessage("unlucky");
    table.by(byId).remove(13L);
    assertThatThrownBy(() -> table.feed().read(inserted, 9))
        .isInstanceOf(FeedGapException.class)
        .hasMessageContaining("could not be read");
  }

  @Test
  void damageIsReportedAndDoesNotStopWrites() {
    FeedPosition start = open(ACCOUNTS.feed(2));
    accounts.insert(account(1));
    damage(Cursor::last);
    assertThatThrownBy(() -> feed.read(start, 9)).isInstanceOf(CorruptionException.class);
    assertThat(store.verify().problems()).singleElement().asString().contains("feed of table");

    accounts(2, 4).forEach(accounts::insert);
    assertThatThrownBy(() -> feed.read(start, 9))
        .isInstanceOf(FeedGapException.class)
        .hasMessageContaining("damaged");
  }
}
