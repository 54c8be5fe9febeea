package dev.polydex.internal.query.result;

import dev.polydex.internal.bytes.Keys;
import dev.polydex.internal.bytes.Span;
import dev.polydex.internal.fault.Fault;
import dev.polydex.internal.query.KeyLevel;
import dev.polydex.internal.query.Query;
import dev.polydex.internal.query.Range;
import dev.polydex.internal.query.plan.Execution;
import dev.polydex.internal.storage.Cursor;
import dev.polydex.internal.table.BoundIndex;
import dev.polydex.internal.table.BoundTable;
import dev.polydex.internal.table.OpenTable;
import dev.polydex.internal.tree.KeyedOrder;
import dev.polydex.internal.txn.Session;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The distinct keys in a span of an index, or the distinct values of one part of its key. */
public final class KeyScan<T> {
  private final OpenTable<T> table;
  private final KeyLevel<T> level;
  private final Span span;
  private final boolean backward;

  private KeyScan(OpenTable<T> table, KeyLevel<T> level, Span span, boolean backward) {
    this.table = table;
    this.level = level;
    this.span = span;
    this.backward = backward;
  }

  /** The keys in a plain range of the level's index; empty stands for null. */
  public static <T> ChunkIterator<Optional<Object>, ?> iterator(KeyLevel<T> level, Query<T> range) {
    if (!(range.condition() instanceof Range.OfKeys<T> bounds)
        || bounds.index() != level.index()
        || bounds.spans().pieces().size() > 1
        || (range.ordering() != null && range.ordering().sorting() != null)
        || !range.window().isWhole()) {
      throw Fault.refused(
          "The keys or totals of "
              + level.index()
              + " need a plain range of that index, perhaps reversed.");
    }
    List<Span> pieces = bounds.spans().pieces();
    Span span = pieces.isEmpty() ? Span.NONE : level.all().intersect(pieces.get(0));
    KeyScan<T> scan = new KeyScan<>(range.table(), level, span, range.window().reversed());
    return new ChunkIterator<Optional<Object>, Span>(range.table().transactions, scan::fetch);
  }

  private ChunkIterator.Chunk<Optional<Object>, Span> fetch(
      Session session, @Nullable Span from, int most) {
    BoundTable<T> bound = table.in(session);
    KeyedOrder order = bound.index(level.index()).keyed();
    List<Optional<Object>> keys = new ArrayList<>();
    List<byte[]> groups = new ArrayList<>();
    Span rest = from == null ? span : from;
    try (Cursor cursor = session.txn.cursor(order.tree)) {
      boolean hiding = bound.hasExpiredElements(session);
      boolean on = rest.enter(cursor, backward);
      while (on && keys.size() < most) {
        if (hiding && bound.hasExpiredAt(session, order.rowKey(cursor))) {
          on = rest.step(cursor, backward);
          continue;
        }
        byte[] entry = cursor.key().toArray();
        int offset = order.keyOffset() + level.prefix().length;
        byte[] group = Arrays.copyOf(entry, level.format().end(entry, offset));
        keys.add(Optional.ofNullable(key(session, bound, cursor, group, offset)));
        groups.add(group);
        rest = backward ? rest.below(group) : rest.above(Keys.beyond(group));
        // The next entry often has the next key, and a step costs less than a seek.
        on = rest.step(cursor, backward);
        if (on && !rest.contains(cursor.key().toArray())) {
          on = rest.enter(cursor, backward);
        }
      }
      return new ChunkIterator.Chunk<>(
          keys,
          on || session.txn.writable() ? restIf(keys, rest) : null,
          (later, at) -> isInUse(later, groups.get(at)) ? keys.get(at) : null);
    }
  }

  private boolean isInUse(Session session, byte[] group) {
    Query<T> having = Query.of(table, Range.of(level.index(), Span.of(group), Range.Form.ENTRIES));
    return new Execution<>(session, table.in(session)).count(having.limit(1)) > 0;
  }

  /** Inside a write, keys may yet be added after the last. */
  private static @Nullable Span restIf(List<?> found, Span rest) {
    return found.isEmpty() ? null : rest;
  }

  /** A key that its bytes do not fully tell is taken from the first element that has it. */
  private @Nullable Object key(
      Session session, BoundTable<T> bound, Cursor cursor, byte[] group, int offset) {
    if (level.format().decodable()) {
      return level.format().read(group, offset);
    }
    BoundIndex<T> index = bound.index(level.index());
    T element = bound.element(session, index.order.rowKey(cursor));
    Object key = index.keyValue(element, index.keyed().key(cursor));
    return level.partOf(key);
  }
}
