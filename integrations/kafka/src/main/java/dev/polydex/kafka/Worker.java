package dev.polydex.kafka;

import dev.polydex.FeedPosition;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.apache.kafka.common.InvalidRecordException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidTopicException;
import org.apache.kafka.common.errors.RecordBatchTooLargeException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.errors.UnsupportedVersionException;
import org.jspecify.annotations.Nullable;

/**
 * The thread of a publisher or a replica, and how far it has come. After trouble with Kafka it
 * connects again, with new clients and from what is stored. Any other failure stops it.
 */
final class Worker {
  static final Logger LOG = System.getLogger("dev.polydex.kafka");

  private static final long FIRST_PAUSE_MILLIS = 250;
  private static final long LONGEST_PAUSE_MILLIS = 5_000;

  /** One attempt, which owns its Kafka clients. */
  interface Connection extends AutoCloseable {
    /** Works until it fails or is interrupted. */
    void run() throws InterruptedException;

    @Override
    void close();
  }

  /** Makes an attempt. */
  interface Connector {
    Connection connect();
  }

  private final String title;
  private final ReentrantLock lock = new ReentrantLock();
  private final Condition changed = lock.newCondition();
  private @Nullable Thread thread;
  private boolean interruptible;
  private long pauseMillis = FIRST_PAUSE_MILLIS;

  private volatile boolean closed;
  private volatile @Nullable FeedPosition position;
  private volatile @Nullable ReplicationException failure;

  /** The title begins messages, as in "The replica of topic 'orders'". */
  Worker(String title) {
    this.title = title;
  }

  void start(String threadName, Connector connector) {
    thread = new Thread(() -> run(connector), threadName);
    thread.setDaemon(true);
    thread.start();
  }

  private void run(Connector connector) {
    while (!closed) {
      try (Connection connection = connector.connect()) {
        interruptibly(connection::run);
      } catch (Throwable e) {
        if (closed) {
          return;
        }
        if (!isTransient(e)) {
          fail(e);
          return;
        }
        String cause = e.getCause() == null ? e.toString() : e + " Caused by " + e.getCause();
        LOG.log(Level.WARNING, title + " will try again in " + pauseMillis + " ms. " + cause);
        pause();
      }
    }
  }

  private interface Interruptible {
    void run() throws InterruptedException;
  }

  /** An interrupt that came while the clients were closing would leave them open. */
  private void interruptibly(Interruptible work) throws InterruptedException {
    locked(() -> interruptible = true);
    try {
      requireOpen();
      work.run();
    } finally {
      locked(() -> interruptible = false);
      Thread.interrupted();
    }
  }

  private void pause() {
    try {
      interruptibly(() -> Thread.sleep(pauseMillis));
    } catch (InterruptedException closing) {
      // The caller looks at the flag.
    }
    pauseMillis = Math.min(2 * pauseMillis, LONGEST_PAUSE_MILLIS);
  }

  static boolean isTransient(Throwable failure) {
    for (Throwable e = failure; e != null; e = e.getCause()) {
      if (e instanceof AuthenticationException
          || e instanceof AuthorizationException
          || e instanceof InvalidRecordException
          || e instanceof InvalidTopicException
          || e instanceof RecordBatchTooLargeException
          || e instanceof RecordTooLargeException
          || e instanceof UnsupportedVersionException) {
        return false;
      }
    }
    return failure instanceof KafkaException;
  }

  private void fail(Throwable e) {
    ReplicationException stop =
        e instanceof ReplicationException own
            ? own
            : new ReplicationException(title + " has stopped. " + e, e);
    LOG.log(Level.ERROR, stop.getMessage(), stop);
    failure = stop;
    locked(changed::signalAll);
  }

  /** For the worker's own loops, in case something has swallowed the interrupt. */
  void requireOpen() throws InterruptedException {
    if (closed) {
      throw new InterruptedException();
    }
  }

  /** Notes that everything up to a position of the source has been dealt with. */
  void reached(FeedPosition reached) {
    pauseMillis = FIRST_PAUSE_MILLIS;
    position = reached;
    locked(changed::signalAll);
  }

  Optional<FeedPosition> position() {
    return Optional.ofNullable(position);
  }

  Optional<ReplicationException> failure() {
    return Optional.ofNullable(failure);
  }

  boolean isAwaited() {
    lock.lock();
    try {
      return lock.hasWaiters(changed);
    } finally {
      lock.unlock();
    }
  }

  boolean await(FeedPosition wanted, Duration timeout) throws InterruptedException {
    long nanos = TimeUnit.NANOSECONDS.convert(timeout);
    lock.lockInterruptibly();
    try {
      while (!covers(position, wanted)) {
        ReplicationException stop = failure;
        if (stop != null) {
          throw new ReplicationException(String.valueOf(stop.getMessage()), stop);
        }
        if (closed) {
          throw new ReplicationException(title + " is closed.");
        }
        if (nanos <= 0) {
          return false;
        }
        nanos = changed.awaitNanos(nanos);
      }
      return true;
    } finally {
      lock.unlock();
    }
  }

  private static boolean covers(@Nullable FeedPosition reached, FeedPosition wanted) {
    return reached != null
        && reached.table() == wanted.table()
        && (reached.sequence() > wanted.sequence() || reached.equals(wanted));
  }

  /** Stops the thread, and waits until it has ended, unless it is the caller. */
  void close() {
    Thread running = thread;
    if (running == null) {
      return;
    }
    locked(
        () -> {
          closed = true;
          changed.signalAll();
          if (interruptible) {
            running.interrupt();
          }
        });
    boolean interrupted = false;
    while (running.isAlive() && !running.equals(Thread.currentThread())) {
      try {
        running.join();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private void locked(Runnable action) {
    lock.lock();
    try {
      action.run();
    } finally {
      lock.unlock();
    }
  }
}
