package dev.polydex.internal.dump.read;

import dev.polydex.internal.bytes.Frame;
import dev.polydex.internal.bytes.Span;
import dev.polydex.internal.catalog.IndexDef;
import dev.polydex.internal.catalog.TableDef;
import dev.polydex.internal.codec.binary.CodecException;
import dev.polydex.internal.codec.binary.DamagedBytesException;
import dev.polydex.internal.codec.layout.Value;
import dev.polydex.internal.codec.layout.Values;
import dev.polydex.internal.dump.DumpedElement;
import dev.polydex.internal.fault.Fault;
import dev.polydex.internal.message.Text;
import dev.polydex.internal.storage.Cursor;
import dev.polydex.internal.tree.KeyedOrder;
import dev.polydex.internal.tree.Order;
import dev.polydex.internal.tree.TableTrees;
import dev.polydex.internal.txn.Session;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads the elements of one table in one snapshot, through its stored indexes. */
public final class TableReader {
  final Session session;
  final TableTrees trees;
  private final List<Values> layouts;

  TableReader(Session session, TableDef table) {
    this.session = session;
    this.trees = new TableTrees(table);
    this.layouts = table.layouts().stream().map(Values::new).toList();
  }

  static Fault missing(String owner, String kind, String name, List<String> names) {
    String others = String.join(", ", names.stream().map(Text::quote).toList());
    return Fault.refused(
        "The %s has no %s %s. It has %s."
            .formatted(owner, kind, Text.quote(name), names.isEmpty() ? "none" : others));
  }

  public TableDef def() {
    return trees.def;
  }

  /** The table as messages name it. */
  public String title() {
    return trees.rows.title;
  }

  /** An index that is there and can be read, or else a refusal. */
  public IndexDef index(String name) {
    IndexDef index = def().index(name);
    if (index == null) {
      throw missing(title(), "index", name, def().indexes().stream().map(IndexDef::name).toList());
    }
    if (!def().built() && !index.kind().arranged) {
      throw Fault.refused(
          "The %s has been imported, so its index %s is empty until the application opens the table. Until then, scan it without a key or an index."
              .formatted(title(), Text.quote(name)));
    }
    return index;
  }

  /**
   * The entries of a keyed index whose keys begin with these bytes; a whole key if it is hashed.
   */
  public Span spanOf(IndexDef index, byte[] key) {
    KeyedOrder order = trees.keyed(index.name());
    return Span.of(order.prefix(key));
  }

  /**
   * Visits the elements in a span of an index, each at its first entry, and gives their number.
   *
   * @param index null for the order of the rows
   */
  public long scan(
      @Nullable IndexDef index, Span span, boolean reverse, long limit, Consumer<Value> visitor) {
    Order order = index == null ? trees.rows : trees.order(index.name());
    SerialSet seen = index != null && index.shape().multiValued() ? new SerialSet() : null;
    long count = 0;
    byte[] previous = null;
    try (Cursor entry = session.txn.cursor(order.tree)) {
      boolean on = limit > 0 && span.enter(entry, reverse);
      while (on) {
        // Damaged pages can lead back to an earlier entry, and so never to the end.
        if (previous != null
            && Integer.signum(entry.key().compareTo(previous)) != (reverse ? -1 : 1)) {
          throw order.outOfStep();
        }
        previous = entry.key().toArray();
        Frame frame = open(order, entry);
        if (seen == null || seen.add(frame.serial())) {
          visitor.accept(decode(frame).value());
          count++;
        }
        on = count < limit && span.step(entry, reverse);
      }
    }
    return count;
  }

  /** The element itself, even where a covering index has a copy. */
  private Frame open(Order order, Cursor entry) {
    byte[] rowKey = order.rowKey(entry);
    return order == trees.rows
        ? order.open(session, entry, rowKey)
        : order.found(trees.rows.find(session, rowKey));
  }

  DumpedElement decode(Frame frame) {
    if (frame.layout() >= layouts.size()) {
      throw trees.rows.outOfStep();
    }
    try {
      Value value =
          layouts.get(frame.layout()).read(frame.stored(), frame.payloadOffset(), frame.length());
      return new DumpedElement(frame.serial(), frame.layout(), frame.moved(), value);
    } catch (CodecException e) {
      throw new Fault(
          e instanceof DamagedBytesException ? Fault.Kind.DAMAGED : Fault.Kind.REFUSED,
          "An element of " + title() + " cannot be read. " + e.getMessage(),
          e);
    }
  }
}
