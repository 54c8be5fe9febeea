package dev.polydex.internal.txn;

import dev.polydex.internal.catalog.Catalog;
import dev.polydex.internal.storage.Commit;
import dev.polydex.internal.storage.TreeTransaction;
import dev.polydex.internal.storage.env.Environment;
import java.time.Duration;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Begins and ends sessions, and knows the one that each thread's calls join. */
final class Sessions {
  private final Environment environment;
  private final StoreClock clock;
  private final Admission admission;
  private final WriteCounters counters;
  private final Notifier notifier;

  @SuppressWarnings("ThreadLocalUsage") // One for each store, and emptied when a block ends.
  private final ThreadLocal<@Nullable Session> joined = new ThreadLocal<>();

  /** The last catalog that anyone parsed, so that the others need not. */
  private volatile Catalog latest = Catalog.EMPTY;

  Sessions(
      Environment environment,
      StoreClock clock,
      Admission admission,
      WriteCounters counters,
      Notifier notifier) {
    this.environment = environment;
    this.clock = clock;
    this.admission = admission;
    this.counters = counters;
    this.notifier = notifier;
  }

  @Nullable Session joined() {
    return joined.get();
  }

  void join(@Nullable Session session) {
    joined.set(session);
  }

  Catalog latestCatalog() {
    return latest;
  }

  /** Begins a read, which no call joins unless the caller says so. */
  Session beginRead() {
    admission.admitRead();
    TreeTransaction txn = environment.beginRead();
    try {
      Session session = Session.of(txn, environment, clock);
      if (session.snapshot != txn.id()) {
        session.catalog = catalogOf(txn, latest);
        session.snapshot = txn.id();
      }
      return session;
    } catch (Throwable failure) {
      txn.rollback();
      throw failure;
    }
  }

  /**
   * Begins a write that has been admitted, and makes it this thread's.
   *
   * @param patience how long to wait for the writer's turn, or null for as long as it takes
   */
  Session beginWrite(@Nullable Duration patience) {
    admission.requireWritable();
    TreeTransaction txn = counters.begin(environment, patience);
    try {
      Session session = Session.of(txn, environment, clock);
      session.catalog = catalogOf(txn, session.catalog);
      session.savepoints.ownsLevel = true;
      joined.set(session);
      return session;
    } catch (Throwable failure) {
      txn.rollback();
      throw failure;
    }
  }

  Commit endWrite(Session session, boolean keep) {
    joined.set(null);
    return keep ? counters.commit(session, notifier) : notifier.ending(session, false);
  }

  /** Runs work in a write of its own. The result waits for the log, and throws what it threw. */
  <R> Supplier<R> transact(Work<R> work) {
    Outcome<R> outcome = new Outcome<>();
    Session session = beginWrite(null);
    outcome.run(work, session);
    outcome.commit = endWrite(session, outcome.hasResult());
    return outcome;
  }

  private Catalog catalogOf(TreeTransaction txn, Catalog known) {
    Catalog catalog = Catalog.read(txn, known);
    if (catalog != latest) {
      latest = catalog;
    }
    return catalog;
  }
}
