package dev.polydex.kafka;

import dev.polydex.DuplicateKeyException;
import dev.polydex.Index;
import dev.polydex.PolydexException;
import dev.polydex.Store;
import dev.polydex.Table;
import dev.polydex.TableDefinition;
import dev.polydex.UniqueView;
import dev.polydex.kafka.LatestRecords.Received;
import dev.polydex.serialization.Key;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A replica's side of the store: its table, the offsets that belong to it, and its write guard. */
final class ReplicaTable<K, T> {
  /**
   * How far a table has followed a topic.
   *
   * @param offsets for each partition, the next one to read
   * @param asOf when the topic ended at those offsets
   * @param hasElements whether the table had any, which shows if it has been dropped since
   */
  record ReplicaState(
      String table,
      String topic,
      String topicId,
      List<Long> offsets,
      Instant asOf,
      boolean hasElements) {}

  static final Index.OrderedUnique<ReplicaState, String> BY_TABLE =
      Index.primary("table", Key.STRING, ReplicaState::table);

  /** Offsets that have not moved are stored again this often, for the sake of their time. */
  private static final Duration REFRESH = Duration.ofMinutes(10);

  final Table<T> elements;

  private final Store store;
  private final TableTopic<K, T> topic;
  private final Map<K, T> byKey;
  private final Table<ReplicaState> stored;

  private volatile @Nullable Thread applier;
  private volatile @Nullable ReplicaState progress;
  private volatile List<Long> topicEnds = List.of();
  private Instant lastStored = Instant.EPOCH;

  ReplicaTable(
      Store store,
      TableDefinition<T> definition,
      Index<T, ? extends UniqueView<T, K>> key,
      TableTopic<K, T> topic) {
    this.store = store;
    this.topic = topic;
    this.elements = store.table(definition);
    this.byKey = elements.by(key).asMap();
    this.stored = store.table("polydex.replicas", ReplicaState.class, BY_TABLE);
    elements.guardWrites(this::requireApplier);
    this.progress =
        stored
            .by(BY_TABLE)
            .get(elements.name())
            .filter(known -> known.topic.equals(topic.name()))
            .filter(known -> !known.hasElements || elements.size() > 0)
            .orElse(null);
  }

  private void requireApplier() {
    if (!Thread.currentThread().equals(applier)) {
      throw new IllegalStateException(
          "Table '%s' is a replica of topic '%s'. Write to its source, or promote the replica."
              .formatted(elements.name(), topic.name()));
    }
  }

  /** Null if the table has yet to be filled from the beginning of the topic. */
  @Nullable ReplicaState progress() {
    return progress;
  }

  void topicEndsAt(List<Long> ends) {
    topicEnds = ends;
  }

  Optional<Replica.Lag> lag(Instant now) {
    ReplicaState known = progress;
    if (known == null) {
      return Optional.empty();
    }
    List<Long> ends = topicEnds;
    long offsets =
        IntStream.range(0, Math.min(ends.size(), known.offsets.size()))
            .mapToLong(i -> Math.max(0, ends.get(i) - known.offsets.get(i)))
            .sum();
    return Optional.of(new Replica.Lag(offsets, Duration.between(known.asOf, now)));
  }

  /**
   * Applies records and stores the offsets after them, all or none.
   *
   * @param replace whether the records are the whole topic
   */
  void apply(
      LatestRecords records, boolean replace, String topicId, List<Long> offsets, Instant asOf) {
    if (replace || !records.isEmpty() || lastStored.plus(REFRESH).isBefore(asOf)) {
      store.write(
          () -> {
            applier = Thread.currentThread();
            try {
              change(records, replace);
            } finally {
              // Before the commit, since its listeners run on this thread too.
              applier = null;
            }
            stored.upsert(progress(topicId, offsets, asOf));
          });
      lastStored = asOf;
    }
    progress = progress(topicId, offsets, asOf);
  }

  private ReplicaState progress(String topicId, List<Long> offsets, Instant asOf) {
    return new ReplicaState(
        elements.name(), topic.name(), topicId, offsets, asOf, elements.size() > 0);
  }

  private void change(LatestRecords records, boolean replace) {
    if (replace) {
      elements.clear();
      try {
        elements.load(records.stream().filter(record -> record.value() != null).map(this::decode));
        return;
      } catch (PolydexException e) {
        // A load does not say which record it refuses, but one at a time will.
      }
    }
    try (LatestRecords postponed = new LatestRecords()) {
      records.stream().forEach(record -> apply(record, postponed));
      postponed.stream().forEach(record -> apply(record, null));
    }
  }

  /** A unique key may still be held by an element that a later record changes, so that can wait. */
  private void apply(Received record, @Nullable LatestRecords postponed) {
    T element = record.value() == null ? null : decode(record);
    try {
      if (element == null) {
        remove(record.key());
        return;
      }
      K key = topic.key().apply(element);
      try {
        byKey.put(key, element);
      } catch (DuplicateKeyException e) {
        if (postponed == null) {
          throw e;
        }
        byKey.remove(key);
        postponed.add(record);
      }
    } catch (RuntimeException e) {
      throw stoppedAt(record, e);
    }
  }

  /**
   * An index may take "ann" and "Ann" for one key, where the topic has two. The tombstone of the
   * one must then leave the element that has the other.
   */
  private void remove(byte[] key) {
    T removed = byKey.remove(topic.keySerde().deserializer().deserialize(topic.name(), key));
    if (removed != null && !Arrays.equals(topic.keyOf(removed), key)) {
      elements.insert(removed);
    }
  }

  private T decode(Received record) {
    try {
      T element =
          Objects.requireNonNull(
              topic
                  .valueSerde()
                  .deserializer()
                  .deserialize(topic.name(), record.headers(), record.value()),
              "The deserializer gave null.");
      if (!Arrays.equals(topic.keyOf(element), record.key())) {
        throw new IllegalArgumentException("The record's key is not that of its value.");
      }
      return element;
    } catch (RuntimeException e) {
      throw stoppedAt(record, e);
    }
  }

  private ReplicationException stoppedAt(Received record, RuntimeException cause) {
    return new ReplicationException(
        "Table '%s' cannot take the record at topic '%s', partition %d, offset %d. %s"
            .formatted(elements.name(), topic.name(), record.partition(), record.offset(), cause),
        cause);
  }

  /** Makes the table an ordinary one. */
  void release() {
    stored.by(BY_TABLE).remove(elements.name());
    progress = null;
    elements.guardWrites(null);
  }
}
