package dev.polydex.internal.table;

import dev.polydex.internal.bytes.Frame;
import dev.polydex.internal.bytes.Ref;
import dev.polydex.internal.catalog.Catalog;
import dev.polydex.internal.catalog.IndexDef;
import dev.polydex.internal.catalog.IndexKind;
import dev.polydex.internal.catalog.TableDef;
import dev.polydex.internal.fault.Fault;
import dev.polydex.internal.message.Text;
import dev.polydex.internal.spec.IndexSpec;
import dev.polydex.internal.spec.TableSpec;
import dev.polydex.internal.tree.EncodedRow;
import dev.polydex.internal.tree.ForeignKeyLink;
import dev.polydex.internal.tree.KeyedOrder;
import dev.polydex.internal.tree.Order;
import dev.polydex.internal.tree.Rows;
import dev.polydex.internal.tree.TableTrees;
import dev.polydex.internal.tree.TotalsOrder;
import dev.polydex.internal.txn.Session;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A declared table joined to the catalog of one snapshot. Every operation starts from one, so none
 * can meet an index, a layout or a foreign key of another snapshot. Immutable.
 */
public final class BoundTable<T> {
  public final OpenTable<T> open;
  public final Catalog catalog;
  public final TableSpec<T> spec;
  public final TableDef def;
  public final TableTrees trees;
  public final Rows rows;
  public final RowReader<T> reader;

  /** The declared indexes that the snapshot has. */
  public final List<BoundIndex<T>> indexes;

  /** The foreign keys of this table. */
  public final List<ForeignKeyLink> references;

  /** The foreign keys to this table. */
  public final List<ForeignKeyLink> referrers;

  /** Null if the elements do not expire. */
  public final @Nullable Expiry<T> expiry;

  /** Whether an expired element, of this table or a referring one, can be in a write's way. */
  public final boolean evicts;

  /** Whether an element of this table can keep an expired one from being removed. */
  private final boolean mayKeepExpired;

  private final BoundIndex<T> rowOrder;
  private final List<BoundIndex<T>> summed;

  public BoundTable(OpenTable<T> open, TableSpec<T> spec, Catalog catalog, TableDef def) {
    this.open = open;
    this.catalog = catalog;
    this.spec = spec;
    this.def = def;
    this.trees = new TableTrees(def);
    this.rows = trees.rows;
    this.reader = new RowReader<>(trees, open.type);
    this.references = ForeignKeyLink.from(catalog, def);
    this.referrers = ForeignKeyLink.to(catalog, def.name());
    List<BoundIndex<T>> bound = new ArrayList<>();
    BoundIndex<T> primary = new BoundIndex<>(null, rows, rows);
    for (IndexSpec<T> index : spec.indexes()) {
      IndexDef stored = def.index(index.name);
      if (stored != null && stored.shape().equals(index.shape)) {
        bound.add(new BoundIndex<>(index, trees.order(index.name), rows));
        primary = index.kind() == IndexKind.PRIMARY ? bound.get(bound.size() - 1) : primary;
      }
    }
    this.indexes = List.copyOf(bound);
    this.rowOrder = primary;
    this.summed = bound.stream().filter(index -> index.order instanceof TotalsOrder).toList();
    // A reader that has the index honours the stored expiry, whether or not it declares it.
    String ends = spec.expiry() != null ? spec.expiry().name : def.expiry();
    this.expiry =
        bound.stream()
            .filter(index -> Objects.requireNonNull(index.spec).name.equals(ends))
            .findFirst()
            .map(index -> new Expiry<>(this, index))
            .orElse(null);
    this.evicts =
        expiry != null || referrers.stream().anyMatch(link -> link.childTable.expiry() != null);
    this.mayKeepExpired =
        !references.isEmpty()
            && catalog.tables().stream().anyMatch(other -> other.expiry() != null);
  }

  /** An index of this table; for null, the order of the row keys. */
  public BoundIndex<T> index(@Nullable IndexSpec<T> index) {
    if (index == null) {
      return rowOrder;
    }
    for (int i = 0; i < indexes.size(); i++) {
      if (indexes.get(i).spec == index) {
        return indexes.get(i);
      }
    }
    throw Fault.refused(
        "The "
            + index
            + " of "
            + rows.title
            + " has been dropped or redefined, or was added after this block began.");
  }

  /** The number of elements that have not expired. */
  public long size(Session session) {
    return session.txn.size(rows.tree)
        - (expiry == null ? 0 : expiry.count(session, Long.MAX_VALUE));
  }

  /** Whether an element that has expired is still stored. It takes one seek. */
  public boolean hasExpiredElements(Session session) {
    return expiry != null && expiry.isAnyStored(session);
  }

  public boolean hasExpired(Session session, T element) {
    return expiry != null && expiry.hasExpired(session, element);
  }

  public boolean hasExpiredAt(Session session, byte[] rowKey) {
    return expiry != null && expiry.hasExpiredAt(session, rowKey);
  }

  /** Follows a change or a removal, after which an expired element may no longer be referred to. */
  public void referencesMayHaveGone() {
    if (mayKeepExpired) {
      open.siblings.values().forEach(sibling -> sibling.sweeper.retry());
    }
  }

