package dev.polydex.internal.query.scan;

import dev.polydex.internal.bytes.Frame;
import dev.polydex.internal.bytes.Ref;
import dev.polydex.internal.fault.Fault;
import dev.polydex.internal.storage.Cursor;
import dev.polydex.internal.storage.Slice;
import dev.polydex.internal.table.BoundTable;
import dev.polydex.internal.tree.Order;
import dev.polydex.internal.txn.Session;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An element that a scan has come to. It is decoded only if asked for, and the object is reused.
 */
public final class Hit<T> {
  private final ScanContext<T> context;
  private final Session session;
  private final BoundTable<T> table;

  /** The order whose entry this is. */
  public final Order order;

  private @Nullable Cursor cursor;
  private @Nullable LookupBatch<T> batch;
  private int place;
  private byte @Nullable [] entryKey;
  private byte @Nullable [] rowKey;
  private @Nullable T element;
  private boolean opened;
  private long serial;
  private int size;

  public Hit(ScanContext<T> context, Order order) {
    this.context = context;
    this.session = context.session;
    this.table = context.table;
    this.order = order;
  }

  /** Becomes the entry under a cursor. */
  public Hit<T> at(Cursor entry) {
    return reset(entry, null, null);
  }

  /** Becomes an entry that was found by other means. */
  public Hit<T> at(byte[] foundEntry, byte[] foundRow) {
    return reset(null, foundEntry, foundRow);
  }

  /** Becomes one of the entries of a batch. */
  public Hit<T> at(LookupBatch<T> entries, int at) {
    reset(null, null, entries.rowKey(at));
    batch = entries;
    place = at;
    return this;
  }

  private Hit<T> reset(@Nullable Cursor entry, byte @Nullable [] key, byte @Nullable [] row) {
    context.steps++;
    cursor = entry;
    batch = null;
    entryKey = key;
    rowKey = row;
    element = null;
    opened = false;
    return this;
  }

  public byte[] entryKey() {
    if (entryKey == null) {
      entryKey =
          batch != null ? batch.entryKey(place) : Objects.requireNonNull(cursor).key().toArray();
    }
    return entryKey;
  }

  public byte[] rowKey() {
    if (rowKey == null) {
      rowKey = order.rowKey(Objects.requireNonNull(cursor));
    }
    return rowKey;
  }

  public T element() {
    if (element == null) {
      element = table.reader.decode(session, open());
    }
    return element;
  }

  /** The element, or null if it is damaged or its class refuses it. */
  public @Nullable T ifReadable() {
    try {
      return element();
    } catch (Fault unreadable) {
      return null;
    }
  }

  /** The element, which must have the key of the entry that has led to it. */
  public T confirmed() {
    T found = element();
    if (order != table.rows) {
      table.indexOf(order).confirm(session, entryKey(), rowKey(), found);
    }
    return found;
  }

  public Ref ref() {
    if (!opened) {
      open();
    }
    return new Ref(table.def.id(), serial, rowKey());
  }

  /** The serial, unchecked, so that an element that fails its checksum can be removed. */
  public long claimedSerial() {
    if (opened) {
      return serial;
    }
    Slice stored = batch != null ? batch.stored(place) : session.txn.get(table.rows.tree, rowKey());
    if (stored == null) {
      throw order.outOfStep();
    }
    return Math.max(0, table.rows.claimedSerial(rowKey(), stored));
  }

  public boolean isDecoded() {
    return element != null;
  }

  /** The stored size of the element, if it has been decoded. */
  public int weight() {
    return element == null ? 0 : size;
  }

  private Frame open() {
    Frame frame = cursor != null ? order.open(session, cursor, rowKey()) : lookUp();
    opened = true;
    serial = frame.serial();
    size = frame.length();
    return frame;
  }

  private Frame lookUp() {
    Frame batched = batch == null ? null : batch.open(place);
    return batched != null ? batched : order.found(table.rows.find(session, rowKey()));
  }
}
