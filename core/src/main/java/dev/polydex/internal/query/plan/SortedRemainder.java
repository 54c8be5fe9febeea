package dev.polydex.internal.query.plan;

import dev.polydex.internal.bytes.Keys;
import dev.polydex.internal.query.SpanSet;
import dev.polydex.internal.query.scan.Hit;
import dev.polydex.internal.query.scan.ScanContext;
import dev.polydex.internal.query.scan.ScanRange;
import dev.polydex.internal.query.scan.Sink;
import dev.polydex.internal.spill.Pair;
import dev.polydex.internal.table.BoundIndex;
import dev.polydex.internal.tree.ArrangedOrder;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What an {@link IndexSort} had sorted but not yet given when it was stopped, so that an iterator
 * need not sort again for each chunk. The table may have changed since, so each is checked.
 *
 * @param scan the same results, to be found anew
 * @param pairs entries and their row keys, sorted
 * @param next which of them comes next
 * @param complete whether no more followed them
 * @param checked the writer's state when they were last known to hold, or null outside a write
 */
record SortedRemainder<T>(
    OrderedScan<T> scan,
    List<Pair> pairs,
    int next,
    boolean complete,
    @Nullable WriterState checked)
    implements Operator<T> {

  /** About the most heap that an iterator holds for results that it has sorted ahead. */
  static final long MOST_BYTES = Math.min(8L << 20, Runtime.getRuntime().maxMemory() / 32);

  private static final int OVERHEAD = 80;

  static long weight(byte[] entry, byte[] rowKey) {
    return (long) OVERHEAD + entry.length + rowKey.length;
  }

  /** Each of the numbers rises with one way in which an element can come into the results. */
  record WriterState(long nextSerial, long undone, long changes) {
    static @Nullable WriterState of(ScanContext<?> context) {
      if (!context.txn.writable()) {
        return null;
      }
      return new WriterState(
          context.table.open.nextSerial(context.txn, context.table.rows),
          context.session.savepoints.undoneChanges(),
          context.table.open.recentChanges.count());
    }
  }

  static <T> SortedRemainder<T> of(
      ScanContext<T> context, OrderedScan<T> scan, List<Pair> pairs, boolean complete) {
    return new SortedRemainder<>(scan, pairs, 0, complete, WriterState.of(context));
  }

  @Override
  public @Nullable Operator<T> run(ScanContext<T> context, long wanted, Sink<T> sink) {
    WriterState now = WriterState.of(context);
    if (!holds(context, now)) {
      return scan.run(context, wanted, sink);
    }
    BoundIndex<T> index = context.table.index(scan.range().index());
    SpanSet whole = scan.range().whole(context);
    Predicate<Hit<T>> test = context.matcher(scan.wholeCondition());
    Hit<T> hit = new Hit<>(context, index.order);
    boolean outdated = !complete;
    byte[] passed = null;
    for (int at = next; at < pairs.size(); at++) {
      Pair pair = pairs.get(at);
      if (context.txn.get(context.table.rows.tree, pair.value()) == null) {
        continue;
      }
      hit.at(pair.key(), pair.value());
      if (!Arrays.equals(pair.key(), context.firstEntry(index, whole, hit))) {
        // This one has changed, unless the entry is a label: those change for others too.
        if (index.order instanceof ArrangedOrder) {
          outdated = true;
          break;
        }
        continue;
      }
      passed = pair.key();
      if (test.test(hit) && !sink.accept(hit)) {
        return new SortedRemainder<>(after(context, passed), pairs, at + 1, complete, now);
      }
    }
    return outdated ? after(context, passed).run(context, wanted, sink) : null;
  }

  /** Inside a write, an element that has been put ahead must come in its turn. */
  private boolean holds(ScanContext<T> context, @Nullable WriterState now) {
    if (checked == null || now == null) {
      return checked == null && now == null;
    }
    return now.nextSerial == checked.nextSerial
        && now.undone == checked.undone
        && context.table.open.recentChanges.allSince(
            checked.changes, rowKey -> !isMissing(context, rowKey));
  }

  /** Whether an element is among the results still to come, and the pairs lack its entry. */
  private boolean isMissing(ScanContext<T> context, byte[] rowKey) {
    if (context.txn.get(context.table.rows.tree, rowKey) == null) {
      return false;
    }
    ScanRange<T> range = scan.range();
    Hit<T> hit = new Hit<>(context, context.table.rows).at(rowKey, rowKey);
    byte[] entry =
        context.firstEntry(context.table.index(range.index()), range.whole(context), hit);
    if (entry == null || !range.rest(context).contains(entry)) {
      return false;
    }
    Comparator<Pair> forward = Comparator.comparing(Pair::key, Keys::compare);
    int at =
        Collections.binarySearch(
            pairs, new Pair(entry, rowKey), range.backward() ? forward.reversed() : forward);
    return (at < 0 || !Arrays.equals(pairs.get(at).value(), rowKey))
        && context.matcher(scan.wholeCondition()).test(hit);
  }

  private OrderedScan<T> after(ScanContext<T> context, byte @Nullable [] entry) {
    return entry == null ? scan : scan.over(scan.range().after(context, entry));
  }

  @Override
  public List<IndexPass<T>> passes(ScanContext<T> context) {
    return List.of(scan);
  }

  @Override
  public void explain(Explanation<T> out, long wanted) {
    scan.explain(out, wanted);
  }
}
