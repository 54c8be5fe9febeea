package dev.polydex.internal.query.scan;

import dev.polydex.internal.bytes.Frame;
import dev.polydex.internal.storage.Cursor;
import dev.polydex.internal.storage.Slice;
import dev.polydex.internal.storage.TreeTransaction;
import dev.polydex.internal.tree.Order;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A few entries whose elements are looked up together, so that the searches overlap their cache
 * misses. The lookup waits until an element is asked for: counting and skipping need none.
 */
public final class LookupBatch<T> {
  private final ScanContext<T> context;
  private final Hit<T> hit;
  private final byte[][] rowKeys = new byte[TreeTransaction.BATCH][];

  /** The entries' keys, end to end. Few are ever asked for, so they get no arrays of their own. */
  private byte[] entryKeys = new byte[16 * TreeTransaction.BATCH];

  private final int[] ends = new int[TreeTransaction.BATCH + 1];
  private int size;
  private long wanted;

  private @Nullable Slice @Nullable [] values;
  private long lookup;

  /** The first batches are no larger than it takes to give {@code wanted} entries. */
  public LookupBatch(ScanContext<T> context, Order order, long wanted) {
    this.context = context;
    this.hit = new Hit<>(context, order);
    this.wanted = wanted;
  }

  /** Adds the entry under a cursor, and says whether the batch is now full. */
  public boolean add(Cursor entry) {
    Slice key = entry.key();
    int offset = reserve(key.length());
    key.copyTo(0, entryKeys, offset, key.length());
    return add(hit.order.rowKey(entry));
  }

  public boolean add(byte[] entryKey, byte[] rowKey) {
    int offset = reserve(entryKey.length);
    System.arraycopy(entryKey, 0, entryKeys, offset, entryKey.length);
    return add(rowKey);
  }

  private boolean add(byte[] rowKey) {
    rowKeys[size++] = rowKey;
    return --wanted == 0 || size == TreeTransaction.BATCH;
  }

  private int reserve(int length) {
    int end = ends[size] + length;
    if (end > entryKeys.length) {
      entryKeys = Arrays.copyOf(entryKeys, 2 * end);
    }
    ends[size + 1] = end;
    return ends[size];
  }

  /** Empties the batch into a sink. Gives the hit at which the sink said false, if it did. */
  public @Nullable Hit<T> drain(Sink<T> sink) {
    return drain(sink, false);
  }

  private @Nullable Hit<T> drain(Sink<T> sink, boolean mayBeMissing) {
    for (int at = 0; at < size; at++) {
      if ((!mayBeMissing || exists(at)) && !sink.accept(hit.at(this, at))) {
        return hit;
      }
    }
    size = 0;
    values = null;
    return null;
  }

  /** As {@link #drain(Sink)}, for row keys that no index has vouched for. */
  public @Nullable Hit<T> drainExisting(Sink<T> sink) {
    return drain(sink, true);
  }

  byte[] rowKey(int at) {
    return rowKeys[at];
  }

  byte[] entryKey(int at) {
    return Arrays.copyOfRange(entryKeys, ends[at], ends[at + 1]);
  }

  /** An element, or null if it is missing or damaged. */
  @Nullable Frame open(int at) {
    Slice stored = stored(at);
    return stored == null ? null : context.session.open(stored, 0, rowKeys[at], rowKeys[at].length);
  }

  private boolean exists(int at) {
    return stored(at) != null;
  }

  /** An element's bytes, unchecked. */
  @Nullable Slice stored(int at) {
    int tree = context.table.rows.tree;
    if (values == null) {
      values = context.txn.getAll(tree, rowKeys, size);
      lookup = ++context.lookups;
    }
    return lookup == context.lookups ? values[at] : context.txn.get(tree, rowKeys[at]);
  }
}
