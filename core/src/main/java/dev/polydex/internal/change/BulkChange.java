package dev.polydex.internal.change;

import dev.polydex.internal.bytes.Packer;
import dev.polydex.internal.bytes.Ref;
import dev.polydex.internal.bytes.Unpacker;
import dev.polydex.internal.edit.Editor;
import dev.polydex.internal.edit.EntrySearch;
import dev.polydex.internal.edit.Eviction;
import dev.polydex.internal.edit.ExistingRow;
import dev.polydex.internal.edit.Modification;
import dev.polydex.internal.edit.Removal;
import dev.polydex.internal.fault.Fault;
import dev.polydex.internal.query.Query;
import dev.polydex.internal.query.Range;
import dev.polydex.internal.query.plan.Execution;
import dev.polydex.internal.spill.Pair;
import dev.polydex.internal.spill.Spool;
import dev.polydex.internal.storage.TreeTransaction;
import dev.polydex.internal.table.BoundIndex;
import dev.polydex.internal.table.BoundTable;
import dev.polydex.internal.table.ConstraintFault;
import dev.polydex.internal.table.DuplicateKeyFault;
import dev.polydex.internal.table.OpenTable;
import dev.polydex.internal.txn.Session;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Changes all the elements of a query as one atomic operation. The elements are listed before the
 * first is changed, so each is visited once, wherever the change puts it.
 */
public final class BulkChange {
  /** How many unreadable elements share one search for their keys. */
  private static final int SEARCHED_TOGETHER = 16_384;

  private BulkChange() {}

  /** The first element of a query. */
  public static <T> Optional<ExistingRow<T>> first(Editor<T> editor, Query<T> query) {
    Execution<T> execution = new Execution<>(editor.session, editor.table);
    StaleEntryCheck<T> check = new StaleEntryCheck<>(execution.context, query);
    return execution
        .first(
            query,
            hit -> {
              check.check(hit);
              return hit.rowKey();
            })
        .map(editor::at);
  }

  public static <T> long remove(Editor<T> editor, Query<T> query) {
    return Removal.run(
        editor.session, removal -> forEach(editor, query, found -> removal.remove(editor, found)));
  }

  public static <T> long modify(
      Editor<T> editor, Query<T> query, Function<? super T, ? extends T> function) {
    return Modification.run(
        editor,
        modification -> forEach(editor, query, found -> modification.change(found, function)));
  }

  /** As {@link #remove}, but tree by tree if all elements go and nobody has to hear of each. */
  public static <T> long clear(Editor<T> editor, Query<T> query) {
    BoundTable<T> table = editor.table;
    TreeTransaction txn = editor.session.txn;
    boolean referredTo =
        table.referrers.stream()
            .anyMatch(
                link ->
                    !link.isComparable()
                        || (!link.isWithinOneTable() && txn.size(link.child.tree) > 0));
    if (referredTo || editor.isObserved() || !selectsAll(editor, query)) {
      return remove(editor, query);
    }
    long size = table.size(editor.session);
    table.trees.clear(txn);
    table.referencesMayHaveGone();
    return size;
  }

  private static <T> boolean selectsAll(Editor<T> editor, Query<T> query) {
    if (!(query.condition() instanceof Range.OfKeys<T> range
        && range.spans().isAll()
        && query.window().isWhole())) {
      return false;
    }
    BoundIndex<T> index = editor.table.index(range.index());
    TreeTransaction txn = editor.session.txn;
    return !index.isMultiValued() && txn.size(index.order.tree) == txn.size(editor.table.rows.tree);
  }

  /** Moves the elements to another table, but for those that a constraint of either refuses. */
  public static <T> long move(Editor<T> source, Query<T> query, OpenTable<T> to) {
    Session session = source.session;
    if (to == source.table.open || to.transactions != source.table.open.transactions) {
      throw Fault.refused(
          "Elements of "
              + source.table.rows.title
              + " can only move to another table of its store.");
    }
    to.checkGuard();
    Editor<T> target = new Editor<>(session, to.in(session));
    long[] moved = {0};
    session.savepoints.atomically(
        unused ->
            forEach(source, query, found -> moved[0] += moveOne(source, target, found) ? 1 : 0));
    return moved[0];
  }

  private static <T> boolean moveOne(Editor<T> source, Editor<T> target, ExistingRow<T> found) {
    Session session = source.session;
    Runnable insert =
        () -> {
          target.insert(found.element());
          if (target.table.expiry != null) {
            Eviction.requireUntouched(source, found);
          }
        };
    try {
      // An insert refuses before it writes; only a foreign key can refuse the removal after it.
      if (source.table.referrers.isEmpty()) {
        insert.run();
        source.discard(found);
      } else {
        session.savepoints.around(
            unused -> {
              insert.run();
              return Removal.alone(source, found);
            });
      }
      return true;
    } catch (DuplicateKeyFault | ConstraintFault refused) {
      return false;
    }
  }

  /**
   * Lists the query's elements, then visits each that is still there, the unreadable ones last.
   * Gives the number listed.
   */
  private static <T> long forEach(
      Editor<T> editor, Query<T> query, Consumer<ExistingRow<T>> visitor) {
    Session session = editor.session;
    try (Spool readable = session.spool();
        Spool unreadable = session.spool()) {
      Execution<T> execution = new Execution<>(session, editor.table);
      StaleEntryCheck<T> check = new StaleEntryCheck<>(execution.context, query);
      execution.forEach(
          query,
          hit -> {
            Spool listed = check.check(hit) ? readable : unreadable;
            listed.append(new Packer().number(hit.claimedSerial()).bytes(hit.rowKey()).toBytes());
          });
      readable.forEach(pair -> editor.find(refOf(editor, pair)).ifPresent(visitor));
      List<Ref> group = new ArrayList<>();
      unreadable.forEach(
          pair -> {
            group.add(refOf(editor, pair));
            if (group.size() == SEARCHED_TOGETHER) {
              visitUnreadable(editor, group, visitor);
            }
          });
      if (!group.isEmpty()) {
        visitUnreadable(editor, group, visitor);
      }
      return readable.size() + unreadable.size();
    }
  }

  private static <T> void visitUnreadable(
      Editor<T> editor, List<Ref> group, Consumer<ExistingRow<T>> visitor) {
    EntrySearch search =
        new EntrySearch(editor.session, editor.table, group.stream().map(Ref::rowKey).toList());
    group.forEach(
        ref -> editor.find(ref).map(found -> found.searchedBy(search)).ifPresent(visitor));
    group.clear();
  }

  private static Ref refOf(Editor<?> editor, Pair listed) {
    Unpacker in = Unpacker.ofOwn(listed.value());
    return new Ref(editor.table.def.id(), in.number(), in.bytes());
  }
}
