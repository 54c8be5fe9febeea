package dev.polydex.internal.txn;

import dev.polydex.internal.fault.Fault;
import dev.polydex.internal.storage.Commit;
import dev.polydex.internal.storage.StorageException;
import dev.polydex.internal.storage.TreeTransaction;
import dev.polydex.internal.storage.env.Environment;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Counts and times the write transactions of an open store. No read passes through here. */
public final class WriteCounters {
  public final AtomicInteger waiting = new AtomicInteger();
  public final AtomicLong begun = new AtomicLong();
  public final AtomicLong waitNanos = new AtomicLong();
  public final AtomicLong committed = new AtomicLong();
  public final AtomicLong commitNanos = new AtomicLong();
  public final AtomicLong refusals = new AtomicLong();

  private volatile @Nullable String failure;

  /** Only the thread that has the writer's turn uses this. */
  private long changesAtBegin;

  /** Why storage last failed to begin or commit a write, if no change has been committed since. */
  public @Nullable String failure() {
    return failure;
  }

  /** Times the wait for the writer's turn, which has no limit if {@code patience} is null. */
  TreeTransaction begin(Environment environment, @Nullable Duration patience) {
    long start = System.nanoTime();
    waiting.incrementAndGet();
    try {
      TreeTransaction txn =
          patience == null ? environment.beginWrite() : environment.tryBeginWrite(patience);
      if (txn == null) {
        throw new Fault(
            Fault.Kind.LOCK_TIMEOUT,
            "Another writer of the store at %s has kept this one waiting until its time was up. Try again, or allow more time."
                .formatted(environment.directory()),
            null);
      }
      waitNanos.addAndGet(System.nanoTime() - start);
      begun.incrementAndGet();
      changesAtBegin = txn.changes();
      return txn;
    } catch (StorageException e) {
      throw failed(e);
    } finally {
      waiting.decrementAndGet();
    }
  }

  /** Ends a transaction, and times its commit from now until that has been awaited. */
  Commit commit(Session session, Notifier notifier) {
    TimedCommit timed;
    try {
      timed = new TimedCommit(session.txn.changes() != changesAtBegin);
    } catch (Throwable noMemory) {
      notifier.ending(session, false);
      throw noMemory;
    }
    try {
      timed.commit = notifier.ending(session, true);
      return timed;
    } catch (StorageException e) {
      throw failed(e);
    }
  }

  private StorageException failed(StorageException e) {
    failure = e.getMessage();
    return e;
  }

  /** Made before the transaction ends, since a commit that has begun must be awaited. */
  private final class TimedCommit implements Commit {
    private final long start = System.nanoTime();
    private final boolean changes;
    private Commit commit = Commit.DONE;

    TimedCommit(boolean changes) {
      this.changes = changes;
    }

    @Override
    public void await() {
      try {
        commit.await();
      } catch (StorageException e) {
        throw failed(e);
      }
      if (changes) {
        commitNanos.addAndGet(System.nanoTime() - start);
        committed.incrementAndGet();
        if (failure != null) {
          failure = null;
        }
      }
    }
  }
}
