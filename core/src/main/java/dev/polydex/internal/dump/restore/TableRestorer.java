package dev.polydex.internal.dump.restore;

import dev.polydex.internal.bytes.Frame;
import dev.polydex.internal.bytes.Keys;
import dev.polydex.internal.bytes.Span;
import dev.polydex.internal.catalog.IndexDef;
import dev.polydex.internal.catalog.TableDef;
import dev.polydex.internal.codec.binary.CodecException;
import dev.polydex.internal.codec.layout.Values;
import dev.polydex.internal.dump.BadDump;
import dev.polydex.internal.dump.DumpedElement;
import dev.polydex.internal.message.Text;
import dev.polydex.internal.storage.Cursor;
import dev.polydex.internal.tree.ArrangedOrder;
import dev.polydex.internal.tree.Order;
import dev.polydex.internal.tree.Rows;
import dev.polydex.internal.tree.TableTrees;
import dev.polydex.internal.txn.Session;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Fills one table of a new store. With no classes there are no keys, so the rows are numbered in
 * the order of the dump. Without a primary index a row's key is its serial, as it always is.
 *
 * <p>Until {@link #finish}, the tree of handles gives the row key of every serial.
 */
final class TableRestorer {
  private final BatchCommitter batches;
  private final TableTrees trees;
  private final Rows rows;
  private final List<Values> layouts;

  /** Null without a primary index. */
  private final @Nullable RepeatedKeys keys;

  /** Serials below this are the dump's; new elements get those from here on. */
  private final long firstNew;

  private long nextSerial;
  private long size;
  private boolean ordering;

  TableRestorer(BatchCommitter batches, TableDef table, long nextSerial, Path scratch) {
    this.batches = batches;
    this.trees = new TableTrees(table);
    this.rows = trees.rows;
    this.layouts = table.layouts().stream().map(Values::new).toList();
    IndexDef primary = table.primary();
    this.keys = primary == null ? null : new RepeatedKeys(primary, rows.title, scratch);
    this.firstNew = nextSerial;
    this.nextSerial = nextSerial;
  }

  void element(long line, DumpedElement element) {
    long serial =
        element.serial() == DumpedElement.NEW ? nextSerial++ : known(element.serial(), "serial");
    TableValidator.require(
        serial >= firstNew || !ordering,
        "serial",
        "an element that has a serial must come before the orders of its table");
    byte[] rowKey = Keys.ofNumber(keys != null ? size : serial);
    int header = Frame.headerLength(element.layout(), serial);
    byte[] stored = encode(element, header);
    if (keys != null) {
      keys.add(line, element, stored, header);
    }
    Frame.seal(stored, rowKey, element.layout(), element.moved(), serial);
    size++;
    batches.add(
        line,
        stored.length,
        session -> {
          if (rows.movedTo(session.txn, serial) != null) {
            throw new BadDump(
                    "an earlier element has the serial "
                        + serial
                        + "; leave it out of a line that you add")
                .inField("serial");
          }
          rows.recordMove(session.txn, serial, rowKey);
          rows.add(session.txn, rowKey, stored);
        });
  }

  private byte[] encode(DumpedElement element, int headroom) {
    try {
      return layouts.get(element.layout()).write(element.value(), headroom);
    } catch (CodecException e) {
      throw new BadDump(String.valueOf(e.getMessage())).inField("value");
    }
  }

  private long known(long serial, String field) {
    if (serial >= firstNew) {
      throw new BadDump(
              serial
                  + " is not below the table's nextSerial, "
                  + firstNew
                  + "; a new element needs no serial")
          .inField(field);
    }
    return serial;
  }

  void order(long line, String index, List<Long> serials) {
    IndexDef def = trees.def.index(index);
    TableValidator.require(
        def != null && def.kind().arranged,
        "order",
        rows.title + " has no sequenced or random access index " + Text.quote(index));
    ordering = true;
    ArrangedOrder sequence = trees.sequence(index);
    for (long serial : serials) {
      known(serial, "serials");
      batches.add(line, Long.BYTES, session -> place(session, sequence, serial));
    }
  }

  /** A serial with no element is one whose line has been deleted. */
  private void place(Session session, ArrangedOrder sequence, long serial) {
    byte[] rowKey = rows.movedTo(session.txn, serial);
    if (rowKey != null) {
      if (sequence.contains(session.txn, rowKey)) {
        throw new BadDump(serial + " is twice in the " + sequence.title).inField("serials");
      }
      sequence.insert(session, rowKey, ArrangedOrder.END);
    }
  }

  /** Completes the table, and gives the number of its elements. */
  long finish(Consumer<String> warnings) {
    for (Order order : trees.orders) {
      if (order instanceof ArrangedOrder sequence) {
        appendUnplaced(sequence);
      }
    }
    batches.commit(
        session -> {
          session.txn.clear(trees.def.handles());
          rows.setNextSerial(session.txn, nextSerial);
          return true;
        });
    if (keys != null) {
      keys.check(warnings);
    }
    return size;
  }

  /** Deletes the scratch files. */
  void close() {
    if (keys != null) {
      keys.close();
    }
  }

  private void appendUnplaced(ArrangedOrder sequence) {
    byte[] boundary = Keys.START;
    while (batches.commit(session -> sequence.placed(session.txn)) < size) {
      Span rest = Span.ALL.above(boundary);
      boundary = batches.commit(session -> appendSome(session, sequence, rest));
    }
  }

  /** Goes through the first rows of a span, and gives the boundary after them. */
  private byte[] appendSome(Session session, ArrangedOrder sequence, Span rest) {
    List<byte[]> rowKeys = new ArrayList<>();
    try (Cursor row = session.txn.cursor(rows.tree)) {
      for (boolean on = rest.enter(row, false);
          on && rowKeys.size() < BatchCommitter.MOST_WRITES;
          on = rest.step(row, false)) {
        rowKeys.add(rows.rowKey(row));
      }
    }
    for (byte[] rowKey : rowKeys) {
      if (!sequence.contains(session.txn, rowKey)) {
        sequence.insert(session, rowKey, ArrangedOrder.END);
      }
    }
    return Keys.after(rowKeys.get(rowKeys.size() - 1));
  }
}
