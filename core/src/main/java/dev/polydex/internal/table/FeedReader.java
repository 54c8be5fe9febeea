package dev.polydex.internal.table;

import dev.polydex.internal.bytes.Frame;
import dev.polydex.internal.bytes.Keys;
import dev.polydex.internal.bytes.Ref;
import dev.polydex.internal.fault.Fault;
import dev.polydex.internal.feed.FeedBatch;
import dev.polydex.internal.feed.FeedHead;
import dev.polydex.internal.feed.FeedLog;
import dev.polydex.internal.feed.Offset;
import dev.polydex.internal.feed.StoredChange;
import dev.polydex.internal.feed.StoredChange.Encoded;
import dev.polydex.internal.storage.Cursor;
import dev.polydex.internal.txn.Session;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Decodes a table's feed, and the elements that it starts from. */
public final class FeedReader<T> {
  /** A call stops once it has read this much, so that large elements do not fill the heap. */
  private static final int BYTES_PER_CALL = 1 << 20;

  private static final int ELEMENTS_PER_CALL = 512;

  /** A change, with whether it is the last of its transaction. */
  public record Decoded<T>(
      Offset offset, Ref ref, @Nullable T before, @Nullable T after, boolean isLast) {}

  /** An element with its identity. */
  public record SnapshotElement<T>(Ref ref, T value) {}

  public final FeedLog log;

  private final Session session;
  private final BoundTable<T> table;

  public FeedReader(Session session, BoundTable<T> table) {
    this.session = session;
    this.table = table;
    this.log = new FeedLog(session.txn, table.def);
    // A write block sees its own changes.
    session.deferred.flush();
  }

  /** The changes after an offset, each as a function presents it. */
  public <E> List<E> read(Offset after, int limit, Function<Decoded<T>, E> present) {
    FeedHead head = log.head();
    log.requireKnown(after, head);
    long last = head.last().sequence();
    long next = after.sequence() + 1;
    List<E> entries = new ArrayList<>();
    FeedBatch batch = next > last ? null : log.batchWith(next);
    for (long bytes = 0; batch != null && entries.size() < limit && bytes < BYTES_PER_CALL; ) {
      long end = batch.first() + batch.count();
      FeedBatch following = end > last ? null : log.batchWith(end);
      boolean ends =
          following == null
              || !Offset.isSameTransaction(following.transaction(), batch.transaction());
      List<StoredChange> changes = batch.changes();
      for (; next < end && entries.size() < limit; next++) {
        StoredChange change = changes.get((int) (next - batch.first()));
        Offset offset = new Offset(next, batch.transaction());
        entries.add(present.apply(decode(offset, change, ends && next == end - 1)));
      }
      bytes += batch.length();
      batch = following;
    }
    return entries;
  }

  private Decoded<T> decode(Offset offset, StoredChange change, boolean isLast) {
    Ref ref = new Ref(table.def.id(), change.serial(), change.rowKey());
    try {
      return new Decoded<>(offset, ref, decode(change.before()), decode(change.after()), isLast);
    } catch (Fault e) {
      throw log.gap(offset.sequence() - 1, "the element's class refuses the next change", e);
    }
  }

  private @Nullable T decode(@Nullable Encoded element) {
    return element == null ? null : table.reader.decode(session, element);
  }

  /** The next few elements in the order of their row keys, expired or not. */
  public List<SnapshotElement<T>> elementsAfter(@Nullable SnapshotElement<T> previous) {
    List<SnapshotElement<T>> elements = new ArrayList<>();
    long bytes = 0;
    try (Cursor row = session.txn.cursor(table.rows.tree)) {
      boolean on = previous == null ? row.first() : row.ceiling(Keys.after(previous.ref.rowKey()));
      for (; on && elements.size() < ELEMENTS_PER_CALL && bytes < BYTES_PER_CALL; on = row.next()) {
        byte[] rowKey = table.rows.rowKey(row);
        Frame frame = table.rows.open(session, row, rowKey);
        bytes += frame.length();
        Ref ref = new Ref(table.def.id(), frame.serial(), rowKey);
        elements.add(new SnapshotElement<>(ref, table.reader.decode(session, frame)));
      }
    }
    return elements;
  }
}
