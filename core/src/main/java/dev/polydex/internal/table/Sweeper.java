package dev.polydex.internal.table;

import dev.polydex.internal.bytes.Keys;
import dev.polydex.internal.bytes.Span;
import dev.polydex.internal.message.Text;
import dev.polydex.internal.storage.Cursor;
import dev.polydex.internal.storage.StorageException;
import dev.polydex.internal.storage.Threads;
import dev.polydex.internal.tree.KeyedOrder;
import dev.polydex.internal.txn.Alarm;
import dev.polydex.internal.txn.Session;
import java.time.Instant;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Removes a table's expired elements, in short transactions.
 *
 * <p>Between passes there is only an {@link Alarm}, set for the earliest end that is known. Writers
 * report each end while they hold the writer's lock, and a pass looks for the next under that lock,
 * so none is missed. A pass has a thread of its own.
 */
public final class Sweeper<T> {
  /** Removes one expired element through the table's write path. */
  @FunctionalInterface
  public interface Remover<T> {
    /** Removes the element that an order has under a key. */
    void remove(Session session, BoundTable<T> table, KeyedOrder order, byte[] key, byte[] rowKey);
  }

  private static final System.Logger LOG = System.getLogger("dev.polydex");

  /** How long a transaction goes on removing, and how long other writers then have the store. */
  private static final long BATCH_NANOS = TimeUnit.MILLISECONDS.toNanos(4);

  private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

  /** The least time between passes, so that elements which end close together share a commit. */
  private static final long REST_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

  private static final long REST_AFTER_FAILURE_NANOS = TimeUnit.SECONDS.toNanos(10);

  /** Removals that are refused again and again may take one part in this many of the time. */
  private static final int REST_PER_REFUSAL = 10;

  private final OpenTable<T> open;
  private final Remover<T> remover;
  private final Alarm alarm = new Alarm(this::ring);

  /** When the next pass is wanted; null for never. Written under this object's monitor. */
  private volatile @Nullable Instant due;

  /** Whether the last pass has left an element that it could not remove. */
  private volatile boolean refused;

  private volatile boolean stopped;
  private @Nullable Thread thread;
  private long restUntil = System.nanoTime();

  // Those of the running pass.
  private long refusalNanos;
  private boolean warned;

  Sweeper(OpenTable<T> open, Remover<T> remover) {
    this.open = open;
    this.remover = remover;
  }

  /** Takes note of elements that did not come through an editor, or that may now be removable. */
  public void review(Session session, BoundTable<T> table) {
    if (table.expiry != null) {
      expect(TimeKeys.first(session.txn, table.expiry.index.order));
    }
  }

  /** Takes note that an element will end. */
  public void expect(@Nullable Instant end) {
    if (end != null && isEarlier(end)) {
      synchronized (this) {
        if (!stopped && isEarlier(end)) {
          alarm.set(0);
          due = end;
        }
      }
    }
  }

  private boolean isEarlier(Instant end) {
    Instant known = due;
    return known == null || end.isBefore(known);
  }

  /** Takes note that a reference may have gone, which may have kept an expired element. */
  public void retry() {
    if (refused) {
      expect(Instant.MIN);
    }
  }

  /** Ends the sweeping for good. */
  public synchronized void cancel() {
    stopped = true;
    alarm.cancel();
  }

  /** Waits for a pass that has been cancelled; briefly, since it may be running a listener. */
  public void awaitPass() {
    Thread running;
    synchronized (this) {
      running = thread;
    }
    if (running != null && !running.equals(Thread.currentThread())) {
      try {
        running.join(TimeUnit.NANOSECONDS.toMillis(REST_NANOS));
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private synchronized void ring() {
    Instant wanted = due;
    if (stopped || thread != null || wanted == null) {
      return;
    }
    // In case the clock throws, or there is no thread to be had.
    alarm.set(REST_AFTER_FAILURE_NANOS);
    long wait = Math.max(open.transactions.clock.nanosUntil(wanted), restUntil - System.nanoTime());
    if (wait > 0) {
      alarm.set(wait);
      return;
    }
    // Before the pass can begin, so that no writer counts on it for an element that it will miss.
    due = null;
    try {
      Thread pass = Threads.daemons("polydex-expiry " + open.name).newThread(this::pass);
      pass.start();
      thread = pass;
    } finally {
      due = thread == null ? wanted : null;
    }
  }

  private void pass() {
    long rest = REST_AFTER_FAILURE_NANOS;
    try {
      warned = refused;
      refused = false;
      refusalNanos = 0;
      for (Optional<byte[]> next = Optional.of(Keys.START); next.isPresent() && !stopped; ) {
        byte[] from = next.get();
        next = open.transactions.write(session -> removeSome(session, from));
        LockSupport.parkNanos(PAUSE_NANOS);
      }
      rest = Math.max(REST_NANOS, REST_PER_REFUSAL * refusalNanos);
    } catch (RuntimeException | Error e) {
      if (!stopped && !open.transactions.isClosed()) {
        expect(Instant.MIN);
        warn("Could not remove the expired elements of table " + Text.quote(open.name) + ".", e);
      }
    } finally {
      synchronized (this) {
        thread = null;
        restUntil = System.nanoTime() + rest;
        if (!stopped) {
          alarm.set(0);
        }
      }
    }
  }

  /** Removes expired elements from a boundary on, and gives the boundary at which to go on. */
  private Optional<byte[]> removeSome(Session session, byte[] from) {
    BoundTable<T> table = open.in(session);
    Expiry<T> expiry = Objects.requireNonNull(table.expiry);
    KeyedOrder order = expiry.index.keyed();
    Span rest = expiry.entries(session).above(from);
    long deadline = System.nanoTime() + BATCH_NANOS;
    do {
      byte[] key;
      byte[] rowKey;
      try (Cursor entry = session.txn.cursor(order.tree)) {
        if (!rest.enter(entry, false)) {
          expect(TimeKeys.firstAfter(session.txn, order, session.now()));
          return Optional.empty();
        }
        key = order.key(entry);
        rowKey = order.rowKey(entry);
        rest = rest.above(Keys.after(entry.key().toArray()));
      }
      remove(session, table, order, key, rowKey);
    } while (System.nanoTime() - deadline < 0);
    return Optional.of(rest.from());
  }

  private void remove(
      Session session, BoundTable<T> table, KeyedOrder order, byte[] key, byte[] rowKey) {
    long start = System.nanoTime();
    try {
      session.savepoints.around(
          unused -> {
            remover.remove(session, table, order, key, rowKey);
            return true;
          });
    } catch (StorageException e) {
      throw e;
    } catch (RuntimeException | StackOverflowError e) {
      refused = true;
      refusalNanos += System.nanoTime() - start;
      if (!warned) {
        warned = true;
        warn(
            "An expired element of table "
                + Text.quote(open.name)
                + " stays stored, though no read returns it.",
            e);
      }
    }
  }

  private static void warn(String message, Throwable cause) {
    LOG.log(System.Logger.Level.WARNING, message, cause);
  }
}
