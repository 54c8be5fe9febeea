package dev.polydex.internal.change;

import dev.polydex.internal.bytes.Keys;
import dev.polydex.internal.bytes.Ref;
import dev.polydex.internal.edit.Editor;
import dev.polydex.internal.fault.Fault;
import dev.polydex.internal.message.Text;
import dev.polydex.internal.query.Query;
import dev.polydex.internal.query.Range;
import dev.polydex.internal.query.plan.Execution;
import dev.polydex.internal.spec.IndexSpec;
import dev.polydex.internal.spill.Spool;
import dev.polydex.internal.table.Expiry;
import dev.polydex.internal.tree.ArrangedOrder;
import dev.polydex.internal.txn.Session;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Changes the order of one arranged index, and leaves all else alone. */
public final class Arranger<T> {
  private final ArrangedOrder sequence;
  private final Editor<T> editor;
  private final Session session;
  private final Query<T> all;

  public Arranger(Editor<T> editor, IndexSpec<T> index) {
    this.editor = editor;
    this.session = editor.session;
    this.sequence = (ArrangedOrder) editor.table.index(index).order;
    this.all = Query.of(editor.table.open, Range.all(index));
    editor.table.open.recentChanges.addUnknown(); // A move does not pass through the editor.
  }

  /** The boundary just before or after an element. */
  public byte[] beside(Ref ref, boolean after) {
    return beside(editor.table.resolve(session, ref), after);
  }

  public byte[] beside(byte[] rowKey, boolean after) {
    byte[] label = sequence.label(session.txn, rowKey);
    return after ? Keys.after(label) : label;
  }

  public Ref add(@Nullable T element, byte[] boundary) {
    return editor.insert(element, new Editor.Placement(sequence, boundary));
  }

  /** Moves one element to a boundary. */
  public void move(Ref ref, byte[] boundary) {
    move(editor.table.resolve(session, ref), boundary);
  }

  public void move(byte[] rowKey, byte[] boundary) {
    sequence.remove(session.txn, rowKey);
    sequence.insert(session, rowKey, boundary);
  }

  /** Moves a query's elements to a boundary, where they will stand in the query's order. */
  public long move(Query<T> query, byte[] boundary) {
    query.requireOf(editor.table.open);
    try (Spool rowKeys = list(query)) {
      return session.savepoints.atomically(
          unused -> {
            rowKeys.forEach(pair -> sequence.remove(session.txn, pair.value()));
            byte[][] next = {boundary};
            rowKeys.forEach(pair -> next[0] = sequence.insert(session, pair.value(), next[0]));
            return rowKeys.size();
          });
    }
  }

  public void reverse() {
    try (Spool rowKeys = list(all.reversed())) {
      replaceOrder(rowKeys);
    }
  }

  /** A stable sort, outside the heap where it does not fit. */
  public void sort(Comparator<? super T> comparator) {
    // The comparator may read this index, so it has to finish before the index changes.
    try (Spool rowKeys = list(all.sorted(comparator))) {
      replaceOrder(rowKeys);
    }
  }

  /** Puts the elements in the order in which {@code order} names them, which must be once each. */
  public void rearrange(Consumer<Consumer<Ref>> order) {
    try (Spool rowKeys = session.spool()) {
      Consumer<Ref> take =
          ref -> rowKeys.append(session.resume(unused -> editor.table.resolve(session, ref)));
      session.callback(order, take);
      long size = editor.table.size(session);
      if (rowKeys.size() != size) {
        throw notAPermutation("it has " + rowKeys.size() + " handles for " + size + " elements");
      }
      replaceOrder(rowKeys);
    }
  }

  /** Removes each element that is the same as the last one kept before it. */
  public long removeAdjacent(BiPredicate<? super T, ? super T> same) {
    List<T> lastKept = new ArrayList<>(1);
    return BulkChange.remove(
        editor,
        all.filter(
            element -> {
              if (!lastKept.isEmpty() && same.test(lastKept.get(0), element)) {
                return true;
              }
              lastKept.clear();
              return !lastKept.add(element);
            }));
  }

  private Spool list(Query<T> query) {
    Spool rowKeys = session.spool();
    try {
      new Execution<>(session, editor.table).forEach(query, hit -> rowKeys.append(hit.rowKey()));
      return rowKeys;
    } catch (Throwable failure) {
      rowKeys.close();
      throw failure;
    }
  }

  private void replaceOrder(Spool rowKeys) {
    session.savepoints.atomically(
        unused -> {
          sequence.clear(session.txn);
          rowKeys.forEach(
              pair -> {
                if (sequence.contains(session.txn, pair.value())) {
                  T twice = editor.table.element(session, pair.value());
                  throw notAPermutation("it names " + Text.show(twice) + " twice");
                }
                sequence.insert(session, pair.value(), ArrangedOrder.END);
              });
          appendExpired();
          return true;
        });
  }

  /** No query gives these, but each needs a place until it is removed. */
  private void appendExpired() {
    Expiry<T> expiry = editor.table.expiry;
    if (expiry != null) {
      try (Spool expired = session.spool()) {
        expiry.forEach(session, expired::append);
        expired.forEach(
            pair -> {
              if (!sequence.contains(session.txn, pair.value())) {
                sequence.insert(session, pair.value(), ArrangedOrder.END);
              }
            });
      }
    }
  }

  private Fault notAPermutation(String reason) {
    return Fault.refused("That is no permutation of the " + sequence.title + ": " + reason + ".");
  }
}
