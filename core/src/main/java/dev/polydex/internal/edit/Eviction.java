package dev.polydex.internal.edit;

import dev.polydex.internal.bytes.Keys;
import dev.polydex.internal.fault.Fault;
import dev.polydex.internal.spill.Spool;
import dev.polydex.internal.storage.Slice;
import dev.polydex.internal.table.BoundIndex;
import dev.polydex.internal.table.BoundTable;
import dev.polydex.internal.table.ConstraintFault;
import dev.polydex.internal.table.Expiry;
import dev.polydex.internal.table.OpenTable;
import dev.polydex.internal.table.Row;
import dev.polydex.internal.table.Sweeper;
import dev.polydex.internal.tree.EncodedRow;
import dev.polydex.internal.tree.ForeignKeyLink;
import dev.polydex.internal.tree.KeyedOrder;
import dev.polydex.internal.txn.Session;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Removes the expired elements that are in the way of a write, ahead of the {@link Sweeper}: those
 * that hold a unique key which it needs, and those that refer to a key which it gives up.
 */
public final class Eviction {
  private Eviction() {}

  /** Makes way for an insertion or a change. The caller must be able to roll it back. */
  static <T> void makeWay(Editor<T> editor, @Nullable EncodedRow before, Row<T> after) {
    BoundTable<T> table = editor.table;
    for (BoundIndex<T> index : table.indexes) {
      if (table.expiry != null && index.isUnique()) {
        KeyedOrder order = index.keyed();
        for (byte[] key : after.encodedRow().keys()[order.slot]) {
          if (before == null || !Keys.contains(before.keys()[order.slot], key)) {
            evict(editor, order, key);
          }
        }
      }
    }
    if (before == null) {
      return;
    }
    for (ForeignKeyLink link : table.referrers) {
      int slot = Objects.requireNonNull(link.parent).slot;
      for (byte[] key : before.keys()[slot]) {
        if (!Keys.contains(after.encodedRow().keys()[slot], key)) {
          evictReferrers(editor.session, table, link, key);
        }
      }
    }
  }

  /** Removes all expired elements of a table, but for those that a foreign key keeps. */
  public static <T> void evictAll(Editor<T> editor) {
    Session session = editor.session;
    Expiry<T> expiry = editor.table.expiry;
    if (expiry == null) {
      return;
    }
    try (Spool expired = session.spool()) {
      expiry.forEach(session, expired::append);
      expired.forEach(
          pair -> {
            try {
              if (editor.table.hasExpiredAt(session, pair.value())) {
                session.savepoints.around(unused -> editor.take(editor.at(pair.value())));
              }
            } catch (ConstraintFault kept) {
              // It matters only if one of its keys is wanted, and the unique index will then say
              // so.
            }
          });
    }
  }

  /** Removes the elements that refer to a key, up to the first that has not expired. */
  static void evictReferrers(
      Session session, BoundTable<?> parent, ForeignKeyLink link, byte[] key) {
    OpenTable<?> child = parent.open.siblings.get(link.childTable.name());
    if (child != null
        && link.childTable.expiry() != null
        && link.firstReferrer(session.txn, key) != null) {
      Editor<?> editor = new Editor<>(session, child.in(session));
      boolean evicted;
      do {
        evicted = evict(editor, link.child, key);
      } while (evicted);
    }
  }

  /** Removes the first element with a key if it has expired, and says whether it did. */
  private static <T> boolean evict(Editor<T> editor, KeyedOrder order, byte[] key) {
    byte[] rowKey = order.firstWith(editor.session.txn, key);
    if (rowKey == null || !editor.table.hasExpiredAt(editor.session, rowKey)) {
      return false;
    }
    try {
      editor.session.savepoints.around(
          unused -> editor.take(editor.at(rowKey).foundAt(order, key)));
      return true;
    } catch (ConstraintFault e) {
      throw new ConstraintFault(
          "An expired element of " + editor.table.rows.title + " is in the way. " + e.getMessage(),
          e.constraint,
          e.element);
    }
  }

  /**
   * Throws if the foreign keys to an evicted element have reached the one that is being changed.
   */
  public static <T> void requireUntouched(Editor<T> editor, ExistingRow<T> existing) {
    requireUntouched(editor, existing.encodedRow());
  }

  static void requireUntouched(Editor<?> editor, EncodedRow encodedRow) {
    Slice stored = editor.session.txn.get(editor.table.rows.tree, encodedRow.rowKey());
    if (stored == null || stored.compareTo(encodedRow.stored()) != 0) {
      throw Fault.refused(
          "In "
              + editor.table.rows.title
              + ", "
              + editor.table.rows.names.of(encodedRow.rowKey())
              + " is about to be removed or cleared, since it refers to an element that has expired. Try again"
              + " in a second.");
    }
  }
}
