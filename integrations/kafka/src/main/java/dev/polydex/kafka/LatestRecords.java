package dev.polydex.kafka;

import dev.polydex.Index;
import dev.polydex.Store;
import dev.polydex.Table;
import dev.polydex.serialization.Key;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.jspecify.annotations.Nullable;

/** The last record of each key among those added: on the heap, or if many in a temporary store. */
final class LatestRecords implements AutoCloseable {
  /** What the objects around a record's arrays take on the heap. */
  private static final int OVERHEAD = 200;

  private static final long HEAP_BYTES = Math.min(128 << 20, Runtime.getRuntime().maxMemory() / 16);

  private static final Set<String> OWN_HEADERS =
      Set.of(Publisher.SEQUENCE_HEADER, Publication.HEADER);

  /** A record of the topic. A tombstone has no value. */
  @SuppressWarnings("ArrayRecordComponent") // Never changed, and never compared.
  record Received(
      byte[] key, byte @Nullable [] value, List<Field> fields, int partition, long offset) {
    /** The headers, which a deserializer may need. */
    Headers headers() {
      Headers headers = new RecordHeaders();
      fields.forEach(field -> headers.add(field.name, field.value));
      return headers;
    }
  }

  /** A record's header. */
  @SuppressWarnings("ArrayRecordComponent") // Never changed, and never compared.
  record Field(String name, byte @Nullable [] value) {}

  private record Spill(Store store, Table<Received> table) {}

  private static final Index.OrderedUnique<Received, byte[]> KEY =
      Index.primary("key", Key.BYTES, Received::key);

  private final long heapLimit;
  private final Map<RecordKey, Received> recent = new HashMap<>();
  private long recentBytes;
  private @Nullable Spill spill;

  LatestRecords() {
    this(HEAP_BYTES);
  }

  LatestRecords(long heapLimit) {
    this.heapLimit = heapLimit;
  }

  void add(ConsumerRecord<byte[], byte[]> record) {
    List<Field> fields = new ArrayList<>(0);
    for (Header header : record.headers()) {
      if (!OWN_HEADERS.contains(header.key())) {
        fields.add(new Field(header.key(), header.value()));
      }
    }
    if (record.key() == null) {
      throw new ReplicationException(
          "The record at topic '%s', partition %d, offset %d has no key."
              .formatted(record.topic(), record.partition(), record.offset()));
    }
    add(new Received(record.key(), record.value(), fields, record.partition(), record.offset()));
  }

  void add(Received record) {
    Received replaced = recent.put(new RecordKey(record.key), record);
    recentBytes += heapBytes(record) - (replaced == null ? 0 : heapBytes(replaced));
    if (recentBytes > heapLimit) {
      spill();
    }
  }

  private static long heapBytes(Received record) {
    long bytes = OVERHEAD + record.key.length + length(record.value);
    for (Field field : record.fields) {
      bytes += OVERHEAD + length(field.value);
    }
    return bytes;
  }

  private static long length(byte @Nullable [] bytes) {
    return bytes == null ? 0 : bytes.length;
  }

  private Table<Received> spill() {
    if (spill == null) {
      Store store = Store.temporary();
      try {
        spill = new Spill(store, store.table("records", Received.class, KEY));
      } catch (RuntimeException e) {
        store.close();
        throw e;
      }
    }
    Table<Received> table = spill.table;
    spill.store.write(() -> recentInKeyOrder().forEach(table::upsert));
    recent.clear();
    recentBytes = 0;
    return table;
  }

  private Stream<Received> recentInKeyOrder() {
    return recent.entrySet().stream().sorted(Map.Entry.comparingByKey()).map(Map.Entry::getValue);
  }

  boolean isEmpty() {
    return spill == null && recent.isEmpty();
  }

  @Nullable Received get(byte[] key) {
    Received found = recent.get(new RecordKey(key));
    return found != null || spill == null ? found : spill.table.by(KEY).get(key).orElse(null);
  }

  /** The records, in the order of their keys' bytes. */
  Stream<Received> stream() {
    return spill == null ? recentInKeyOrder() : spill().all().stream();
  }

  @Override
  public void close() {
    recent.clear();
    if (spill != null) {
      spill.store.close();
    }
  }
}