  /** The declared index that has this order. */
  public BoundIndex<T> indexOf(Order order) {
    for (int i = 0; i < indexes.size(); i++) {
      if (indexes.get(i).order == order) {
        return indexes.get(i);
      }
    }
    return rowOrder;
  }

  /** Decodes the element under a row key that an index or a handle has just given. */
  public T element(Session session, byte[] rowKey) {
    return reader.decode(session, frame(session, rowKey));
  }

  /**
   * Reads an element with its encoded row. The keys come from the stored bytes, never from a
   * caller.
   */
  public Row<T> row(Session session, byte[] rowKey) {
    return row(session, rowKey, frame(session, rowKey), indexes);
  }

  /** Reads an element with its keys in some indexes. */
  public Row<T> row(Session session, byte[] rowKey, Frame frame, List<BoundIndex<T>> keyed) {
    byte[] stored = frame.stored();
    int layout = frame.layout();
    long serial = frame.serial();
    boolean moved = frame.moved();
    T element = reader.decode(session, frame);
    byte[][][] keys = keys(session, element, keyed);
    return new Row<>(
        element,
        element,
        new EncodedRow(rowKey, layout, serial, moved, stored, keys, amounts(element, keys)));
  }

  private Frame frame(Session session, byte[] rowKey) {
    Frame frame = rows.find(session, rowKey);
    if (frame == null) {
      throw leadsNowhere();
    }
    return frame;
  }

  public Fault leadsNowhere() {
    return Fault.damaged(
        "An index of " + rows.title + " leads to no element. Call verify to find out which.");
  }

  /** Checks and encodes an element. It writes nothing. */
  public Row<T> prepare(
      Session session, @Nullable T element, long serial, Predicate<byte[]> moved) {
    return new DraftRow<>(session, this, element, serial).finish(serial, moved);
  }

  /** The row key that this very object has in a table with a primary index. */
  public byte[] primaryKey(Session session, @Nullable T element) {
    if (rowOrder.spec == null) {
      throw Fault.refused(
          "The "
              + rows.title
              + " has no primary index. Find the element through another index, or by its handle.");
    }
    T present = present(element);
    return primaryKey(present, rowOrder.keys(session, present));
  }

  byte[] primaryKey(T element, byte[][] keys) {
    if (keys.length == 0 || !ForeignKeyLink.isReference(keys[0])) {
      throw Fault.badInput(
          "The primary key of " + Text.show(element) + " is null in " + rowOrder.title + ".");
    }
    return keys[0];
  }

  public byte[][][] keys(Session session, T element, List<BoundIndex<T>> wanted) {
    byte[][][] keys = new byte[def.indexes().size()][][];
    for (BoundIndex<T> index : wanted) {
      if (index.order instanceof KeyedOrder keyed) {
        keys[keyed.slot] = index.keys(session, element);
      }
    }
    return keys;
  }

  /** What an element adds to each totals index in which it has a key. */
  public @Nullable BigDecimal[] amounts(T element, byte[][][] keys) {
    if (summed.isEmpty()) {
      return EncodedRow.NO_AMOUNTS;
    }
    @Nullable BigDecimal[] amounts = new BigDecimal[keys.length];
    for (BoundIndex<T> index : summed) {
      int slot = index.keyed().slot;
      amounts[slot] = keys[slot] == null || keys[slot].length == 0 ? null : index.amount(element);
    }
    return amounts;
  }

  /** Refuses null, and what has got past the compiler's check of the type. */
  public T present(@Nullable T element) {
    if (element == null) {
      throw Fault.badInput("The " + rows.title + " cannot hold null.");
    }
    if (!open.elementClass.isInstance(element)) {
      throw Fault.badInput(
          "The "
              + rows.title
              + " holds "
              + open.elementClass.getName()
              + ", not "
              + element.getClass().getName()
              + ".");
    }
    return element;
  }

  /** Throws unless the element passes the named check. */
  public void check(String name, T element) {
    check(name, element, element);
  }

  void check(String name, T element, T given) {

    boolean passes;
    try {
      passes = Objects.requireNonNull(spec.checks().get(name)).test(element);
    } catch (RuntimeException e) {
      throw Fault.refused(checkTitle(name) + " threw " + e + " for " + Text.show(element) + ".", e);
    }
    if (!passes) {
      throw new ConstraintFault(
          checkTitle(name) + " refuses " + Text.show(element) + ".", name, given);
    }
  }

  private String checkTitle(String name) {
    return "The check " + Text.quote(name) + " of " + rows.title;
  }

  public Ref ref(EncodedRow encodedRow) {
    return new Ref(def.id(), encodedRow.serial(), encodedRow.rowKey());
  }

  /** The row key of the element with this identity, or null if it is gone or has expired. */
  public byte @Nullable [] find(Session session, Ref ref) {
    if (ref.table() != def.id()) {
      throw Fault.badInput("The handle is of another table than " + Text.quote(def.name()) + ".");
    }
    byte[] rowKey = rows.resolve(session, ref);
    return rowKey == null || hasExpiredAt(session, rowKey) ? null : rowKey;
  }

  /** The row key of the element with this identity, which must be there. */
  public byte[] resolve(Session session, Ref ref) {
    byte[] rowKey = find(session, ref);
    if (rowKey == null) {
      throw Fault.refused("The handle's element has been removed from " + rows.title + ".");
    }
    return rowKey;
  }
}
