package dev.polydex;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polydex.serialization.Key;
import java.text.Collator;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Indexes and tables that come, change and go. */
class IndexChangeTest extends StoreFixture {
  record Word(int id, String text) {}

  private static final Index.OrderedUnique<Word, Integer> BY_ID =
      Index.primary("id", Key.INT, Word::id);
  private static final Index.Ordered<Word, String> BY_TEXT =
      Index.ordered("text", Key.STRING, Word::text);
  private static final Index.Sequenced<Word> IN_ORDER = Index.sequenced("order");

  private final List<Progress> work = new ArrayList<>();
  private final TableDefinition<Word> words =
      TableDefinition.of("words", Word.class).index(BY_ID).progress(work::add);

  private Table<Word> fill(TableDefinition<Word> definition, String... texts) {
    Table<Word> table = store.table(definition);
    IntStream.range(0, texts.length).forEach(i -> table.insert(new Word(i, texts[i])));
    return table;
  }

  private Table<Word> reopenAs(TableDefinition<Word> definition) {
    reopen();
    work.clear();
    return store.table(definition);
  }

  private List<String> textsBy(Index<Word, ?> index) {
    return reopenAs(words.index(index)).by(index).all().stream().map(Word::text).toList();
  }

  @Test
  void anIndexThatMissedARunIsCompleteWhenItReturns() {
    fill(words.index(BY_TEXT), "b", "c");
    List<String> log = logOf(() -> reopenAs(words).insert(new Word(9, "a")));
    assertThat(log).containsExactly("Dropped index 'text' of table 'words'.");
    assertThat(textsBy(BY_TEXT)).containsExactly("a", "b", "c");
  }

  @Test
  void anUnchangedTableIsOpenedWithoutAWrite() {
    fill(words.index(BY_TEXT).index(IN_ORDER), "b", "c");
    long commits = store.stats().commits();
    reopenAs(words.index(BY_TEXT).index(IN_ORDER));
    assertThat(store.stats().commits()).isEqualTo(commits);
  }

  @Test
  void aNewUniqueIndexNamesItsDuplicatesAndChangesNothing() {
    fill(words.index(BY_TEXT), "b", "twice", "twice");
    assertThatThrownBy(
            () -> reopenAs(words.index(Index.hashedUnique("one", Key.STRING, Word::text))))
        .isInstanceOfSatisfying(
            DuplicateKeyException.class, e -> assertThat(e.key()).isEqualTo("twice"))
        .hasMessageContainingAll("'one'", "Word[id=1, text=twice]", "Word[id=2, text=twice]");
    assertThat(textsBy(BY_TEXT)).containsExactly("b", "twice", "twice");
    assertThat(work).as("the old index was not dropped").isEmpty();
  }

  @Test
  void anIndexIsRebuiltWhenItsDeclarationChanges() {
    fill(words.index(BY_TEXT), "z", "ä", "B");
    assertThat(textsBy(Index.ordered("text", Key.STRING.descending(), Word::text)))
        .containsExactly("ä", "z", "B");
    assertThat(
            textsBy(
                Index.ordered("text", Key.collated(Locale.GERMAN, Collator.PRIMARY), Word::text)))
        .containsExactly("ä", "B", "z");
    assertThat(
            textsBy(
                Index.ordered(
                    "text",
                    Key.collated(Locale.forLanguageTag("sv"), Collator.PRIMARY),
                    Word::text)))
        .containsExactly("B", "z", "ä");
    for (Index<Word, ?> same :
        List.<Index<Word, ?>>of(
            BY_TEXT,
            BY_TEXT.version(1),
            BY_TEXT.covering(),
            Index.ranked("text", Key.STRING, Word::text))) {
      assertThat(textsBy(same)).containsExactly("B", "z", "ä");
      assertThat(work).isNotEmpty();
    }
  }

  @Test
  void aChangedFunctionIsNoticedInASample() {
    fill(words.index(BY_TEXT), "ab", "ba", "c");
    assertThat(
            textsBy(
                Index.ordered(
                    "text",
                    Key.STRING,
                    (Word w) -> new StringBuilder(w.text()).reverse().toString())))
        .containsExactly("ba", "ab", "c");
    assertThat(textsBy(BY_TEXT.where(w -> w.id() > 0))).containsExactly("ba", "c");
    assertThat(textsBy(BY_TEXT.where(w -> w.id() > 1))).containsExactly("c");
    assertThat(textsBy(BY_TEXT.where(w -> w.id() < 9))).containsExactly("ab", "ba", "c");
  }

  @Test
  void theSampleIsSpreadOverTheTable() {
    store
        .table(words.index(BY_TEXT))
        .load(IntStream.range(0, 5000).mapToObj(i -> new Word(i, "w")));
    var changed =
        Index.ordered("text", Key.STRING, (Word w) -> w.id() / 1000 == 3 ? "x" : w.text());
    assertThat(reopenAs(words.index(changed)).by(changed).equalTo("x").count()).isEqualTo(1000);
  }

  @Test
  void aChangeThatTheSampleMissesIsReportedAndCanBeMended() {
    store
        .table(words.index(BY_TEXT))
        .load(IntStream.range(0, 5000).mapToObj(i -> new Word(i, "w")));
    var changed = Index.ordered("text", Key.STRING, (Word w) -> w.id() == 1234 ? "x" : w.text());
    Table<Word> table = reopenAs(words.index(changed));
    assertThat(store.verify().problems()).anyMatch(problem -> problem.contains("id=1234"));
    assertThatThrownBy(() -> table.by(BY_ID).remove(1234))
        .isInstanceOf(CorruptionException.class)
        .hasMessageContainingAll("'text'", "rebuildIndex");
    table.rebuildIndex(changed);
    assertThat(table.by(changed).remove("x")).isEqualTo(1);
  }

