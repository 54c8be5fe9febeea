package dev.polydex.internal.storage;

import static dev.polydex.internal.storage.Fixtures.assertFails;
import static dev.polydex.internal.storage.Fixtures.bytesOf;
import static dev.polydex.internal.storage.Fixtures.readOne;
import static dev.polydex.internal.storage.Fixtures.settings;
import static dev.polydex.internal.storage.StorageException.NO_TREE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.polydex.internal.storage.StorageException.Kind;
import dev.polydex.internal.storage.env.Environment;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Damages one thing at a time in an open store, which has audited its file already. So what stops a
 * write here is the check of the very pages that it needs.
 */
class StructureTest {
  private static final int ROWS = 1;
  private static final int LONG_KEYS = 2;
  private static final int LARGE_VALUES = 3;
  private static final byte[] SOUND = bytesOf("sound");

  @TempDir Path folder;
  private Environment env;
  private RawFile file;
  private List<Integer> leaves;

  @BeforeEach
  void fill() throws IOException {
    env = Environment.open(folder, settings());
    int pageSize = new RawFile(folder).pageSize;
    write(
        txn -> {
          for (int i = 0; i < 200; i++) {
            txn.put(ROWS, row(i), new byte[pageSize / 6]);
          }
          for (int i = 0; i < 3; i++) {
            txn.put(LONG_KEYS, longKey(i), SOUND);
            txn.put(LARGE_VALUES, row(i), new byte[40_000]);
          }
        });
    write(txn -> txn.put(0, SOUND, SOUND));
    assertThat(faults()).isEmpty();
    file = new RawFile(folder);
    leaves = file.leaves(file.database(ROWS));
  }

