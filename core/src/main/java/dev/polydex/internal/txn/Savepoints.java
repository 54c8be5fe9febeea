package dev.polydex.internal.txn;

import dev.polydex.internal.storage.StackRoom;
import dev.polydex.internal.storage.TreeTransaction;

/**
 * Keeps each operation of a write transaction atomic. A rollback to a savepoint also takes back
 * what the session holds beside the trees: its deferred writes and its announced changes.
 */
public final class Savepoints {
  private final Session session;
  private final TreeTransaction txn;

  /** Whether a failure of the running operation rolls back the whole of the current level. */
  boolean ownsLevel;

  /** How much of {@code txn.changes()} has been undone by rollbacks to savepoints. */
  private long undone;

  Savepoints(Session session, TreeTransaction txn) {
    this.session = session;
    this.txn = txn;
  }

  /** Runs an operation that may fail after it has begun to write, as all or nothing. */
  public <R> R atomically(Work<R> work) {
    return ownsLevel ? work.run(session) : around(work);
  }

  /** Runs work whose changes are undone if it throws. */
  public <R> R around(Work<R> work) {
    RestorePoint point = begin();
    R result;
    try {
      result = work.run(session);
    } catch (Throwable failure) {
      point.end(false);
      throw failure;
    }
    point.end(true);
    return result;
  }

  RestorePoint begin() {
    StackRoom.requireForWrite();
    RestorePoint point = new RestorePoint();
    txn.savepoint();
    ownsLevel = true;
    return point;
  }

  /** Runs one operation of a user's block, which may catch its failure and go on. */
  <R> R operate(Work<R> work) {
    long changesBefore = lastingChanges();
    ownsLevel = false;
    try {
      return session.with(Session.Permission.NONE, work);
    } catch (Throwable failure) {
      if (lastingChanges() != changesBefore) {
        txn.fail(failure);
      }
      throw failure;
    }
  }

  /** A number that rises with each rollback to a savepoint that undoes a change. */
  public long undoneChanges() {
    return undone;
  }

  private long lastingChanges() {
    return txn.changes() - undone;
  }

  /** What the session has to go back to if a level of its transaction is rolled back. */
  final class RestorePoint {
    private final long changesBefore = lastingChanges();
    private final int deltasBefore = session.deltas.size();
    private final Runnable restoreDeferred = session.deferred.savepoint();
    private final boolean outerOwnsLevel = ownsLevel;

    void end(boolean keep) {
      boolean kept = false;
      try {
        txn.end(keep);
        kept = keep;
      } finally {
        ownsLevel = outerOwnsLevel;
        if (!kept) {
          undone = txn.changes() - changesBefore;
          session.deltas.truncate(deltasBefore);
          restoreDeferred.run();
        }
      }
    }
  }
}
