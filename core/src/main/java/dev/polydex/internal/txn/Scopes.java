package dev.polydex.internal.txn;

import dev.polydex.internal.txn.Session.Permission;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Begins each {@link Scope}: a transaction, or inside one a savepoint or a read. */
final class Scopes {
  private final Transactions transactions;
  private final Sessions sessions;
  private final Admission admission;
  private final Notifier notifier;
  private final ScopeWatch watch;

  Scopes(
      Transactions transactions,
      Sessions sessions,
      Admission admission,
      Notifier notifier,
      ScopeWatch watch) {
    this.transactions = transactions;
    this.sessions = sessions;
    this.admission = admission;
    this.notifier = notifier;
    this.watch = watch;
  }

  Scope begin(boolean writes, @Nullable Duration patience) {
    Session joined = sessions.joined();
    if (joined == null) {
      return writes
          ? outermost(beginWrite(patience), Permission.WRITE)
          : outermost(sessions.beginRead(), Permission.READ);
    }
    return writes
        ? savepoint(joined.writable())
        : new Scope(transactions, joined.readable(), Permission.READ, keep -> {});
  }

  /** Ends the thread that looks for abandoned scopes, unless one is still open. */
  void stop() {
    watch.stopIfIdle();
  }

  private Scope savepoint(Session session) {
    Savepoints.RestorePoint savepoint = session.savepoints.begin();
    try {
      return new Scope(transactions, session, Permission.WRITE, savepoint::end);
    } catch (Throwable failure) {
      savepoint.end(false);
      throw failure;
    }
  }

  private Scope outermost(Session session, Permission access) {
    Scope scope;
    try {
      sessions.join(session);
      scope = new Scope(transactions, session, access, keep -> end(session, keep));
    } catch (Throwable failure) {
      end(session, false);
      throw failure;
    }
    return watch.watch(scope);
  }

  private Session beginWrite(@Nullable Duration patience) {
    long start = System.nanoTime();
    admission.admitWrite(patience);
    try {
      return sessions.beginWrite(
          patience == null || patience.isNegative()
              ? patience
              : patience.minusNanos(System.nanoTime() - start));
    } catch (Throwable failure) {
      admission.writeEnded();
      throw failure;
    }
  }

  private void end(Session session, boolean keep) {
    if (!session.txn.writable()) {
      sessions.join(null);
      session.end(false);
      return;
    }
    try {
      sessions.endWrite(session, keep).await();
    } finally {
      admission.writeEnded();
      if (keep) {
        notifier.deliver();
      }
    }
  }
}
