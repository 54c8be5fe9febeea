package dev.polydex.internal.dump.read;

import dev.polydex.internal.bytes.Frame;
import dev.polydex.internal.bytes.Keys;
import dev.polydex.internal.bytes.Span;
import dev.polydex.internal.catalog.IndexDef;
import dev.polydex.internal.dump.DumpedElement;
import dev.polydex.internal.dump.TableHead;
import dev.polydex.internal.load.ProgressReporter;
import dev.polydex.internal.tree.Order;
import dev.polydex.internal.tree.TableTrees;
import dev.polydex.internal.txn.Session;
import java.util.List;
import java.util.function.Consumer;

/** Reads out a whole table, an element at a time. */
public final class Dumper {
  /** Is given each table: its head, then its elements by row key, then its arranged orders. */
  public interface Receiver {
    void table(TableHead table);

    void element(DumpedElement element);

    /** The next elements in the order of a sequenced or random access index. */
    void order(String index, List<Long> serials);

    /** One of the store's sequences of ids. They come after all tables. */
    void sequence(String name, long last);
  }

  private final TableReader table;
  private final Session session;
  private final TableTrees trees;
  private final Receiver sink;
  private final ProgressReporter.Listener progress;
  private final long size;

  private Dumper(TableReader table, Receiver sink, ProgressReporter.Listener progress) {
    this.table = table;
    this.session = table.session;
    this.trees = table.trees;
    this.sink = sink;
    this.progress = progress;
    this.size = session.txn.size(trees.def.rows());
  }

  /** Dumps a table and gives its size. Damage is a fault, never a dump that lacks something. */
  public static long dump(TableReader table, Receiver sink, ProgressReporter.Listener progress) {
    return new Dumper(table, sink, progress).run();
  }

  private long run() {
    sink.table(TableHead.of(trees.def, trees.rows.nextSerial(session.txn)));
    pass(trees.rows, frame -> sink.element(table.decode(frame)));
    for (IndexDef index : trees.def.indexes()) {
      if (index.kind().arranged) {
        OrderChunks chunks = new OrderChunks(sink, index.name());
        pass(trees.sequence(index.name()), frame -> chunks.add(frame.serial()));
        chunks.flush();
      }
    }
    return size;
  }

  /** Visits the elements in an order that has each of them once. */
  private void pass(Order order, Consumer<Frame> visitor) {
    ProgressReporter meter =
        new ProgressReporter(session, progress, "exporting " + order.title, size);
    long[] seen = {0};
    byte[][] previous = {Keys.START};
    order.forEach(
        session.txn,
        Span.ALL,
        entry -> {
          // Damaged pages can lead back to an earlier entry, and so never to the end.
          if (entry.key().compareTo(previous[0]) <= 0) {
            throw order.outOfStep();
          }
          previous[0] = entry.key().toArray();
          visitor.accept(order.open(session, entry, order.rowKey(entry)));
          seen[0]++;
          meter.tick();
        });
    if (seen[0] != size) {
      throw order.outOfStep();
    }
    meter.finish();
  }
}
