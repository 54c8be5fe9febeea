package dev.polydex.internal.txn;

import static java.util.Objects.requireNonNull;

import dev.polydex.internal.storage.Commit;
import dev.polydex.internal.storage.Threads;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Tells listeners of commits, one at a time and in order. A thread that has committed delivers what
 * is waiting, unless another is already doing so; no lock is held meanwhile, so a listener is free
 * to write.
 */
final class Notifier {
  private static final Duration LONGEST_THROTTLE = Duration.ofSeconds(1);
  private static final int BACKLOG = 4096;

  /** One transaction's changes, which can be told of once its commit is settled. */
  private static final class Notice implements Commit {
    final List<Delta> made;
    Commit commit = Commit.DONE;

    /** Null until the commit is settled, and none if it has failed. */
    volatile @Nullable List<Delta> deltas;

    Notice(List<Delta> made) {
      this.made = made;
    }

    @Override
    public void await() {
      List<Delta> committed = List.of();
      try {
        commit.await();
        committed = made;
      } finally {
        deltas = committed;
      }
    }
  }

  private final Queue<Notice> waiting = new LinkedBlockingQueue<>();
  private final ReentrantLock delivering = new ReentrantLock();
  private final Executor background;

  /** How many commits the delivering thread has yet to tell of, its listeners' own included. */
  private int remaining;

  Notifier(Executor background) {
    this.background = background;
  }

  /**
   * Ends a write transaction. Its changes take their place in the queue while it is still the
   * writer.
   */
  Commit ending(Session session, boolean keep) {
    Notice notice;
    try {
      notice = keep ? enqueue(session.deltas.take()) : null;
    } catch (Throwable failure) {
      session.end(false);
      throw failure;
    }
    if (notice == null) {
      return session.end(keep);
    }
    try {
      notice.commit = session.end(true);
      return notice;
    } catch (Throwable failure) {
      notice.deltas = List.of();
      throw failure;
    }
  }

  private @Nullable Notice enqueue(List<Delta> deltas) {
    if (deltas.isEmpty()) {
      return null;
    }
    Notice notice = new Notice(deltas);
    waiting.add(notice);
    if (isDeliveringHere()) {
      remaining++;
    }
    return notice;
  }

  boolean isDeliveringHere() {
    return delivering.isHeldByCurrentThread();
  }

  /** Whether another thread is telling of a commit, or has yet to. */
  boolean isBusyElsewhere() {
    return !isDeliveringHere() && (!waiting.isEmpty() || delivering.isLocked());
  }

  /** Commits that others make meanwhile are handed on, or a writer might never get to return. */
  void deliver() {
    if (!isReady() || isDeliveringHere() || !delivering.tryLock()) {
      return;
    }
    try {
      for (remaining = waiting.size(); remaining > 0 && isReady(); remaining--) {
        requireNonNull(waiting.remove().deltas).stream()
            .collect(
                Collectors.groupingBy(Delta::audience, LinkedHashMap::new, Collectors.toList()))
            .forEach(Delta.Audience::publish);
      }
    } finally {
      delivering.unlock();
      deliverLater();
    }
  }

  /** Leaves what is waiting to a thread of the store's. */
  void deliverLater() {
    if (isReady()) {
      background.execute(this::deliver);
    }
  }

  private boolean isReady() {
    Notice first = waiting.isEmpty() ? null : waiting.peek();
    return first != null && first.deltas != null;
  }

  /**
   * Holds a writer back while listeners are far behind. The wait is bounded, because a listener may
   * be waiting for this very writer.
   */
  void throttle(@Nullable Duration patience) {
    if (isFarBehind()) {
      Duration longest =
          patience != null && patience.compareTo(LONGEST_THROTTLE) < 0
              ? patience
              : LONGEST_THROTTLE;
      Threads.await(() -> !isFarBehind(), Threads.deadline(longest));
    }
  }

  private boolean isFarBehind() {
    return waiting.size() > BACKLOG && !isDeliveringHere();
  }
}
