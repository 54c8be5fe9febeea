package dev.polydex.internal.edit;

import dev.polydex.internal.bytes.Ref;
import dev.polydex.internal.fault.Fault;
import dev.polydex.internal.feed.FeedWriter;
import dev.polydex.internal.table.BoundTable;
import dev.polydex.internal.table.DraftRow;
import dev.polydex.internal.table.OpenTable;
import dev.polydex.internal.table.Row;
import dev.polydex.internal.table.Sweeper;
import dev.polydex.internal.tree.ArrangedOrder;
import dev.polydex.internal.tree.EncodedRow;
import dev.polydex.internal.tree.KeyedOrder;
import dev.polydex.internal.tree.Order;
import dev.polydex.internal.txn.Delta;
import dev.polydex.internal.txn.Session;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The one write path. An element is encoded and read back, then every constraint is checked, and
 * only then is any tree changed. So a refusal needs nothing undone, but for the {@link Eviction} of
 * expired elements.
 */
public final class Editor<T> {
  /** Where a new element goes in one arranged index, in place of the end. */
  @SuppressWarnings("ArrayRecordComponent") // Never changed, and never compared.
  public record Placement(ArrangedOrder sequence, byte[] boundary) {}

  public final Session session;
  public final BoundTable<T> table;

  private final Constraints<T> constraints;

  public Editor(Session session, BoundTable<T> table) {
    this.session = session;
    this.table = table;
    this.constraints = new Constraints<>(session, table);
  }

  /** Runs an operation that writes to a table. */
  public static <T, R> R write(OpenTable<T> open, Function<Editor<T>, R> operation) {
    return open.transactions.write(
        session -> {
          Editor<T> editor = new Editor<>(session, open.in(session));
          open.checkGuard();
          // An eviction comes before the checks, so a refusal has to undo it.
          return editor.table.evicts
              ? session.savepoints.atomically(unused -> operation.apply(editor))
              : operation.apply(editor);
        });
  }

  /** The {@link Sweeper.Remover} of every table. The user's guard has no say in it. */
  public static <T> void removeExpired(
      Session session, BoundTable<T> table, KeyedOrder order, byte[] key, byte[] rowKey) {
    Editor<T> editor = new Editor<>(session, table);
    editor.discard(editor.at(rowKey).foundAt(order, key));
  }

  public Ref insert(@Nullable T element) {
    return insert(element, null);
  }

  public Ref insert(@Nullable T element, @Nullable Placement placement) {
    return insert(prepare(element), placement);
  }

  private Ref insert(Row<T> row, @Nullable Placement placement) {
    makeWay(null, row);
    constraints.checkUnique(null, row);
    return add(row, placement);
  }

  /** Inserts an element unless one is in its way, and gives that one. */
  public Optional<T> insertIfAbsent(@Nullable T element) {
    Row<T> row = prepare(element);
    makeWay(null, row);
    Constraints.Conflict<T> conflict = constraints.conflict(null, row);
    if (conflict != null) {
      return Optional.of(
          at(conflict.holder()).foundAt(conflict.index().keyed(), conflict.key()).element());
    }
    add(row, null);
    return Optional.empty();
  }

  /** Checks and encodes a new element, and gives it its serial. It writes nothing. */
  public Row<T> prepare(@Nullable T element) {
    return numbered(draft(element));
  }

  private DraftRow<T> draft(@Nullable T element) {
    return new DraftRow<>(session, table, element, table.open.nextSerial(session.txn, table.rows));
  }

  private Row<T> numbered(DraftRow<T> draft) {
    return draft.finish(table.open.takeSerial(session.txn, table.rows), rowKey -> false);
  }

  /** What an element would read back as, or empty if it cannot be stored. */
  public Optional<T> asStored(T element) {
    try {
      return Optional.of(draft(element).element);
    } catch (Fault cannotBeStored) {
      return Optional.empty();
    }
  }

  /** The element under a row key that an index or a handle has just given. */
  public ExistingRow<T> at(byte[] rowKey) {
    return new ExistingRow<>(session, table, rowKey);
  }

  /** The element with this identity, unless it is gone. */
  public Optional<ExistingRow<T>> find(Ref ref) {
    return Optional.ofNullable(table.find(session, ref)).map(this::at);
  }

  /** The element with an encoded key in a unique index, unless it has expired. */
  public Optional<ExistingRow<T>> find(KeyedOrder order, byte[] key) {
    return Optional.ofNullable(order.firstWith(session.txn, key))
        .map(rowKey -> at(rowKey).foundAt(order, key))
        .filter(found -> !found.hasExpired());
  }

  /** The element with the primary key that this very object has. */
  public Optional<ExistingRow<T>> findByPrimaryKey(@Nullable T element) {
    return find(table.rows, table.primaryKey(session, element));
  }

  private void makeWay(@Nullable EncodedRow before, Row<T> after) {
    if (table.evicts) {
      long changes = session.txn.changes();
      Eviction.makeWay(this, before, after);
      if (before != null && session.txn.changes() != changes) {
        Eviction.requireUntouched(this, before);
      }
    }
  }

