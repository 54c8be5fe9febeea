package dev.polydex.internal.txn;

import dev.polydex.internal.fault.Fault;
import dev.polydex.internal.storage.Settings;
import dev.polydex.internal.storage.StackRoom;
import dev.polydex.internal.storage.Threads;
import dev.polydex.internal.storage.env.Environment;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Lets calls in until the store closes, and counts the writes that closing has to wait for. */
final class Admission {
  private final Environment environment;
  private final Settings settings;
  private final Notifier notifier;
  private final AtomicInteger writes = new AtomicInteger();
  private volatile boolean closed;

  Admission(Environment environment, Settings settings, Notifier notifier) {
    this.environment = environment;
    this.settings = settings;
    this.notifier = notifier;
  }

  void admitRead() {
    StackRoom.requireForRead();
    // Closing waits for the listeners, so they may go on reading.
    if (closed && !notifier.isDeliveringHere()) {
      requireOpen();
    }
  }

  /**
   * Comes before a thread takes, or waits for, the writer's turn. {@link #writeEnded} follows.
   *
   * @param patience the longest that listeners who are far behind may hold it up, if it has a limit
   */
  void admitWrite(@Nullable Duration patience) {
    StackRoom.requireForWrite();
    if (environment.isLockedByCurrentThread()) {
      throw Session.calledBack();
    }
    notifier.throttle(patience);
    writes.incrementAndGet();
    if (closed) {
      writes.decrementAndGet();
      requireOpen();
    }
  }

  void writeEnded() {
    writes.decrementAndGet();
  }

  /** Runs a task that takes the writer's turn, and then tells the listeners. */
  <R> R asWriter(Supplier<R> task) {
    admitWrite(null);
    try {
      return task.get();
    } finally {
      writeEnded();
      notifier.deliver();
    }
  }

  void requireWritable() {
    if (settings.readOnly()) {
      throw Fault.refused("The store at " + environment.directory() + " is open read-only.");
    }
  }

  boolean isClosed() {
    return closed;
  }

  /** Refuses new calls, and waits for the writes that were let in and for their listeners. */
  void close() {
    closed = true;
    long deadline = settings.deadline();
    if (!Threads.await(() -> writes.get() == 0, deadline)) {
      throw Fault.refused(
          "The store at %s is still writing after %d ms. It takes no new calls; close it again when those writes have ended."
              .formatted(environment.directory(), settings.patience().toMillis()));
    }
    Threads.await(() -> !notifier.isBusyElsewhere(), deadline);
  }

  /** Closing waits for the writer, whose task may take several transactions. */
  private void requireOpen() {
    if (closed && !environment.isLockedByCurrentThread()) {
      throw Fault.refused("The store at " + environment.directory() + " is closed.");
    }
  }
}
