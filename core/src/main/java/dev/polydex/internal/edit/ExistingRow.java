package dev.polydex.internal.edit;

import dev.polydex.internal.bytes.Frame;
import dev.polydex.internal.bytes.Keys;
import dev.polydex.internal.bytes.Ref;
import dev.polydex.internal.fault.Fault;
import dev.polydex.internal.storage.Slice;
import dev.polydex.internal.table.BoundTable;
import dev.polydex.internal.table.Row;
import dev.polydex.internal.tree.EncodedRow;
import dev.polydex.internal.tree.KeyedOrder;
import dev.polydex.internal.txn.Session;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A stored element that is about to be changed or removed. It may be unreadable: damaged, or
 * refused by a constructor, a codec or a key function. Its keys are then looked for in the indexes.
 */
public final class ExistingRow<T> {

  public final byte[] rowKey;

  private final Session session;
  private final BoundTable<T> table;
  private final byte[] stored;
  private final boolean damaged;
  private final int layout;
  private final long serial;
  private final boolean moved;

  private @Nullable T element;
  private @Nullable Fault failure;

  /** The keys that the element gives; null if it is unreadable. */
  private byte @Nullable [][][] keys;

  private @Nullable EntrySearch search;
  private @Nullable EncodedRow encodedRow;

  /** Reads the element under a row key that an index or a handle has just given. */
  ExistingRow(Session session, BoundTable<T> table, byte[] rowKey) {
    this.session = session;
    this.table = table;
    this.rowKey = rowKey;
    Slice value = session.txn.get(table.rows.tree, rowKey);
    if (value == null) {
      throw table.leadsNowhere();
    }
    Frame frame = session.open(value, 0, rowKey, rowKey.length);
    this.stored = value.toArray();
    this.damaged = frame == null;
    this.layout = frame == null ? 0 : frame.layout();
    this.serial = frame == null ? table.rows.claimedSerial(rowKey, value) : frame.serial();
    this.moved = frame != null && frame.moved();
    if (frame == null) {
      failure = table.rows.failsChecksum(rowKey);
      return;
    }
    try {
      T decoded = table.reader.decode(session, frame);
      element = decoded;
      keys = table.keys(session, decoded, table.indexes);
    } catch (Fault e) {
      failure = e;
    }
  }

  /** An element that has been read before, and may since have been taken out of the trees. */
  ExistingRow(Session session, BoundTable<T> table, Row<T> row) {
    EncodedRow read = row.encodedRow();
    this.session = session;
    this.table = table;
    this.rowKey = read.rowKey();
    this.stored = read.stored();
    this.damaged = false;
    this.layout = read.layout();
    this.serial = read.serial();
    this.moved = read.moved();
    this.element = row.element();
    this.keys = read.keys();
  }

  /** The element, or the fault that says why it cannot be read. */
  public T element() {
    if (element == null) {
      throw Objects.requireNonNull(failure);
    }
    return element;
  }

  public Optional<T> ifReadable() {
    return Optional.ofNullable(element);
  }

  boolean hasExpired() {
    return keys != null
        ? table.hasExpired(session, element())
        : table.hasExpiredAt(session, rowKey);
  }

  Ref ref() {
    return new Ref(table.def.id(), serial, rowKey);
  }

  /** Whether its bytes fail their checksum, so that its serial is only a guess. */
  boolean isDamaged() {
    return damaged;
  }

  /** Throws if the element shows that the entry which led to it is stale. */
  ExistingRow<T> foundAt(KeyedOrder order, byte[] key) {
    if (keys != null && !Keys.contains(keys[order.slot], key)) {
      throw order.wrongKey(rowKey);
    }
    return this;
  }

  /** What is stored for the element. For an unreadable one that takes a pass over each index. */
  EncodedRow encodedRow() {
    if (encodedRow == null) {
      byte[][][] entries = keys != null ? keys.clone() : search();
      if (table.rows.slot >= 0) {
        // If it reads back with another key, it still has to leave the place where it is.
        entries[table.rows.slot] = new byte[][] {rowKey};
      }
      encodedRow =
          new EncodedRow(rowKey, layout, serial, moved, stored, entries, EncodedRow.NO_AMOUNTS);
    }
    return encodedRow;
  }

  private byte[][][] search() {
    return (search != null ? search : new EntrySearch(session, table, List.of(rowKey)))
        .keysOf(rowKey);
  }

  /** Takes its keys, if it is unreadable, from a search that it shares with others. */
  public ExistingRow<T> searchedBy(EntrySearch shared) {
    search = shared;
    return this;
  }

  /**
   * The element as it is stored, whatever a function has done to the object; null if unreadable.
   */
  @Nullable T copy() {
    return element == null ? null : table.reader.decode(session, stored, layout, serial);
  }

  /** The element for a message or an exception; if it is unreadable, a phrase that names it. */
  Object shown() {
    T copy = copy();
    return copy != null ? copy : table.rows.names.of(rowKey);
  }
}