  @Test
  void anArrangedOrderIsOnlyDroppedOnRequest() {
    fill(words.index(IN_ORDER), "a", "b").by(IN_ORDER).reverse();
    for (TableDefinition<Word> without :
        List.of(words, words.index(Index.ordered("order", Key.INT, Word::id)))) {
      assertThatThrownBy(() -> reopenAs(without))
          .isInstanceOf(SchemaException.class)
          .hasMessageContaining(".dropping(\"order\")");
    }
    assertThat(textsBy(IN_ORDER)).containsExactly("b", "a");
    reopenAs(words.dropping("order"));
    assertThat(textsBy(IN_ORDER)).containsExactly("a", "b");
  }

  @Test
  void anOrderSurvivesAChangeOfKindAndARebuild() {
    fill(words.index(IN_ORDER), "a", "b", "c").by(IN_ORDER).reverse();
    assertThat(textsBy(Index.randomAccess("order"))).containsExactly("c", "b", "a");
    reopenAs(words.index(IN_ORDER)).rebuildIndex(IN_ORDER);
    assertThat(textsBy(IN_ORDER)).containsExactly("c", "b", "a");
  }

  @Test
  void anIndexIsAddedAndDroppedWhileAnotherThreadKeepsItsSnapshot() {
    Table<Word> table = fill(words, "b", "a");
    store.read(
        () -> {
          CompletableFuture.runAsync(
                  () -> {
                    table.addIndex(BY_TEXT);
                    table.insert(new Word(2, "c"));
                  })
              .join();
          assertThat(table.size()).isEqualTo(2);
          assertThatThrownBy(() -> table.by(BY_TEXT).all().toList())
              .hasMessageContaining("after this block began");
        });
    Selection<Word> sorted = table.by(BY_TEXT).all();
    assertThat(sorted.toList()).extracting(Word::text).containsExactly("a", "b", "c");

    table.dropIndex(BY_TEXT);
    table.addIndex(IN_ORDER);
    assertThatThrownBy(sorted::toList)
        .isInstanceOf(PolydexException.class)
        .hasMessageContaining("dropped");
    assertThat(store.stats().tables().get(0).indexes())
        .extracting(Stats.OfIndex::name)
        .containsExactly("id", "order");
  }

  @Test
  void readersGoOnDuringABuildWhichReportsItsProgress() {
    List<Table<Word>> table = new ArrayList<>();
    List<Long> seen = new ArrayList<>();
    table.add(
        store.table(
            words.progress(
                step -> {
                  work.add(step);
                  seen.add(CompletableFuture.supplyAsync(table.get(0)::size).join());
                })));
    table.get(0).load(IntStream.range(0, 40_000).mapToObj(i -> new Word(i, "w" + i)));
    work.clear();
    seen.clear();

    table.get(0).addIndex(BY_TEXT);
    assertThat(seen).containsOnly(40_000L);
    assertThat(work).hasSizeGreaterThan(2).allMatch(step -> step.total() == 40_000);
    assertThat(work).last().hasToString("writing index 'text' of table 'words': 40000 of 40000");
  }

  @Test
  void aRefusedAdditionLeavesTheOpenTableUsable() {
    Table<Word> table = fill(words, "a", "a");
    var unique = Index.orderedUnique("text", Key.STRING, Word::text);
    assertThatThrownBy(() -> table.addIndex(unique)).isInstanceOf(DuplicateKeyException.class);
    assertThatThrownBy(() -> table.by(unique))
        .hasMessageContaining("not an index of table 'words'");
    assertThatThrownBy(() -> table.dropIndex(BY_ID)).hasMessageContaining("primary");
    assertThatThrownBy(() -> store.write(() -> table.addIndex(BY_TEXT)))
        .hasMessageContaining("inside");
    table.insert(new Word(2, "a"));
    assertThat(table.size()).isEqualTo(3);
  }

  @Test
  void aDroppedTableIsGoneAndItsTreesServeAnother() {
    Table<Word> dropped = fill(words.index(BY_TEXT).index(IN_ORDER), "a", "b");
    Handle handle = dropped.all().firstHandle().orElseThrow();
    store.table("other", String.class);
    assertThat(store.tableNames()).containsExactly("other", "words");

    assertThat(store.dropTable("words")).isTrue();
    assertThat(store.dropTable("words")).isFalse();
    assertThat(store.tableNames()).containsExactly("other");

    Table<Word> again = fill(words.index(BY_TEXT), "z");
    assertThat(again.by(BY_TEXT).all().toList()).containsExactly(new Word(0, "z"));
    assertThatThrownBy(dropped::size).hasMessageContaining("dropped");
    assertThatThrownBy(() -> again.get(handle)).hasMessageContaining("another table");
  }

  @Test
  void anOpenTableCanBeAskedForAgainButNotRedefined() {
    fill(words.index(BY_TEXT), "a");
    assertThat(store.table("words", Word.class, BY_TEXT, BY_ID).size()).isEqualTo(1);
    assertThatThrownBy(() -> store.table(words)).hasMessageContaining("open already");
  }

  @Test
  void aReaderMayUseFewerIndexesButCannotBuildOne() {
    fill(words.index(BY_TEXT).index(IN_ORDER), "a");
    store.close();
    store = Store.openReadOnly(directory);
    assertThatThrownBy(() -> store.table(words.index(BY_TEXT.version(1))))
        .isInstanceOf(SchemaException.class)
        .hasMessageContaining("A writer has to open it first");
    assertThat(store.table("words", Word.class, BY_TEXT).by(BY_TEXT).contains("a")).isTrue();
  }
}