  private Ref add(Row<T> row, @Nullable Placement placement) {
    constraints.checkReferences(null, row);

    for (Order order : table.trees.orders) {
      if (placement != null && placement.sequence == order) {
        placement.sequence.insert(session, row.key(), placement.boundary);
      } else {
        order.update(session, null, row.encodedRow());
      }
    }
    table.rows.setNextSerial(session.txn, row.encodedRow().serial() + 1);
    changed(null, row);
    return table.ref(row.encodedRow());
  }

  /**
   * Replaces the element that has this one's primary key, and gives it if it can be read.
   *
   * @param orInsert whether to insert the element if there is none
   */
  public Optional<T> put(@Nullable T element, boolean orInsert) {
    DraftRow<T> draft = draft(element);
    return put(findByPrimaryKey(draft.element), draft, orInsert);
  }

  /** Replaces the element with an encoded key in a unique index, or inserts if there is none. */
  public Optional<T> put(KeyedOrder order, byte[] key, @Nullable T element) {
    return put(find(order, key), draft(element), true);
  }

  private Optional<T> put(Optional<ExistingRow<T>> before, DraftRow<T> draft, boolean orInsert) {
    if (before.isPresent()) {
      overwrite(before.get(), draft);
    } else if (orInsert) {
      insert(numbered(draft), null);
    }
    return before.flatMap(ExistingRow::ifReadable);
  }

  /** Replaces an element, and gives it; so it must be readable. */
  public T exchange(ExistingRow<T> before, @Nullable T element) {
    T replaced = before.element();
    overwrite(before, draft(element));
    return replaced;
  }

  /** Replaces an element by what a function makes of it, and gives that. */
  public T modify(ExistingRow<T> before, Function<? super T, ? extends T> function) {
    return change(before, function).given();
  }

  Row<T> change(ExistingRow<T> before, Function<? super T, ? extends T> function) {
    Row<T> after = successor(before, function);
    replace(before, after);
    return after;
  }

  /** Checks and encodes what a function makes of an element. It writes nothing. */
  Row<T> successor(ExistingRow<T> before, Function<? super T, ? extends T> function) {
    T element = before.element();
    return successor(before.encodedRow(), draft(session.callback(() -> function.apply(element))));
  }

  private Row<T> successor(EncodedRow before, DraftRow<T> draft) {
    return draft.finish(before.serial(), key -> before.moved() || !before.hasRowKey(key));
  }

  private void overwrite(ExistingRow<T> before, DraftRow<T> draft) {
    if (before.isDamaged() && table.rows.slot >= 0) {
      // The serial in a damaged header could be another element's.
      Row<T> after = numbered(draft);
      replace(before, after);
      table.rows.setNextSerial(session.txn, after.encodedRow().serial() + 1);
    } else {
      replace(before, successor(before.encodedRow(), draft));
    }
  }

  void replace(ExistingRow<T> before, Row<T> after) {
    makeWay(before.encodedRow(), after);
    constraints.checkUnique(before.encodedRow(), after);
    constraints.checkReferences(before.encodedRow(), after);
    constraints.checkReferrers(before, after);
    apply(before, after);
  }

  /** Removes an element with all that follows from it, and gives it; so it must be readable. */
  public T take(ExistingRow<T> existing) {
    T element = existing.element();
    discard(existing);
    return element;
  }

  /** Removes an element, readable or not, with all that follows from it. */
  public void discard(ExistingRow<T> existing) {
    if (constraints.isReferredTo(existing.encodedRow())) {
      Removal.run(session, removal -> removal.remove(this, existing));
    } else {
      erase(existing);
    }
  }

  /** Removes an element, whatever refers to it. */
  void erase(ExistingRow<T> existing) {
    apply(existing, null);
  }

  private void apply(ExistingRow<T> before, @Nullable Row<T> after) {
    for (Order order : table.trees.orders) {
      order.update(session, before.encodedRow(), after == null ? null : after.encodedRow());
    }
    changed(before, after);
  }

  /** Whether someone has to hear of each element's change, so that none may bypass this class. */
  public boolean isObserved() {
    return table.def.feed() != null || !table.open.listeners.isEmpty();
  }

  /** Follows an insertion that a load has made. It is needed only if {@link #isObserved}. */
  public void loaded(byte[] rowKey) {
    changed(null, table.row(session, rowKey));
  }

  /**
   * Follows each insertion, change and removal, once the trees have it. Listeners get copies that
   * no one else can alter.
   */
  void changed(@Nullable ExistingRow<T> before, @Nullable Row<T> after) {
    if (after != null) {
      table.open.recentChanges.add(after.key());
    }
    if (after != null && table.expiry != null) {
      table.open.sweeper.expect(table.expiry.endOf(after.element()));
    }
    if (before != null) {
      table.referencesMayHaveGone();
    }
    if (table.def.feed() != null) {
      FeedWriter feed = FeedWriter.of(session, table.def);
      if (before != null && before.ifReadable().isEmpty()) {
        feed.recordUnreadable();
      } else {
        feed.record(
            before == null ? null : before.encodedRow(), after == null ? null : after.encodedRow());
      }
    }
    if (!table.open.listeners.isEmpty()) {
      session.deltas.announce(
          new Delta(
              table.open.listeners,
              after != null ? table.ref(after.encodedRow()) : Objects.requireNonNull(before).ref(),
              before == null ? null : before.copy(),
              after == null ? null : after.element()));
    }
  }
}
