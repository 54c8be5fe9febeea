package dev.polydex.internal.feed;

import dev.polydex.internal.bytes.Frame;
import dev.polydex.internal.catalog.FeedDef;
import dev.polydex.internal.catalog.TableDef;
import dev.polydex.internal.feed.StoredChange.Encoded;
import dev.polydex.internal.tree.EncodedRow;
import dev.polydex.internal.txn.DeferredWrites;
import dev.polydex.internal.txn.Session;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Gathers one transaction's changes to one table into batches, so that most cost only a copy. */
public final class FeedWriter implements DeferredWrites.Buffer {
  /** Large enough to spread the cost of an entry, and small enough to read for one change. */
  private static final int BATCH_BYTES = 15_000;

  private final Session session;
  private final FeedLog log;
  private final long transaction;
  private FeedBatch batch = new FeedBatch();

  private FeedWriter(Session session, TableDef table) {
    this.session = session;
    this.log = new FeedLog(session.txn, table);
    this.transaction = session.deferred.transactionId();
  }

  /** The session's writer for a table that has a feed. */
  public static FeedWriter of(Session session, TableDef table) {
    FeedDef feed = Objects.requireNonNull(table.feed());
    return session.deferred.of(feed.tree(), FeedWriter.class, () -> new FeedWriter(session, table));
  }

  /** Records an insertion, a change or a removal. */
  public void record(@Nullable EncodedRow before, @Nullable EncodedRow after) {
    EncodedRow latest = after != null ? after : Objects.requireNonNull(before);
    batch.add(new StoredChange(latest.serial(), latest.rowKey(), encoded(before), encoded(after)));
    if (batch.length() >= BATCH_BYTES) {
      flush();
    }
  }

  private static @Nullable Encoded encoded(@Nullable EncodedRow encodedRow) {
    if (encodedRow == null) {
      return null;
    }
    int header = Frame.headerLength(encodedRow.layout(), encodedRow.serial());
    return new Encoded(
        encodedRow.layout(), encodedRow.stored(), header, encodedRow.stored().length - header);
  }

  /** Records that an element has changed, and that what it was cannot be told. */
  public void recordUnreadable() {
    flush();
    log.restartAfter(log, FeedHead.Cause.UNREADABLE);
  }

  @Override
  public void flush() {
    if (batch.count() > 0) {
      log.append(batch, Offset.idAfterRollbacks(transaction, session.savepoints.undoneChanges()));
      batch = new FeedBatch();
    }
  }

  @Override
  public Runnable savepoint() {
    FeedBatch present = batch.view();
    return () -> batch = present;
  }
}
