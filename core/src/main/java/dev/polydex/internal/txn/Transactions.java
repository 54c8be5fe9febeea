package dev.polydex.internal.txn;

import static java.util.Objects.requireNonNull;

import dev.polydex.internal.fault.Fault;
import dev.polydex.internal.storage.Settings;
import dev.polydex.internal.storage.StackRoom;
import dev.polydex.internal.storage.StorageException;
import dev.polydex.internal.storage.Threads;
import dev.polydex.internal.storage.env.Environment;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The way into a store for every call. A call joins the block that its thread is in, or gets a
 * transaction of its own, on that same thread. Whatever the engine throws is translated on the way
 * out.
 */
public final class Transactions {
  public final StoreClock clock;
  public final WriteCounters counters = new WriteCounters();

  private final Environment environment;
  private final UnaryOperator<RuntimeException> translator;
  private final Callbacks callbacks;
  private final Notifier notifier;
  private final Admission admission;
  private final Sessions sessions;
  private final AsyncWrites asyncWrites;
  private final Scopes scopes;

  public Transactions(
      Environment environment,
      Settings settings,
      StoreClock clock,
      UnaryOperator<RuntimeException> translator) {
    String name = " " + environment.directory().getFileName();
    this.environment = environment;
    this.clock = clock;
    this.translator = translator;
    this.callbacks = new Callbacks("polydex-callback" + name);
    this.notifier = new Notifier(callbacks);
    this.admission = new Admission(environment, settings, notifier);
    this.sessions = new Sessions(environment, clock, admission, counters, notifier);
    this.asyncWrites = new AsyncWrites(name);
    this.scopes =
        new Scopes(this, sessions, admission, notifier, new ScopeWatch(environment.directory()));
  }

  /** The session of the block that this thread is in. */
  public @Nullable Session joined() {
    return sessions.joined();
  }

  /** Runs an operation that only reads. */
  public <R> R read(Work<R> work) {
    try {
      Session joined = sessions.joined();
      if (joined != null) {
        return joined.readable().with(Session.Permission.NONE, work);
      }
      Session session = sessions.beginRead();
      try {
        return work.run(session);
      } finally {
        session.end(false);
      }
    } catch (RuntimeException e) {
      throw translate(e);
    }
  }

  /** Runs an operation that writes. */
  public <R> R write(Work<R> work) {
    return translating(
        () -> {
          Session joined = sessions.joined();
          return joined != null
              ? joined.writable().savepoints.operate(work)
              : admission.asWriter(() -> commit(work));
        });
  }

  /** Runs a user's read block. What the block throws comes out as it is, checked or not. */
  public <R> R readBlock(Callable<R> block) {
    return read(
        session -> {
          Session outer = sessions.joined();
          try {
            sessions.join(session);
            return run(session, Session.Permission.READ, block);
          } finally {
            sessions.join(outer);
          }
        });
  }

  /** Runs a user's write block. What the block throws comes out as it is, checked or not. */
  public <R> R writeBlock(Callable<R> block) {
    Work<R> work = session -> run(session, Session.Permission.WRITE, block);
    Session joined = sessions.joined();
    return joined == null
        ? write(work)
        : translating(() -> joined.writable().savepoints.around(work));
  }

  /** Queues a user's write block. */
  public <R> CompletableFuture<R> writeAsync(Callable<R> block) {
    return translating(
        () -> {
          requireNoBlock("start an asynchronous write");
          admission.requireWritable();
          admission.admitWrite(null);
          return asyncWrites
              .submit(
                  started ->
                      sessions.transact(
                          session -> {
                            started.run();
                            return run(session, Session.Permission.WRITE, block);
                          }))
              .whenComplete(
                  (result, failure) -> {
                    notifier.deliverLater();
                    admission.writeEnded();
                  })
              .handleAsync(
                  (result, failure) -> {
                    if (failure == null) {
                      return result;
                    }
                    Throwable cause = requireNonNull(failure.getCause());
                    throw new CompletionException(
                        cause instanceof RuntimeException e ? translate(e) : cause);
                  },
                  callbacks);
        });
  }

  /**
   * Begins a block that the caller ends: a transaction, or inside one a savepoint or a read.
   *
   * @param patience how long to wait for the writer's turn, or null for as long as it takes
   */
  public Scope begin(boolean writes, @Nullable Duration patience) {
    return translating(() -> scopes.begin(writes, patience));
  }

  /**
   * Runs a task with all other writers kept out. It may read, and call {@link #commit}.
   *
   * @param purpose what the task does, for the message if this thread is in a block
   */
  public <R> R alone(String purpose, Supplier<R> task) {
    return translating(
        () -> {
          requireNoBlock(purpose);
          return admission.asWriter(() -> environment.exclusively(task));
        });
  }

  /**
   * Runs work in a transaction of its own, from within {@link #alone}, and waits for its commit.
   */
  public <R> R commit(Work<R> work) {
    return sessions.transact(work).get();
  }

  /** The number of the latest commit that reads see. */
  public long lastCommit() {
    return translating(environment::lastCommit);
  }

  /**
   * Waits until reads see a later commit than this one, and returns false instead at the deadline,
   * which is on the scale of {@link System#nanoTime}. It throws once the store has been closed.
   */
  public boolean awaitCommit(long seen, long deadline) throws InterruptedException {
    try {
      return environment.awaitCommit(seen, deadline);
    } catch (RuntimeException e) {
      throw translate(e);
    }
  }

  /** Runs engine code that needs no transaction, with its faults translated. */
  public <R> R translating(Supplier<R> work) {
    try {
      return work.get();
    } catch (RuntimeException e) {
      throw translate(e);
    }
  }

  /** Whether new calls are refused. */
  public boolean isClosed() {
    return admission.isClosed();
  }

  public void requireNoBlock(String purpose) {
    if (sessions.joined() != null) {
      throw Fault.refused("Cannot " + purpose + " inside a read or write block.");
    }
  }

  /** Refuses new calls, lets accepted writes and their listeners finish, and closes the files. */
  public void close() {
    requireNoBlock("close the store");
    if (environment.isInUseByCurrentThread()) {
      throw Fault.refused(
          "Cannot close the store from inside a function that one of its calls is running.");
    }
    StackRoom.requireForWrite();
    admission.close();
    asyncWrites.stop();
    callbacks.retire();
    try {
      environment.close();
    } finally {
      scopes.stop();
    }
  }

  private RuntimeException translate(RuntimeException e) {
    if (e instanceof Fault fault && fault.kind() == Fault.Kind.CONSTRAINT) {
      counters.refusals.incrementAndGet();
    }
    return translator.apply(
        e instanceof StorageException damage && damage.tree() != StorageException.NO_TREE
            ? sessions.latestCatalog().explain(damage)
            : e);
  }

  private static <R> R run(Session session, Session.Permission access, Callable<R> block) {
    return session.with(
        access,
        unused -> {
          try {
            return block.call();
          } catch (Exception e) {
            throw Threads.<RuntimeException>rethrow(e);
          }
        });
  }
}