  @AfterEach
  void close() {
    env.close();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void eitherMetaPageIsChecked(boolean newer) throws IOException {
    file.bytes.put((newer ? file.newerMeta() : file.olderMeta()) + 10, (byte) 0);
    assertFound(NO_TREE, "a meta page is wrong");
    assertRefused("meta page", txn -> txn.put(ROWS, row(0), SOUND));
  }

  @Test
  void aRootThatHasChangedInTheMetaPageDoesNotReachLmdb() throws IOException {
    file.bytes.putLong(file.newerMeta() + RawFile.MAIN + RawFile.ROOT, 1);
    assertFound(NO_TREE, "a meta page has changed");
    assertRefused("meta page", txn -> txn.put(ROWS, row(0), SOUND));
  }

  @Test
  void anOlderMetaPageOfASmallerFileCannotPassForTheNewer() throws IOException {
    write(txn -> txn.put(0, row(0), new byte[1 << 20]));
    file = new RawFile(folder);
    int at = file.olderMeta() + RawFile.TRANSACTION;
    file.bytes.putLong(at, file.bytes.getLong(at) + 2);
    assertFound(NO_TREE, "a meta page is wrong");
  }

  @Test
  void keysOutOfOrderWithinAPageAreFound() throws IOException {
    int leaf = leaves.get(3);
    short second = file.bytes.getShort(leaf + 18);
    file.bytes.putShort(leaf + 18, file.bytes.getShort(leaf + 20)).putShort(leaf + 20, second);
    assertFound(ROWS, "page " + leaf / file.pageSize + " has keys that are out of order");
    assertRefused("out of order", txn -> txn.put(ROWS, firstKeyOf(3), SOUND));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void keysOutOfOrderAcrossPagesAreFound(boolean first) throws IOException {
    byte[] inThatLeaf = firstKeyOf(3);
    List<Integer> nodes = file.nodes(leaves.get(3));
    file.bytes.put(file.key(nodes.get(first ? 0 : nodes.size() - 1)), row(first ? 0 : 199));
    assertFound(ROWS, "out of order");
    assertRefused("out of order", txn -> txn.put(ROWS, inThatLeaf, SOUND));
  }

  @Test
  void aPageInTwoTreesIsFound() throws IOException {
    file.bytes.putLong(file.database(LONG_KEYS) + RawFile.ROOT, leaves.get(0) / file.pageSize);
    assertFound(LONG_KEYS, "page " + leaves.get(0) / file.pageSize + " is used twice");
  }

  @Test
  void aLargeFileIsAuditedTooBeforeAnyPageIsWritten() throws IOException {
    write(txn -> txn.put(0, row(0), new byte[65 << 20]));
    env.close();
    file = new RawFile(folder);
    file.bytes.putLong(freeList(), 1).putLong(freeList() + 8, leaves.get(0) / file.pageSize);
    file.save();
    env = Environment.open(folder, settings());
    assertFails(Kind.DAMAGED, "both used and free", () -> write(txn -> txn.put(9, row(1), SOUND)));
    assertThat(new RawFile(folder).bytes.mismatch(file.bytes)).isEqualTo(-1);
  }

  @Test
  void aPageThatIsUsedAndFreeIsFoundAndTheNextWriterDoesNotReuseIt() throws IOException {
    env.close();
    file = new RawFile(folder);
    file.bytes.putLong(freeList(), 1).putLong(freeList() + 8, leaves.get(0) / file.pageSize);
    file.save();
    env = Environment.open(folder, settings());
    assertFound(ROWS, "is both used and free");
    assertFails(Kind.DAMAGED, "both used and free", () -> write(txn -> txn.put(0, row(0), SOUND)));
    assertThat(new RawFile(folder).bytes).isEqualTo(file.bytes);
  }

  @Test
  void theMainDatabaseIsNeverTakenForFree() throws IOException {
    long main = file.root(file.newerMeta() + RawFile.MAIN) / file.pageSize;
    file.bytes.putLong(freeList(), 1).putLong(freeList() + 8, main);
    assertFound(NO_TREE, "is both used and free");
    assertRefused("both used and free", txn -> txn.put(ROWS, row(0), SOUND));
  }

  @Test
  void aLostPageIsFound() throws IOException {
    file.bytes.putLong(freeList(), file.bytes.getLong(freeList()) - 1);
    assertFound(NO_TREE, "in no tree and not free");
  }

  @Test
  void aWrongCountOfEntriesIsFound() throws IOException {
    file.bytes.putLong(file.database(ROWS) + RawFile.ENTRIES, 201);
    assertFound(ROWS, "counts of its pages and entries are wrong");
  }

  @Test
  void aLargeValueCannotFreeThePagesAfterIt() throws IOException {
    int node = file.nodes(file.root(file.database(LARGE_VALUES))).get(0);
    int count = file.page(file.bytes.getLong(file.value(node))) + 12;
    file.bytes.putInt(count, file.bytes.getInt(count) + 1);
    assertFound(LARGE_VALUES, "runs into another page");
    assertRefused("runs into another page", txn -> txn.delete(LARGE_VALUES, row(0)));
  }

  @Test
  void aNextIdOfLongKeysThatIsInUseIsFound() throws IOException {
    int ledger = file.nodes(file.root(file.database(LONG_KEYS))).get(0);
    file.bytes.put(file.value(ledger), bytesOf(3));
    assertFound(LONG_KEYS, "a part of a key that its tree has no record of");
  }

  @Test
  void aDeletionChecksTheLeafThatItMayMergeWith() throws IOException {
    file.zero(leaves.get(4));
    file.save();
    assertRefused(
        "page " + leaves.get(4) / file.pageSize + " ", txn -> txn.delete(ROWS, firstKeyOf(5)));
  }

  @Test
  void clearingChecksThatTheFirstLeafIsOne() throws IOException {
    int branch = file.root(file.database(ROWS));
    file.bytes.put(leaves.get(0), file.bytes.array(), branch, file.pageSize);
    file.save();
    assertRefused("page " + leaves.get(0) / file.pageSize + " ", txn -> txn.clear(ROWS));
  }

  /** LMDB merges the emptied leaf with the shrunken one, and then turns to the leaf beyond. */
  @Test
  void aDeletionChecksTheLeafBeyondOneWhoseValuesHaveShrunk() throws IOException {
    int perLeaf = file.nodes(leaves.get(0)).size();
    file.zero(leaves.get(3));
    file.save();
    assertRefused(
        "page " + leaves.get(3) / file.pageSize + " ",
        txn -> {
          for (int i = 0; i < perLeaf; i++) {
            txn.put(ROWS, row(4 * perLeaf + i), SOUND);
            txn.delete(ROWS, row(5 * perLeaf + i));
          }
        });
  }

  @Test
  void aWalkThatSkipsDamageEndsThoughTwoLongKeysBeginAlike() throws IOException {
    write(txn -> txn.put(LONG_KEYS, bytesOf("bz"), SOUND));
    file = new RawFile(folder);
    List<Integer> nodes = file.nodes(file.root(file.database(LONG_KEYS)));
    file.bytes.put(file.key(nodes.get(nodes.size() - 1)), longKey(0)[0]);
    file.save();
    TreeTransaction txn = env.beginRead();
    int seen = 0;
    try (Cursor cursor = txn.cursor(LONG_KEYS)) {
      cursor.skipDamage(fault -> {});
      for (boolean on = cursor.first(); on && seen < 100; on = cursor.next()) {
        seen++;
      }
    } finally {
      txn.rollback();
    }
    assertThat(seen).isEqualTo(4);
  }

  @Test
  void aKeyThatLooksLikeAChunkDoesNotEndABackwardWalkInSilence() throws IOException {
    file.bytes.putShort(file.key(file.nodes(leaves.get(3)).get(2)), (short) 0);
    file.save();
    TreeTransaction txn = env.beginRead();
    try (Cursor cursor = txn.cursor(ROWS)) {
      assertThat(cursor.lower(firstKeyOf(5))).isTrue();
      assertFails(Kind.DAMAGED, "out of order", () -> walkBack(cursor));
    } finally {
      txn.rollback();
    }
  }

  private static void walkBack(Cursor cursor) {
    while (cursor.previous()) {
      assertThat(cursor.key().length()).isEqualTo(Long.BYTES);
    }
  }

  private void assertFound(int tree, String words) throws IOException {
    file.save();
    assertThat(faults())
        .first()
        .satisfies(
            fault -> {
              assertThat(fault).hasMessageContaining(words);
              assertThat(fault.kind()).isEqualTo(Kind.DAMAGED);
              assertThat(fault.tree()).isEqualTo(tree);
            });
  }

  /** The change stays out of the data file, later ones are refused, and reads go on. */
  private void assertRefused(String words, Consumer<TreeTransaction> change) throws IOException {
    assertFails(Kind.DAMAGED, words, () -> write(change));
    assertFails(Kind.DAMAGED, "Writes are refused", env::beginWrite);
    assertThat(readOne(env, SOUND)).isEqualTo(SOUND);
    assertThat(new RawFile(folder).bytes).isEqualTo(file.bytes);
  }

  private List<StorageException> faults() {
    List<StorageException> faults = new ArrayList<>();
    TreeTransaction txn = env.beginRead();
    try {
      txn.checkStructure(faults::add);
    } finally {
      txn.rollback();
    }
    return faults;
  }

  private void write(Consumer<TreeTransaction> change) {
    TreeTransaction txn = env.beginWrite();
    try {
      change.accept(txn);
    } catch (RuntimeException e) {
      txn.rollback();
      throw e;
    }
    txn.commit();
    env.drain();
  }

  /** The first list of free pages: a count, and then their numbers. */
  private int freeList() {
    int node = file.nodes(file.leaves(file.newerMeta() + RawFile.FREE).get(0)).get(0);
    boolean onOverflowPages = (file.bytes.getChar(node + 4) & 1) != 0;
    return onOverflowPages
        ? file.page(file.bytes.getLong(file.value(node))) + 16
        : file.value(node);
  }

  private byte[] firstKeyOf(int leaf) {
    return row(leaf * file.nodes(leaves.get(0)).size());
  }

  private static byte[] row(int number) {
    return bytesOf(1L << 56 | number);
  }

  private static byte[] longKey(int number) {
    byte[] key = new byte[600];
    Arrays.fill(key, (byte) 'k');
    key[0] = (byte) ('a' + number);
    return key;
  }
}
