package dev.polydex.kafka.streams;

import dev.polydex.DuplicateKeyException;
import dev.polydex.Durability;
import dev.polydex.Index;
import dev.polydex.OrderedUniqueView;
import dev.polydex.Store;
import dev.polydex.Table;
import dev.polydex.TableDefinition;
import dev.polydex.serialization.Key;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What one partition of a state store keeps on disk: its entries, the checkpoint of the last commit
 * by Streams, and an undo log of the entries that have been written since.
 */
final class PartitionTables<K, V> implements AutoCloseable {
  /**
   * How far the entries go.
   *
   * @param offsets the changelog offsets, by topic and partition as text
   * @param position the input offsets, by topic and partition
   * @param valid false if the entries cannot be brought back to a commit, and must be discarded
   */
  record PartitionCheckpoint(
      Map<String, Long> offsets, Map<String, Map<Integer, Long>> position, boolean valid) {
    static final PartitionCheckpoint EMPTY = new PartitionCheckpoint(Map.of(), Map.of(), true);
    static final PartitionCheckpoint INVALID = new PartitionCheckpoint(Map.of(), Map.of(), false);
  }

  /** The value that a key had at the last commit, as Streams sees it, or null if it had none. */
  @SuppressWarnings("ArrayRecordComponent") // Never changed, and never compared.
  record Undo(byte[] key, byte @Nullable [] value) {}

  private static final Index.OrderedUnique<Undo, byte[]> UNDO_KEY =
      Index.primary("key", Key.BYTES, Undo::key);

  final Store store;
  final Table<StateEntry<K, V>> entries;
  final OrderedUniqueView<StateEntry<K, V>, byte[]> byKey;
  final EntryCodec<K, V> codec;

  private final String name;
  private final Table<Undo> undo;
  private final Table<PartitionCheckpoint> checkpoints;

  /** Opens the tables as they were at the last commit. */
  PartitionTables(Path folder, IndexedStore<K, V> declaration, EntryCodec<K, V> codec) {
    this.name = declaration.name();
    this.codec = codec;
    // The changelog is the durable copy. After a power cut an earlier commit is as good a start.
    this.store = Store.open(folder, Durability.NONE);
    try {
      Index.OrderedUnique<StateEntry<K, V>, byte[]> primary =
          Index.primary("polydex.key", Key.BYTES, entry -> entry.keyBytes);
      TableDefinition<StateEntry<K, V>> definition =
          TableDefinition.of("entries", codec.schema()).index(primary);
      for (Index<StateEntry<K, V>, ?> index : declaration.indexes) {
        definition = definition.index(index);
      }
      this.entries = store.table(definition);
      this.byKey = entries.by(primary);
      this.undo = store.table("undo", Undo.class, UNDO_KEY);
      this.checkpoints = store.table("checkpoint", PartitionCheckpoint.class);
      store.write(this::recover);
    } catch (RuntimeException | Error e) {
      store.close();
      throw e;
    }
  }

  private void recover() {
    if (!checkpoint().valid()) {
      entries.clear();
      save(PartitionCheckpoint.EMPTY);
    } else if (hasUncommitted()) {
      applyUndoLog();
      undo.clear();
    }
  }

  PartitionCheckpoint checkpoint() {
    return checkpoints.all().first().orElse(PartitionCheckpoint.EMPTY);
  }

  boolean hasUncommitted() {
    return undo.size() > 0;
  }

  byte @Nullable [] get(byte[] key) {
    return byKey.get(key).map(codec::toStreams).orElse(null);
  }

  byte @Nullable [] getCommitted(byte[] key) {
    Optional<Undo> earlier = undo.by(UNDO_KEY).get(key);
    return earlier.isPresent() ? earlier.get().value() : get(key);
  }

  /** Applies writes to distinct keys, all or none, and if asked so that they can be undone. */
  void write(Collection<Write> writes, boolean undoable) {
    store.write(
        () -> {
          if (undoable) {
            writes.forEach(write -> undo.insertIfAbsent(new Undo(write.key(), get(write.key()))));
          }
          apply(writes);
        });
  }

  /** Applies the last writes, and makes them and all before them final. */
  void commit(Collection<Write> writes, PartitionCheckpoint checkpoint) {
    store.write(
        () -> {
          apply(writes);
          save(checkpoint);
        });
  }

  private void save(PartitionCheckpoint checkpoint) {
    if (hasUncommitted()) {
      undo.clear();
    }
    if (checkpoints.all().modifyAll(old -> checkpoint) == 0) {
      checkpoints.insert(checkpoint);
    }
  }

  /** Reads the entries as they were at the last commit, by undoing in a transaction that fails. */
  <R> R readCommitted(Supplier<R> reading) {
    List<R> result = new ArrayList<>();
    try {
      store.write(
          (Store.Block<Rollback>)
              () -> {
                applyUndoLog();
                result.add(store.read(reading::get));
                throw new Rollback();
              });
    } catch (Rollback expected) {
      // The entries are uncommitted again.
    }
    return result.get(0);
  }

  private void applyUndoLog() {
    apply(() -> undo.all().stream().map(u -> Write.withoutRecord(u.key(), u.value())).iterator());
  }

  /** Unique keys are judged on the end state, since the writes are not in their original order. */
  private void apply(Iterable<Write> writes) {
    List<Write> postponed = new ArrayList<>();
    for (Write write : writes) {
      try {
        apply(write);
      } catch (DuplicateKeyException e) {
        byKey.remove(write.key());
        postponed.add(write);
      } catch (RuntimeException e) {
        throw write.refusedBy(name, e);
      }
    }
    for (Write write : postponed) {
      try {
        apply(write);
      } catch (RuntimeException e) {
        throw write.refusedBy(name, e);
      }
    }
  }

  private void apply(Write write) {
    byte[] value = write.value();
    if (value == null) {
      byKey.remove(write.key());
    } else {
      entries.upsert(codec.fromStreams(write.key(), value));
    }
  }

  @Override
  public void close() {
    store.close();
  }

  private static final class Rollback extends Exception {
    private static final long serialVersionUID = 1L;

    Rollback() {
      super(null, null, false, false);
    }
  }
}
