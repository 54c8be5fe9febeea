package dev.polydex.internal.tree;

import dev.polydex.internal.bytes.Frame;
import dev.polydex.internal.bytes.Keys;
import dev.polydex.internal.bytes.Ref;
import dev.polydex.internal.catalog.IndexDef;
import dev.polydex.internal.catalog.TableDef;
import dev.polydex.internal.fault.Fault;
import dev.polydex.internal.key.encoding.KeyWriter;
import dev.polydex.internal.message.Text;
import dev.polydex.internal.storage.Cursor;
import dev.polydex.internal.storage.Slice;
import dev.polydex.internal.storage.TreeTransaction;
import dev.polydex.internal.txn.Session;
import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The elements under their row keys, which is also the primary index.
 *
 * <p>A second tree keeps handles working. Under the empty key it has the next serial. Under a
 * serial it has the row key of that element, if the key has ever changed.
 */
public final class Rows extends KeyedOrder {
  public final RowNames names;
  private final TableDef table;

  Rows(TableDef table, int slot, RowNames names) {
    super(idOf(table), "table " + Text.quote(table.name()), table.rows(), null, slot);
    this.table = table;
    this.names = names;
  }

  private static long idOf(TableDef table) {
    IndexDef primary = table.primary();
    return primary == null ? table.id() : primary.id();
  }

  @Override
  public byte[] rowKey(Cursor entry) {
    return entry.key().toArray();
  }

  @Override
  public byte[] key(Cursor entry) {
    return rowKey(entry);
  }

  @Override
  public byte[] prefix(byte[] key) {
    return key;
  }

  @Override
  public int keyOffset() {
    return 0;
  }

  @Override
  public Frame open(Session session, Cursor entry, byte[] rowKey) {
    return open(session, entry.value(), rowKey, rowKey.length);
  }

  private Frame open(Session session, Slice stored, byte[] rowKey, int length) {
    Frame frame = session.open(stored, 0, rowKey, length);
    if (frame == null) {
      throw failsChecksum(Arrays.copyOf(rowKey, length));
    }
    return frame;
  }

  @Override
  public @Nullable Frame find(Session session, KeyWriter key) {
    return find(session, key.array(), key.length());
  }

  /** The element under a row key, if there is one. */
  public @Nullable Frame find(Session session, byte[] rowKey) {
    return find(session, rowKey, rowKey.length);
  }

  private @Nullable Frame find(Session session, byte[] rowKey, int length) {
    Slice stored = session.txn.get(tree, rowKey, length);
    return stored == null ? null : open(session, stored, rowKey, length);
  }

  /** The fault for an element whose bytes are not what was written. */
  public Fault failsChecksum(byte[] rowKey) {
    return Fault.damaged(
        "In "
            + title
            + ", "
            + names.of(rowKey)
            + " fails its checksum. Restore the store from a backup, or overwrite or remove that"
            + " element.");
  }

  @Override
  public byte @Nullable [] firstWith(TreeTransaction txn, byte[] key) {
    return txn.get(tree, key) == null ? null : key;
  }

  @Override
  public byte[][] entries(TreeTransaction txn, byte[] rowKey, Supplier<byte[][]> keys) {
    return new byte[][] {rowKey};
  }

  @Override
  public void stage(EncodedRow row, Supplier<byte[]> place, BiConsumer<byte[], byte[]> pairs) {
    pairs.accept(row.rowKey(), row.stored());
  }

  @Override
  public void update(Session session, @Nullable EncodedRow before, @Nullable EncodedRow after) {
    TreeTransaction txn = session.txn;
    boolean sameKey = before != null && after != null && after.hasRowKey(before.rowKey());
    if (before != null && !sameKey) {
      delete(txn, before.rowKey());
      if (before.moved()) {
        txn.delete(table.handles(), Keys.ofNumber(before.serial()));
      }
    }
    if (after != null) {
      txn.put(tree, after.rowKey(), after.stored());
      if (after.moved() && !sameKey) {
        recordMove(txn, after.serial(), after.rowKey());
      }
    }
  }

  @Override
  public boolean isEntryOf(TreeTransaction txn, Cursor entry, byte[] rowKey, byte[] stored) {
    return entry.key().compareTo(rowKey) == 0;
  }

  /** Records where an element is whose frame says that it has moved. */
  public void recordMove(TreeTransaction txn, long serial, byte[] rowKey) {
    txn.put(table.handles(), Keys.ofNumber(serial), rowKey);
  }

  /** The row key that an element has now, or null if it is gone. */
  public byte @Nullable [] resolve(Session session, Ref ref) {
    if (holds(session, ref.rowKey(), ref.serial())) {
      return ref.rowKey();
    }
    byte[] rowKey = movedTo(session.txn, ref.serial());
    return rowKey != null && holds(session, rowKey, ref.serial()) ? rowKey : null;
  }

  /** The recorded row key of an element that has moved. */
  public byte @Nullable [] movedTo(TreeTransaction txn, long serial) {
    Slice rowKey = txn.get(table.handles(), Keys.ofNumber(serial));
    return rowKey == null ? null : rowKey.toArray();
  }

  /** A damaged element is found while its serial is whole, so that it can be removed. */
  private boolean holds(Session session, byte[] rowKey, long serial) {
    Slice stored = session.txn.get(tree, rowKey);
    if (stored == null) {
      return false;
    }
    if (claimedSerial(rowKey, stored) == serial) {
      return true;
    }
    return open(session, stored, rowKey, rowKey.length).serial() == serial;
  }

  /** The serial of an element whose checksum has not been looked at. */
  public long claimedSerial(byte[] rowKey, Slice stored) {
    return slot < 0 ? Math.max(0, Keys.toNumber(rowKey)) : Frame.claimedSerial(stored);
  }

  /** A serial above that of every element that the table has ever had. */
  public long nextSerial(TreeTransaction txn) {
    Slice next = txn.get(table.handles(), Keys.START);
    if (next != null && next.length() != Long.BYTES) {
      throw outOfStep();
    }
    return next == null ? 0 : next.longAt(0);
  }

  public void setNextSerial(TreeTransaction txn, long next) {
    txn.put(table.handles(), Keys.START, Keys.ofLong(next));
  }

  @Override
  public void clear(TreeTransaction txn) {
    long next = nextSerial(txn);
    super.clear(txn);
    txn.clear(table.handles());
    setNextSerial(txn, next);
  }

  @Override
  public Fault wrongKey(byte[] rowKey) {
    return Fault.damaged(
        "In "
            + title
            + ", "
            + names.of(rowKey)
            + " reads back with another primary key. To store each element under its own, open the"
            + " table with .migration("
            + (table.version() + 1L)
            + ", schema, e -> e).");
  }

  @Override
  public Fault outOfStep() {
    return Fault.damaged("The " + title + " is damaged. Restore the store from a backup.");
  }
}
