package dev.polydex.internal.dump.read;

import dev.polydex.internal.bytes.Frame;
import dev.polydex.internal.catalog.IndexDef;
import dev.polydex.internal.catalog.StoredKeyType;
import dev.polydex.internal.dump.DumpedElement;
import dev.polydex.internal.dump.TableHead;
import dev.polydex.internal.fault.Fault;
import dev.polydex.internal.load.ProgressReporter;
import dev.polydex.internal.message.Text;
import dev.polydex.internal.storage.Cursor;
import dev.polydex.internal.storage.StorageException;
import dev.polydex.internal.tree.Order;
import dev.polydex.internal.tree.TableTrees;
import dev.polydex.internal.txn.Session;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Dumps all that can still be read of a damaged table, in a form that can be restored, and reports
 * the rest. It trusts an element's checksum, and no order, count or index.
 */
public final class Salvager {
  private static final long UNKNOWN = ProgressReporter.UNKNOWN;

  private final TableReader table;
  private final Session session;
  private final TableTrees trees;
  private final Dumper.Receiver sink;
  private final ProgressReporter.Listener progress;
  private final Consumer<String> problems;
  private final Function<byte[], String> keys;
  private final SerialSet saved = new SerialSet();
  private final long size;
  private long highestSerial = -1;

  private Salvager(
      TableReader table,
      Dumper.Receiver sink,
      ProgressReporter.Listener progress,
      Consumer<String> problems) {
    this.table = table;
    this.session = table.session;
    this.trees = table.trees;
    this.sink = sink;
    this.progress = progress;
    this.problems = problems;
    IndexDef primary = table.def().primary();
    this.keys =
        primary != null && table.def().built()
            ? StoredKeyType.parse(primary.shape().keyType())::show
            : Text::show;
    this.size = orUnknown(() -> table.session.txn.size(table.def().rows()));
  }

  /** Dumps a table, tells of each problem in a sentence, and gives the number of elements saved. */
  public static long salvage(
      TableReader table,
      Dumper.Receiver sink,
      ProgressReporter.Listener progress,
      Consumer<String> problems) {
    return new Salvager(table, sink, progress, problems).run();
  }

  /** Dumps the store's sequences of ids, up to any that is damaged. */
  public static void salvageSequences(
      StoreReader store, Dumper.Receiver sink, Consumer<String> problems) {
    try {
      store.sequences(sink::sequence);
    } catch (Fault | StorageException e) {
      requireDamage(e);
      problems.accept(
          "The export lacks some sequences of ids, which would start again at 1. "
              + e.getMessage());
    }
  }

  private long run() {
    sink.table(TableHead.of(trees.def, nextSerial()));
    walk(trees.rows, "exporting", this::save, problems);
    for (IndexDef index : trees.def.indexes()) {
      if (saved.size() != size && index.shape().covering()) {
        saveCopies(trees.order(index.name()));
      }
    }
    if (saved.size() != size) {
      problems.accept(
          "The export has %d elements of %s, %s."
              .formatted(
                  saved.size(),
                  table.title(),
                  size == UNKNOWN ? "whose size cannot be read" : "which should have " + size));
    }
    for (IndexDef index : trees.def.indexes()) {
      if (index.kind().arranged) {
        saveOrder(index.name());
      }
    }
    return saved.size();
  }

  /** The stored one has no checksum, and a dump with a serial above it could not be restored. */
  private long nextSerial() {
    Consumer<Frame> note = frame -> highestSerial = Math.max(highestSerial, frame.serial());
    walk(trees.rows, "checking", note, problem -> {});
    long stored = orUnknown(() -> trees.rows.nextSerial(session.txn));
    if (stored > highestSerial && stored <= TableHead.MOST_SERIALS) {
      return stored;
    }
    for (IndexDef index : trees.def.indexes()) {
      if (index.shape().covering()) {
        walk(trees.order(index.name()), "checking", note, problem -> {});
      }
    }
    problems.accept(
        "The next serial of %s is damaged, so the handle of a removed element may come to name a new one."
            .formatted(table.title()));
    return highestSerial + 1;
  }

  private void save(Frame frame) {
    if (!saved.contains(frame.serial())) {
      DumpedElement element = table.decode(frame);
      sink.element(element);
      saved.add(element.serial());
    }
  }

  /** A covering index has a copy of each of its elements, under the same checksum. */
  private void saveCopies(Order index) {
    long before = saved.size();
    walk(index, "searching", this::save, problem -> {});
    if (saved.size() > before) {
      problems.accept(
          "Elements that were saved from their copies in the %s after all: %d."
              .formatted(index.title, saved.size() - before));
    }
  }

  private void saveOrder(String index) {
    Order order = trees.sequence(index);
    OrderChunks chunks = new OrderChunks(sink, index);
    SerialSet placed = new SerialSet();
    walk(
        order,
        "exporting",
        frame -> {
          long serial = frame.serial();
          if (saved.contains(serial) && placed.add(serial)) {
            chunks.add(serial);
          }
        },
        problem -> {});
    chunks.flush();
    if (placed.size() < saved.size()) {
      problems.accept(
          "Elements that have lost their place in the %s, and that an import puts at its end: %d."
              .formatted(order.title, saved.size() - placed.size()));
    }
  }

  /** Visits each sound element that an entry leads to. */
  private void walk(Order order, String verb, Consumer<Frame> visitor, Consumer<String> report) {
    ProgressReporter meter =
        new ProgressReporter(session, progress, verb + " " + order.title, size);
    try (Cursor entry = session.txn.cursor(order.tree)) {
      entry.skipDamage(
          e -> report.accept("Cannot read a part of the " + order.title + ": " + e.getMessage()));
      for (boolean on = entry.first(); on; on = entry.next()) {
        byte[] rowKey = null;
        try {
          rowKey = order.rowKey(entry);
          visitor.accept(order.open(session, entry, rowKey));
        } catch (Fault | StorageException e) {
          requireDamage(e);
          report.accept(
              "Cannot read the element of %s with the key %s: %s"
                  .formatted(table.title(), show(rowKey), reasonOf(e)));
        }
        meter.tick();
      }
    } catch (StorageException e) {
      requireDamage(e);
      report.accept("Cannot read a part of the " + order.title + ": " + e.getMessage());
    }
    meter.finish();
  }

  private String show(byte @Nullable [] rowKey) {
    return rowKey == null ? "unknown" : keys.apply(rowKey);
  }

  private static String reasonOf(RuntimeException e) {
    Throwable detail = e instanceof Fault ? e.getCause() : e;
    return detail == null ? "its bytes are damaged." : String.valueOf(detail.getMessage());
  }

  private static long orUnknown(LongSupplier read) {
    try {
      return read.getAsLong();
    } catch (Fault | StorageException e) {
      requireDamage(e);
      return UNKNOWN;
    }
  }

  /** Every fault here is about one entry. Any other failure of the storage is about all of them. */
  private static void requireDamage(RuntimeException e) {
    if (e instanceof StorageException failure && failure.kind() != StorageException.Kind.DAMAGED) {
      throw e;
    }
  }
}
