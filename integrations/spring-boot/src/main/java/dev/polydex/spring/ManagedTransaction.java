package dev.polydex.spring;

import dev.polydex.CommitUnknownException;
import dev.polydex.LockTimeoutException;
import dev.polydex.PolydexException;
import dev.polydex.Store;
import dev.polydex.Transaction;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.CannotCreateTransactionException;
import org.springframework.transaction.HeuristicCompletionException;
import org.springframework.transaction.SavepointManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.TransactionSystemException;
import org.springframework.transaction.TransactionTimedOutException;
import org.springframework.transaction.TransactionUsageException;
import org.springframework.transaction.support.SmartTransactionObject;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionSynchronizationUtils;

/**
 * A store's transaction with its savepoints, as Spring sees it. It is bound to its thread only
 * until it ends, so what runs after the commit can begin another.
 */
final class ManagedTransaction implements SavepointManager, SmartTransactionObject {
  /** The transaction itself, or a savepoint in it. */
  private static final class Level {
    final boolean rollbackOnlyBefore;
    Transaction transaction;

    Level(Transaction transaction, boolean rollbackOnlyBefore) {
      this.transaction = transaction;
      this.rollbackOnlyBefore = rollbackOnlyBefore;
    }
  }

  private static final String WAITING = "waiting for the writer";

  private final Store store;

  /** The outermost first. It is empty before the beginning and after the end. */
  private final List<Level> levels = new ArrayList<>();

  private boolean readOnly;
  private boolean rollbackOnly;
  private int timeoutSeconds;
  private long startNanos;
  private @Nullable HeuristicCompletionException unknownOutcome;

  private ManagedTransaction(Store store) {
    this.store = store;
  }

  static ManagedTransaction currentOrNew(Store store) {
    return TransactionSynchronizationManager.getResource(store) instanceof ManagedTransaction bound
        ? bound
        : new ManagedTransaction(store);
  }

  boolean isActive() {
    return !levels.isEmpty();
  }

  void begin(boolean readOnly, int timeoutSeconds) {
    this.readOnly = readOnly;
    this.timeoutSeconds = timeoutSeconds;
    this.startNanos = System.nanoTime();
    try {
      push();
    } catch (LockTimeoutException e) {
      requireInTime(WAITING);
      throw e;
    }
    try {
      TransactionSynchronizationManager.bindResource(store, this);
      requireInTime(WAITING);
    } catch (RuntimeException | Error e) {
      close();
      throw e;
    }
  }

  /**
   * Spring asks for a commit even if a synchronization has just made the transaction rollback-only,
   * and then reports a rollback.
   */
  void commit() {
    try {
      if (rollbackOnly) {
        return;
      }
      requireInTime("before its commit");
      // The store's listeners run within the commit, and may begin transactions of their own.
      unbind();
      commitFrom(0);
    } catch (CommitUnknownException e) {
      unknownOutcome =
          new HeuristicCompletionException(HeuristicCompletionException.STATE_UNKNOWN, e);
      throw unknownOutcome;
    } catch (PolydexException e) {
      throw new TransactionSystemException("The commit has failed. " + e.getMessage(), e);
    } finally {
      close();
    }
  }

  /** Throws after a commit whose outcome is unknown, so that Spring reports no rollback. */
  void rollBack() {
    if (unknownOutcome != null) {
      throw unknownOutcome;
    }
    close();
  }

  /** Rolls it back, unless it has ended. */
  void close() {
    if (isActive()) {
      unbind();
      try {
        levels.get(0).transaction.close();
      } catch (PolydexException e) {
        throw new TransactionSystemException("The rollback has failed. " + e.getMessage(), e);
      }
      levels.clear();
    }
  }

  void setRollbackOnly() {
    rollbackOnly = true;
  }

  @Override
  public boolean isRollbackOnly() {
    return rollbackOnly;
  }

  @Override
  public void flush() {
    if (TransactionSynchronizationManager.isSynchronizationActive()) {
      TransactionSynchronizationUtils.triggerFlush();
    }
  }

  @Override
  public Object createSavepoint() {
    if (!isActive()) {
      throw new TransactionUsageException("The transaction has ended, so it has no savepoints.");
    }
    try {
      return push();
    } catch (PolydexException e) {
      throw new CannotCreateTransactionException("Cannot set a savepoint. " + e.getMessage(), e);
    }
  }

  /** As in JDBC, the savepoint stays, and those after it are gone. */
  @Override
  public void rollbackToSavepoint(Object savepoint) {
    int depth = depthOf(savepoint);
    Level level = levels.get(depth);
    try {
      level.transaction.close();
      levels.subList(depth, levels.size()).clear();
      rollbackOnly = level.rollbackOnlyBefore;
      level.transaction = beginLevel();
      levels.add(level);
    } catch (PolydexException e) {
      rollbackOnly = true;
      throw new TransactionSystemException("Cannot roll back to a savepoint. " + e.getMessage(), e);
    }
  }

  @Override
  public void releaseSavepoint(Object savepoint) {
    try {
      commitFrom(depthOf(savepoint));
    } catch (PolydexException e) {
      rollbackOnly = true;
      throw new TransactionSystemException("Cannot release a savepoint. " + e.getMessage(), e);
    }
  }

  private Level push() {
    Level level = new Level(beginLevel(), rollbackOnly);
    levels.add(level);
    return level;
  }

  private Transaction beginLevel() {
    if (readOnly) {
      return store.beginReadOnly();
    }
    return timeoutSeconds == TransactionDefinition.TIMEOUT_DEFAULT
        ? store.begin()
        : store.begin(Duration.ofSeconds(timeoutSeconds));
  }

  private void commitFrom(int depth) {
    for (int last = levels.size() - 1; last >= depth; last--) {
      levels.get(last).transaction.commit();
      levels.remove(last);
    }
  }

  private int depthOf(Object savepoint) {
    int depth = savepoint instanceof Level level ? levels.lastIndexOf(level) : -1;
    if (depth < 0) {
      throw new TransactionUsageException(
          "The savepoint has been released or rolled back past, or is of another transaction.");
    }
    return depth;
  }

  private void unbind() {
    if (TransactionSynchronizationManager.getResource(store) == this) {
      TransactionSynchronizationManager.unbindResource(store);
    }
  }

  private void requireInTime(String moment) {
    long nanos = System.nanoTime() - startNanos;
    if (timeoutSeconds != TransactionDefinition.TIMEOUT_DEFAULT
        && nanos >= TimeUnit.SECONDS.toNanos(timeoutSeconds)) {
      throw new TransactionTimedOutException(
          "The transaction has a time-out of %d s, and took %d ms %s. It is rolled back."
              .formatted(timeoutSeconds, TimeUnit.NANOSECONDS.toMillis(nanos), moment));
    }
  }
}
