package dev.polydex.kafka.streams;

import dev.polydex.Index;
import dev.polydex.kafka.streams.PartitionTables.PartitionCheckpoint;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.query.Position;
import org.jspecify.annotations.Nullable;

/**
 * One open partition of a state store: a buffer of recent writes in front of its tables.
 *
 * <p>Streams moves a task between threads, and lets others read its uncommitted writes, so no
 * Polydex transaction stays open from one call to the next. The buffer goes to the table in key
 * order: at a commit, when it is full, and before a scan or an index query. Thread-safe.
 */
final class PartitionState<K, V> implements AutoCloseable {
  /** What becomes of uncommitted writes when the process ends. */
  enum Uncommitted {
    /** They may stay, as at-least-once allows. */
    KEEP,
    /** They are undone. */
    UNDO,
    /**
     * All entries go with them: under plain exactly-once, Streams never commits a running store.
     */
    DISCARD
  }

  private static final long BUFFER_BYTES = 4 << 20;

  /** Streams limits the sum over transactional stores itself, by committing early. */
  private static final long TRANSACTIONAL_BUFFER_BYTES = 32 << 20;

  /** A key of this length may be too long for a table, which a put should say at once. */
  private static final int LONG_KEY = 16 << 10;

  final PartitionTables<K, V> tables;

  private final Uncommitted uncommitted;
  private final boolean hasUniqueIndex;
  private final long bufferLimit;
  private final Set<Thread> readers = ConcurrentHashMap.newKeySet();

  private final ReentrantLock lock = new ReentrantLock();
  private final Map<Bytes, Write> buffer = new HashMap<>();
  private final Position position;
  private PartitionCheckpoint checkpoint;
  private volatile long bufferBytes;

  /** Whether Streams has asked for an offset, which it does only if there is a changelog. */
  private boolean logged;

  PartitionState(
      PartitionTables<K, V> tables, IndexedStore<K, V> declaration, Uncommitted uncommitted) {
    this.tables = tables;
    this.uncommitted = uncommitted;
    this.hasUniqueIndex = declaration.indexes.stream().anyMatch(PartitionState::isUnique);
    this.bufferLimit = uncommitted == Uncommitted.UNDO ? TRANSACTIONAL_BUFFER_BYTES : BUFFER_BYTES;
    this.checkpoint = tables.checkpoint();
    this.position = Position.fromMap(checkpoint.position());
  }

  private static boolean isUnique(Index<?, ?> index) {
    return index instanceof Index.OrderedUnique
        || index instanceof Index.HashedUnique
        || index instanceof Index.RankedUnique;
  }

  byte @Nullable [] get(Bytes key, IsolationLevel level) {
    lock.lock();
    try {
      if (hidesUncommitted(level)) {
        return tables.getCommitted(key.get());
      }
      Write buffered = buffer.get(key);
      return buffered != null ? buffered.value() : tables.get(key.get());
    } finally {
      lock.unlock();
    }
  }

  void put(Bytes key, Write write) {
    if (!readers.isEmpty() && readers.contains(Thread.currentThread())) {
      throw new IllegalStateException(
          "A query's function cannot write to the state store. Return a list, and then write.");
    }
    lock.lock();
    try {
      if (uncommitted == Uncommitted.DISCARD && checkpoint.valid()) {
        save(PartitionCheckpoint.INVALID);
      }
      if (hasUniqueIndex || write.key().length > LONG_KEY) {
        // A refusal must come before Streams writes to the changelog, or each restore would meet
        // it.
        flush();
        tables.write(List.of(write), uncommitted == Uncommitted.UNDO);
      } else {
        Write replaced = buffer.put(key, write);
        bufferBytes =
            bufferBytes + write.heapBytes() - (replaced == null ? 0 : replaced.heapBytes());
        if (bufferBytes > bufferLimit) {
          flush();
        }
      }
      if (write.topic() != null) {
        position.withComponent(write.topic(), write.partition(), write.offset());
      }
    } finally {
      lock.unlock();
    }
  }

  /** Applies changelog records. They are committed already, and applying one twice is harmless. */
  void restore(Collection<Write> records) {
    Map<Bytes, Write> latest = new HashMap<>();
    records.forEach(record -> latest.put(Bytes.wrap(record.key()), record));
    locked(
        () -> {
          flush();
          tables.write(inKeyOrder(latest), false);
          return true;
        });
  }

