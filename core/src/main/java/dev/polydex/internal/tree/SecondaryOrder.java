package dev.polydex.internal.tree;

import dev.polydex.internal.bytes.Frame;
import dev.polydex.internal.bytes.Keys;
import dev.polydex.internal.bytes.Span;
import dev.polydex.internal.bytes.Unpacker;
import dev.polydex.internal.bytes.Varint;
import dev.polydex.internal.catalog.IndexDef;
import dev.polydex.internal.key.encoding.KeyWriter;
import dev.polydex.internal.storage.Cursor;
import dev.polydex.internal.storage.Slice;
import dev.polydex.internal.storage.TreeTransaction;
import dev.polydex.internal.txn.Session;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * A keyed index beside the rows: ordered, ranked or hashed.
 *
 * <pre>
 *            entry key                  entry value
 * unique     [hash] key                 length of row key, row key, [element]
 * otherwise  [hash] key, row key        length of row key, [element]
 * </pre>
 *
 * <p>Encoded keys are prefix-free, so the entries of equal keys lie together in row-key order. The
 * hash is the key's CRC32C; as the key itself follows, a collision changes no answer.
 */
public sealed class SecondaryOrder extends KeyedOrder permits TotalsOrder {
  private final Rows rows;
  private final boolean unique;
  private final boolean hashed;
  private final boolean covering;

  SecondaryOrder(IndexDef def, String title, Rows rows, int slot) {
    super(
        def.id(), title, def.trees().get(0), def.kind().counted ? def.trees().get(1) : null, slot);
    this.rows = rows;
    this.unique = def.kind().unique;
    this.hashed = def.kind().hashed;
    this.covering = def.shape().covering();
  }

  /** What a hashed index's entries of this key begin with. */
  public static byte[] hashedPrefix(byte[] key) {
    CRC32C crc = new CRC32C();
    crc.update(key, 0, key.length);
    return ByteBuffer.allocate(Integer.BYTES + key.length)
        .putInt((int) crc.getValue())
        .put(key)
        .array();
  }

  @Override
  public byte[] prefix(byte[] key) {
    return hashed ? hashedPrefix(key) : key;
  }

  @Override
  public int keyOffset() {
    return hashed ? Integer.BYTES : 0;
  }

  byte[] entryKey(byte[] key, byte[] rowKey) {
    return unique ? prefix(key) : Keys.concat(prefix(key), rowKey);
  }

  byte[] entryValue(EncodedRow encodedRow) {
    return entryValue(encodedRow.rowKey(), encodedRow.stored());
  }

  @Override
  public boolean isEntryOf(TreeTransaction txn, Cursor entry, byte[] rowKey, byte[] stored) {
    return entry.value().compareTo(entryValue(rowKey, stored)) == 0;
  }

  private byte[] entryValue(byte[] rowKey, byte[] stored) {
    int copyOffset = copyOffset(rowKey);
    byte[] value = new byte[copyOffset + (covering ? stored.length : 0)];
    int offset = Varint.write(rowKey.length, value, 0);
    System.arraycopy(rowKey, 0, value, offset, copyOffset - offset);
    System.arraycopy(stored, 0, value, copyOffset, value.length - copyOffset);
    return value;
  }

  /** The row key in the value of a unique index's entry that has not been stored yet. */
  public static byte[] rowKeyIn(byte[] entryValue) {
    return Unpacker.ofOwn(entryValue).bytes();
  }

  private int copyOffset(byte[] rowKey) {
    return Varint.length(rowKey.length) + (unique ? rowKey.length : 0);
  }

  @Override
  public byte[] rowKey(Cursor entry) {
    if (unique) {
      return rowKeyIn(entry.value());
    }
    Slice key = entry.key();
    int length = rowKeyLength(entry.value(), key.length() - keyOffset());
    return key.toArray(key.length() - length, length);
  }

  private byte[] rowKeyIn(Slice value) {
    int length = rowKeyLength(value, value.length());
    int offset = Varint.length(length);
    if (offset + length > value.length()) {
      throw outOfStep();
    }
    return value.toArray(offset, length);
  }

  private int rowKeyLength(Slice value, int room) {
    long length = Varint.read(value, 0);
    if (length < 1 || length > room) {
      throw outOfStep();
    }
    return (int) length;
  }

  @Override
  public byte[] key(Cursor entry) {
    int room = entry.key().length() - keyOffset();
    int length = room - (unique ? 0 : rowKeyLength(entry.value(), room));
    if (length < 0) {
      throw outOfStep();
    }
    return entry.key().toArray(keyOffset(), length);
  }

  @Override
  public Frame open(Session session, Cursor entry, byte[] rowKey) {
    return open(session, entry.value(), rowKey);
  }

  private Frame open(Session session, Slice value, byte[] rowKey) {
    return found(
        covering
            ? session.open(value, copyOffset(rowKey), rowKey, rowKey.length)
            : rows.find(session, rowKey));
  }

  @Override
  public @Nullable Frame find(Session session, KeyWriter key) {
    Slice value =
        hashed
            ? session.txn.get(tree, hashedPrefix(key.toArray()))
            : session.txn.get(tree, key.array(), key.length());
    return value == null ? null : open(session, value, rowKeyIn(value));
  }

  @Override
  public byte @Nullable [] firstWith(TreeTransaction txn, byte[] key) {
    if (unique) {
      Slice value = txn.get(tree, prefix(key));
      return value == null ? null : rowKeyIn(value);
    }
    try (Cursor cursor = txn.cursor(tree)) {
      return Span.of(prefix(key)).enter(cursor, false) ? rowKey(cursor) : null;
    }
  }

  @Override
  public byte[][] entries(TreeTransaction txn, byte[] rowKey, Supplier<byte[][]> keys) {
    byte[][] entries = keys.get().clone();
    Arrays.setAll(entries, i -> entryKey(entries[i], rowKey));
    Arrays.sort(entries, Keys::compare);
    return entries;
  }

  @Override
  public void stage(EncodedRow row, Supplier<byte[]> place, BiConsumer<byte[], byte[]> pairs) {
    for (byte[] key : row.keys()[slot]) {
      pairs.accept(entryKey(key, row.rowKey()), entryValue(row));
    }
  }

  @Override
  public void update(Session session, @Nullable EncodedRow before, @Nullable EncodedRow after) {
    boolean sameRow = before != null && after != null && after.hasRowKey(before.rowKey());
    if (before != null) {
      for (byte[] key : before.keys()[slot]) {
        if (!(sameRow && has(after, key))) {
          delete(session.txn, ownEntry(session.txn, key, before.rowKey()));
        }
      }
    }
    if (after != null) {
      for (byte[] key : after.keys()[slot]) {
        if (!(sameRow && has(before, key))) {
          add(session.txn, entryKey(key, after.rowKey()), entryValue(after));
        } else {
          refresh(session.txn, key, after);
        }
      }
    }
  }

  /** Follows a change that leaves an element under this key. */
  void refresh(TreeTransaction txn, byte[] key, EncodedRow after) {
    if (covering) {
      txn.put(tree, ownEntry(txn, key, after.rowKey()), entryValue(after));
    }
  }

  /** A unique entry's key does not name its element, so a stale key could hit another's entry. */
  private byte[] ownEntry(TreeTransaction txn, byte[] key, byte[] rowKey) {
    if (unique && !Arrays.equals(firstWith(txn, key), rowKey)) {
      throw outOfStep();
    }
    return entryKey(key, rowKey);
  }

  private boolean has(@Nullable EncodedRow encodedRow, byte[] key) {
    return encodedRow != null && Keys.contains(encodedRow.keys()[slot], key);
  }
}
