package dev.polydex.kafka.streams;

import static java.util.Objects.requireNonNull;

import dev.polydex.PolydexException;
import dev.polydex.kafka.streams.PartitionState.Uncommitted;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.apache.kafka.streams.processor.internals.RecordBatchingStateRestoreCallback;
import org.apache.kafka.streams.query.Position;
import org.apache.kafka.streams.query.PositionBound;
import org.apache.kafka.streams.query.Query;
import org.apache.kafka.streams.query.QueryConfig;
import org.apache.kafka.streams.query.QueryResult;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.TimestampedBytesStore;
import org.jspecify.annotations.Nullable;

/**
 * The store of bytes that Streams wraps in its changelog, cache and metrics. Streams may close it
 * and initialize it again.
 */
class TableBytesStore<K, V> extends KeyReads<K, V> implements KeyValueStore<Bytes, byte[]> {
  /** Streams passes timestamps only to a store that has this interface. */
  static final class Timestamped<K, V> extends TableBytesStore<K, V>
      implements TimestampedBytesStore {
    Timestamped(IndexedStore<K, V> declaration) {
      super(declaration);
    }
  }

  private record Opened<K, V>(PartitionState<K, V> state, StateStoreContext context) {}

  private final IndexedStore<K, V> declaration;
  private volatile @Nullable Opened<K, V> opened;

  TableBytesStore(IndexedStore<K, V> declaration) {
    super(IsolationLevel.READ_UNCOMMITTED);
    this.declaration = declaration;
  }

  @Override
  public String name() {
    return declaration.name();
  }

  @Override
  public void init(StateStoreContext context, StateStore root) {
    EntryCodec<K, V> codec =
        new EntryCodec<>(
            context.applicationId() + "-" + name() + "-changelog",
            declaration.keySerde.deserializer(),
            declaration.valueSerde.deserializer(),
            this instanceof TimestampedBytesStore);
    Path folder = context.stateDir().toPath().resolve(name());
    try {
      PartitionTables<K, V> tables = new PartitionTables<>(folder, declaration, codec);
      opened =
          new Opened<>(new PartitionState<>(tables, declaration, uncommitted(context)), context);
    } catch (PolydexException e) {
      throw new ProcessorStateException(
          "Cannot open state store '%s' at %s. %s".formatted(name(), folder, e.getMessage()), e);
    }
    // The public callbacks get no topic, partition or offset, which an error has to name.
    context.register(root, (RecordBatchingStateRestoreCallback) this::restore);
  }

  private static Uncommitted uncommitted(StateStoreContext context) {
    if (setting(context, StreamsConfig.TRANSACTIONAL_STATE_STORES_CONFIG)
        .equalsIgnoreCase("true")) {
      return Uncommitted.UNDO;
    }
    String guarantee = setting(context, StreamsConfig.PROCESSING_GUARANTEE_CONFIG);
    return guarantee.equals(StreamsConfig.EXACTLY_ONCE_V2) ? Uncommitted.DISCARD : Uncommitted.KEEP;
  }

  private static String setting(StateStoreContext context, String name) {
    return String.valueOf(context.appConfigs().get(name)).trim();
  }

  private void restore(Collection<ConsumerRecord<byte[], byte[]>> records) {
    List<Write> writes = new ArrayList<>(records.size());
    for (ConsumerRecord<byte[], byte[]> record : records) {
      writes.add(
          new Write(
              record.key(), record.value(), record.topic(), record.partition(), record.offset()));
    }
    state().restore(writes);
  }

  private Opened<K, V> opened() {
    Opened<K, V> current = opened;
    if (current == null) {
      throw new InvalidStateStoreException("State store '" + name() + "' is closed.");
    }
    return current;
  }

  @Override
  PartitionState<K, V> state() {
    return opened().state;
  }

  @Override
  public void put(Bytes key, byte @Nullable [] value) {
    requireNonNull(key, "key cannot be null");
    Opened<K, V> current = opened();
    RecordMetadata cause = current.context.recordMetadata().orElse(null);
    current.state.put(
        key,
        cause == null
            ? Write.withoutRecord(key.get(), value)
            : new Write(key.get(), value, cause.topic(), cause.partition(), cause.offset()));
  }

  @Override
  public byte @Nullable [] putIfAbsent(Bytes key, byte[] value) {
    byte[] present = get(key);
    if (present == null) {
      put(key, value);
    }
    return present;
  }

  @Override
  public void putAll(List<KeyValue<Bytes, byte[]>> entries) {
    entries.forEach(entry -> put(entry.key, entry.value));
  }

  @Override
  public byte @Nullable [] delete(Bytes key) {
    byte[] present = get(key);
    put(key, null);
    return present;
  }

  @Override
  public <R> QueryResult<R> query(Query<R> query, PositionBound bound, QueryConfig config) {
    return new QueryRunner<>(this, declaration, opened().context.taskId().partition())
        .run(query, bound, config);
  }

  @Override
  public Position getPosition() {
    return state().position(IsolationLevel.READ_UNCOMMITTED);
  }

  @Override
  public void commit(Map<TopicPartition, Long> changelogOffsets) {
    Opened<K, V> current = opened;
    if (current != null) {
      current.state.commit(changelogOffsets);
    }
  }

  @Override
  public @Nullable Long committedOffset(TopicPartition partition) {
    return state().committedOffset(partition);
  }

  @Override
  @SuppressWarnings("deprecation") // Streams takes false for an answer until it drops the method.
  public boolean managesOffsets() {
    return true;
  }

  @Override
  public long approximateNumUncommittedBytes() {
    Opened<K, V> current = opened;
    return current == null ? 0 : current.state.uncommittedBytes();
  }

  @Override
  public boolean persistent() {
    return true;
  }

  @Override
  public boolean isOpen() {
    return opened != null;
  }

  @Override
  public void close() {
    Opened<K, V> current = opened;
    opened = null;
    if (current != null) {
      current.state.close();
    }
  }
}
