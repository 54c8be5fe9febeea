package dev.polydex.internal.tree;

import dev.polydex.internal.bytes.Frame;
import dev.polydex.internal.bytes.Keys;
import dev.polydex.internal.bytes.Span;
import dev.polydex.internal.fault.Fault;
import dev.polydex.internal.storage.Cursor;
import dev.polydex.internal.storage.TreeTransaction;
import dev.polydex.internal.txn.Session;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One order of a table's elements: a tree of sorted entries, each of which leads to an element.
 * Every selection is a scan of spans of an order, and every change is an {@link #update} of each.
 */
public abstract class Order {
  /** Ties a page token to this order. */
  public final long id;

  /** The tree of the entries. */
  public final int tree;

  /** This order as messages name it. */
  public final String title;

  private final @Nullable Counts counts;

  Order(long id, String title, int tree, @Nullable Integer countsTree) {
    this.id = id;
    this.title = title;
    this.tree = tree;
    this.counts = countsTree == null ? null : new Counts(tree, countsTree, this::outOfStep);
  }

  /** The row key of the entry under the cursor. */
  public abstract byte[] rowKey(Cursor entry);

  /** The element of the entry under the cursor, as {@link Session#open} gives it. */
  public abstract Frame open(Session session, Cursor entry, byte[] rowKey);

  /** Follows an insertion (no {@code before}), a removal (no {@code after}) or a change. */
  public abstract void update(
      Session session, @Nullable EncodedRow before, @Nullable EncodedRow after);

  /**
   * The first half of a change: takes an element out, so that others can have its keys.
   *
   * @return what {@link #putBack} needs to give it the same place
   */
  public byte[] takeOut(Session session, EncodedRow before) {
    update(session, before, null);
    return Keys.START;
  }

  /** The second half of a change that {@link #takeOut} began. */
  public void putBack(Session session, EncodedRow after, byte[] place) {
    update(session, null, after);
  }

  /**
   * Gives the pairs that a bulk load sorts by their keys, and then hands to {@link #load}.
   *
   * @param place gives the element's sort key, for an order that the user arranges
   */
  public abstract void stage(
      EncodedRow row, Supplier<byte[]> place, BiConsumer<byte[], byte[]> pairs);

  /** Writes a pair that {@link #stage} gave. */
  public void load(Session session, byte[] key, byte[] value) {
    add(session.txn, key, value);
  }

  /** The keys of an element's entries, ascending. {@code keys} gives its keys in this index. */
  public abstract byte[][] entries(TreeTransaction txn, byte[] rowKey, Supplier<byte[][]> keys);

  /** A form of a boundary that {@link #locate} can find again in any later transaction. */
  public byte[] bookmark(TreeTransaction txn, byte[] boundary) {
    return boundary;
  }

  /** The boundary that a bookmark stands for now. */
  public byte[] locate(TreeTransaction txn, byte[] bookmark) {
    return bookmark;
  }

  public boolean isCounted() {
    return counts != null;
  }

  /** The number of entries below a boundary. Only for a counted order. */
  public long rank(TreeTransaction txn, byte @Nullable [] boundary) {
    return boundary == null ? txn.size(tree) : Objects.requireNonNull(counts).rank(txn, boundary);
  }

  /** The key of the entry at a position, or null past the end. Only for a counted order. */
  public byte @Nullable [] keyAt(TreeTransaction txn, long position) {
    return Objects.requireNonNull(counts).at(txn, position, entry -> entry.key().toArray());
  }

  /** The row key of the entry at a position, or null past the end. Only for a counted order. */
  public byte @Nullable [] rowKeyAt(TreeTransaction txn, long position) {
    return Objects.requireNonNull(counts).at(txn, position, this::rowKey);
  }

  /** The number of entries in a span, or {@code most} if there are more. Decodes nothing. */
  public long count(TreeTransaction txn, Span span, long most) {
    if (span.isEmpty() || most <= 0) {
      return 0;
    }
    if (span.isAll()) {
      return Math.min(most, txn.size(tree));
    }
    if (counts != null && most > Counts.CHEAPER_TO_WALK) {
      return Math.min(most, rank(txn, span.to()) - rank(txn, span.from()));
    }
    long count = 0;
    try (Cursor cursor = txn.cursor(tree)) {
      for (boolean on = span.enter(cursor, false); on; ) {
        on = ++count < most && span.step(cursor, false);
      }
    }
    return count;
  }

  /** Visits the entries of a span. The visitor must not write. */
  public void forEach(TreeTransaction txn, Span span, Consumer<Cursor> visitor) {
    try (Cursor cursor = txn.cursor(tree)) {
      for (boolean on = span.enter(cursor, false); on; on = span.step(cursor, false)) {
        visitor.accept(cursor);
      }
    }
  }

  /** Removes every entry. */
  public void clear(TreeTransaction txn) {
    txn.clear(tree);
    if (counts != null) {
      counts.clear(txn);
    }
  }

  /** Whether the entry under the cursor is what this order stores for an element. */
  public abstract boolean isEntryOf(
      TreeTransaction txn, Cursor entry, byte[] rowKey, byte[] stored);

  /** Whether the counts or totals, if there are any, agree with the entries. */
  public boolean countsAreRight(TreeTransaction txn) {
    return counts == null || counts.areRight(txn);
  }

  /** Adds an entry whose key is not there yet. */
  public void add(TreeTransaction txn, byte[] key, byte[] value) {
    txn.insert(tree, key, value);
    if (counts != null) {
      counts.added(txn, key);
    }
  }

  void delete(TreeTransaction txn, byte[] key) {
    if (!txn.delete(tree, key)) {
      throw outOfStep();
    }
    if (counts != null) {
      counts.removed(txn, key);
    }
  }

  /** The element that an entry of this order has led to, which therefore must be there. */
  public final Frame found(@Nullable Frame element) {
    if (element == null) {
      throw outOfStep();
    }
    return element;
  }

  /** The fault for an entry that leads to an element which does not have its key. */
  public Fault wrongKey(byte[] rowKey) {
    return outOfStep();
  }

  /** The fault for an entry that is missing, or that leads nowhere. */
  public Fault outOfStep() {
    return Fault.damaged(
        "The "
            + title
            + " does not match the elements. It is damaged, its key function has changed without"
            + " a new version, or it has keys of elements that read back differently. Call rebuildIndex on the table.");
  }
}
