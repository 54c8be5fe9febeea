package dev.polydex.internal.tree;

import dev.polydex.internal.bytes.Frame;
import dev.polydex.internal.key.encoding.KeyWriter;
import dev.polydex.internal.storage.Cursor;
import dev.polydex.internal.storage.TreeTransaction;
import dev.polydex.internal.txn.Session;
import org.jspecify.annotations.Nullable;

/** An order by a key of the element. */
public abstract class KeyedOrder extends Order {
  /** Where an {@link EncodedRow} has this order's keys. */
  public final int slot;

  KeyedOrder(long id, String title, int tree, @Nullable Integer countsTree, int slot) {
    super(id, title, tree, countsTree);
    this.slot = slot;
  }

  /** What the entries of the elements with this key begin with. */
  public abstract byte[] prefix(byte[] key);

  /** Where the key begins in an entry. */
  public abstract int keyOffset();

  /** The key of the entry under the cursor. */
  public abstract byte[] key(Cursor entry);

  /** The element with this key, if there is one. Only for a unique order. */
  public abstract @Nullable Frame find(Session session, KeyWriter key);

  /** The row key of the first element with this key. */
  public abstract byte @Nullable [] firstWith(TreeTransaction txn, byte[] key);
}