  /**
   * Runs a function on one snapshot of the table, and gives it the matching position. Puts go on
   * meanwhile, unless uncommitted entries have to be hidden from it.
   */
  <R> R read(IsolationLevel level, Function<Position, R> function) {
    Thread thread = Thread.currentThread();
    boolean[] locked = {true};
    lock.lock();
    boolean outermost = readers.add(thread);
    try {
      Position seen = position(level);
      if (!outermost) {
        return function.apply(seen);
      }
      if (!hidesUncommitted(level)) {
        flush();
      } else if (tables.hasUncommitted()) {
        return tables.readCommitted(() -> function.apply(seen));
      }
      return tables.store.read(
          () -> {
            locked[0] = false;
            lock.unlock();
            return function.apply(seen);
          });
    } finally {
      if (outermost) {
        readers.remove(thread);
      }
      if (locked[0]) {
        lock.unlock();
      }
    }
  }

  /** Runs a function while nothing is put or committed. */
  <R> R locked(Supplier<R> function) {
    lock.lock();
    try {
      return function.get();
    } finally {
      lock.unlock();
    }
  }

  Position position(IsolationLevel level) {
    return locked(
        () -> hidesUncommitted(level) ? Position.fromMap(checkpoint.position()) : position.copy());
  }

  private boolean hidesUncommitted(IsolationLevel level) {
    return level == IsolationLevel.READ_COMMITTED && uncommitted == Uncommitted.UNDO;
  }

  @Nullable Long committedOffset(TopicPartition changelog) {
    lock.lock();
    try {
      logged = true;
      return checkpoint.offsets().get(changelog.toString());
    } finally {
      lock.unlock();
    }
  }

  /** Stores the writes and the offsets in one transaction. A null offset is removed. */
  void commit(Map<TopicPartition, Long> changelogOffsets) {
    lock.lock();
    try {
      if (changelogOffsets.isEmpty() && logged) {
        // This is how Streams says that the task is corrupt.
        save(PartitionCheckpoint.INVALID);
        return;
      }
      Map<String, Long> offsets = new HashMap<>(checkpoint.offsets());
      if (changelogOffsets.isEmpty()) {
        offsets.clear();
      }
      changelogOffsets.forEach(
          (changelog, offset) -> offsets.compute(changelog.toString(), (key, old) -> offset));
      Map<String, Map<Integer, Long>> inputs = new HashMap<>();
      for (String topic : position.getTopics()) {
        inputs.put(topic, Map.copyOf(position.getPartitionPositions(topic)));
      }
      PartitionCheckpoint next = new PartitionCheckpoint(offsets, inputs, true);
      if (!buffer.isEmpty() || !next.equals(checkpoint) || tables.hasUncommitted()) {
        save(next);
      }
    } finally {
      lock.unlock();
    }
  }

  private void save(PartitionCheckpoint next) {
    tables.commit(next.valid() ? inKeyOrder(buffer) : List.of(), next);
    checkpoint = next;
    emptyBuffer();
  }

  private void flush() {
    if (!buffer.isEmpty()) {
      tables.write(inKeyOrder(buffer), uncommitted == Uncommitted.UNDO);
      emptyBuffer();
    }
  }

  private void emptyBuffer() {
    buffer.clear();
    bufferBytes = 0;
  }

  private static List<Write> inKeyOrder(Map<Bytes, Write> writes) {
    List<Write> sorted = new ArrayList<>(writes.values());
    sorted.sort((a, b) -> Arrays.compareUnsigned(a.key(), b.key()));
    return sorted;
  }

  /** What an early commit would take off the heap. */
  long uncommittedBytes() {
    return uncommitted == Uncommitted.UNDO ? bufferBytes : 0;
  }

  /** The number of entries, with each buffered put counted as a new one. */
  long approximateSize() {
    return locked(
        () ->
            tables.entries.size()
                + buffer.values().stream().filter(w -> w.value() != null).count());
  }

  @Override
  public void close() {
    // Not under the lock: closing waits for queries, and they may be waiting for the lock.
    try (tables) {
      locked(
          () -> {
            if (uncommitted == Uncommitted.KEEP && !logged) {
              flush();
            }
            return true;
          });
    }
  }
}
