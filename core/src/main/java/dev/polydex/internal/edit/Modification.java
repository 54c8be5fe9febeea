package dev.polydex.internal.edit;

import dev.polydex.internal.bytes.Keys;
import dev.polydex.internal.bytes.Packer;
import dev.polydex.internal.bytes.Unpacker;
import dev.polydex.internal.spill.Spool;
import dev.polydex.internal.table.BoundTable;
import dev.polydex.internal.table.Row;
import dev.polydex.internal.tree.EncodedRow;
import dev.polydex.internal.tree.Order;
import dev.polydex.internal.txn.Session;
import java.util.function.Function;

/**
 * Changes many elements, and holds only the end state to the unique indexes.
 *
 * <p>A change whose keys are free is made at once. The others are put off, in a spool. At the end
 * all of those elements are taken out of every order, and then put back as they are to be. No
 * function of the user's that may read the store runs in between.
 */
public final class Modification<T> {
  private final Editor<T> editor;
  private final Session session;
  private final BoundTable<T> table;
  private final Constraints<T> constraints;
  private final Spool postponed;

  private Modification(Editor<T> editor, Spool postponed) {
    this.editor = editor;
    this.session = editor.session;
    this.table = editor.table;
    this.constraints = new Constraints<>(session, table);
    this.postponed = postponed;
  }

  /** Runs some changes as one atomic operation. */
  public static <T, R> R run(Editor<T> editor, Function<Modification<T>, R> changes) {
    return editor.session.savepoints.atomically(
        session -> {
          try (Spool postponed = session.spool()) {
            Modification<T> modification = new Modification<>(editor, postponed);
            R result = changes.apply(modification);
            if (postponed.size() > 0) {
              modification.finish();
            }
            return result;
          }
        });
  }

  /** Replaces an element by what a function makes of it. Each may be changed once. */
  public void change(ExistingRow<T> before, Function<? super T, ? extends T> function) {
    Row<T> after = editor.successor(before, function);
    if (constraints.conflict(before.encodedRow(), after) == null) {
      editor.replace(before, after);
    } else {
      Packer out = pack(before.encodedRow(), new Packer());
      postponed.append(pack(after.encodedRow(), out).toBytes());
    }
  }

  private void finish() {
    if (table.evicts) {
      postponed.forEach(
          pair -> {
            Unpacker in = Unpacker.ofOwn(pair.value());
            Eviction.makeWay(editor, unpack(in).encodedRow(), unpack(in));
          });
      postponed.forEach(
          pair ->
              Eviction.requireUntouched(editor, unpack(Unpacker.ofOwn(pair.value())).encodedRow()));
    }
    if (!table.referrers.isEmpty()) {
      postponed.forEach(
          pair -> {
            Unpacker in = Unpacker.ofOwn(pair.value());
            constraints.checkReferrers(existing(in), unpack(in));
          });
    }
    try (Spool takenOut = session.spool()) {
      postponed.forEach(
          pair -> {
            ExistingRow<T> before = existing(Unpacker.ofOwn(pair.value()));
            Packer places = new Packer();
            table.trees.orders.forEach(
                order -> places.bytes(order.takeOut(session, before.encodedRow())));
            takenOut.append(Keys.concat(pair.value(), places.toBytes()));
          });
      takenOut.forEach(pair -> putBack(Unpacker.ofOwn(pair.value())));
    }
    if (!table.references.isEmpty()) {
      postponed.forEach(
          pair -> {
            Unpacker in = Unpacker.ofOwn(pair.value());
            constraints.checkReferences(unpack(in).encodedRow(), unpack(in));
          });
    }
  }

  private void putBack(Unpacker in) {
    ExistingRow<T> before = existing(in);
    Row<T> after = unpack(in);
    constraints.checkUnique(null, after);
    for (Order order : table.trees.orders) {
      order.putBack(session, after.encodedRow(), in.bytes());
    }
    editor.changed(before, after);
  }

  private static Packer pack(EncodedRow encodedRow, Packer out) {
    out.bytes(encodedRow.rowKey()).number(encodedRow.layout()).number(encodedRow.serial());
    return out.flag(encodedRow.moved()).bytes(encodedRow.stored());
  }

  private ExistingRow<T> existing(Unpacker in) {
    return new ExistingRow<>(session, table, unpack(in));
  }

  private Row<T> unpack(Unpacker in) {
    byte[] rowKey = in.bytes();
    int layout = in.number(Integer.MAX_VALUE);
    long serial = in.number();
    boolean moved = in.flag();
    byte[] stored = in.bytes();
    T element = table.reader.decode(session, stored, layout, serial);
    byte[][][] keys = table.keys(session, element, table.indexes);
    return new Row<>(
        element,
        element,
        new EncodedRow(rowKey, layout, serial, moved, stored, keys, table.amounts(element, keys)));
  }
}
