package dev.polydex;

import dev.polydex.internal.catalog.Ids;
import dev.polydex.internal.catalog.TableDef;
import dev.polydex.internal.engine.Engine;
import dev.polydex.internal.engine.TemporaryFolder;
import dev.polydex.internal.storage.Flush;
import dev.polydex.internal.storage.Usage;
import dev.polydex.internal.txn.Session;
import dev.polydex.internal.txn.Transactions;
import dev.polydex.internal.verify.Findings;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A folder of tables that change together, in transactions. It is the only thing to close.
 *
 * <p>A call outside a block is its own transaction, and is durable when it returns. Inside {@link
 * #read(Call) read} or {@link #write(Call) write}, every call on that thread to any table of this
 * store joins the block. There is one writer at a time and any number of readers, each on its own
 * snapshot; readers do not wait for the writer. Commits from many threads that arrive during a
 * flush share the next one.
 */
public final class Store implements AutoCloseable {
  /**
   * A block with a result.
   *
   * @param <R> the type of the result
   * @param <X> the checked exception that it may throw
   */
  @FunctionalInterface
  public interface Call<R extends @Nullable Object, X extends Exception> {
    /**
     * Runs the block.
     *
     * @return its result
     * @throws X to roll it back
     */
    R call() throws X;
  }

  /**
   * A block without a result.
   *
   * @param <X> the checked exception that it may throw
   */
  @FunctionalInterface
  public interface Block<X extends Exception> {
    /**
     * Runs the block.
     *
     * @throws X to roll it back
     */
    void run() throws X;
  }

  private final Engine engine;
  private final Transactions transactions;

  private final @Nullable TemporaryFolder temporary;

  private Store(
      Path folder,
      boolean readOnly,
      Durability durability,
      InstantSource clock,
      @Nullable TemporaryFolder temporary) {
    this.temporary = temporary;
    Arguments.notNull(clock, "clock");
    Arguments.notNull(folder, "folder");
    Flush flush = Arguments.notNull(durability, "durability").flush;
    this.engine =
        ExceptionTranslator.translating(
            () -> Engine.open(folder, readOnly, flush, clock, ExceptionTranslator::translate));
    this.transactions = engine.transactions;
  }

  /**
   * Opens a store with {@link Durability#FULL}, and creates it if the folder is missing or empty.
   * After a crash it reads the commits that are in the log alone. The cost does not depend on the
   * store's size. A store of an earlier format is upgraded in place, for good.
   *
   * @param folder a folder on a local disk, for this store alone
   * @return the open store
   * @throws PolydexException if the folder holds something else or a newer format, is open in this
   *     JVM, or has a writer in another process. The folder is then left untouched.
   * @throws CorruptionException if the data file is truncated, or the log is missing or damaged
   */
  public static Store open(Path folder) {
    return open(folder, Durability.FULL);
  }

  /**
   * Opens a store as {@link #open(Path)} does, with another durability.
   *
   * @param folder a folder on a local disk, for this store alone
   * @param durability what a commit must survive
   * @return the open store
   */
  public static Store open(Path folder, Durability durability) {
    return open(folder, durability, InstantSource.system());
  }

  /**
   * Opens a store as {@link #open(Path, Durability)} does, with another clock.
   *
   * @param folder a folder on a local disk, for this store alone
   * @param durability what a commit must survive
   * @param clock the time by which elements expire and become due; any thread may call it
   * @return the open store
   */
  public static Store open(Path folder, Durability durability, InstantSource clock) {
    return new Store(folder, false, durability, clock, null);
  }

  /**
   * Opens a store for reading, while another process may be writing to it. Each read sees that
   * writer's latest commit. A table may be opened with only some of its indexes.
   *
   * @param folder the folder of an existing store
   * @return the open store
   * @throws PolydexException if there is no store, or it is open in this JVM
   */
  public static Store openReadOnly(Path folder) {
    return openReadOnly(folder, InstantSource.system());
  }

  /**
   * Opens a store as {@link #openReadOnly(Path)} does, with another clock.
   *
   * @param folder the folder of an existing store
   * @param clock the time by which elements expire and become due; any thread may call it
   * @return the open store
   */
  public static Store openReadOnly(Path folder, InstantSource clock) {
    return new Store(folder, true, Durability.FULL, clock, null);
  }

  /**
   * Opens an empty store that is deleted when it is closed, for tests and scratch data. It lies in
   * {@code java.io.tmpdir}, with {@link Durability#NONE}. If it is never closed, its folder stays.
   *
   * @return the open store
   */
  public static Store temporary() {
    return temporary(InstantSource.system());
  }

  /**
   * Opens a store as {@link #temporary()} does, with another clock.
   *
   * @param clock the time by which elements expire and become due; any thread may call it
   * @return the open store
   */
  public static Store temporary(InstantSource clock) {
    return ExceptionTranslator.translating(
        () -> {
          TemporaryFolder folder = new TemporaryFolder();
          try {
            return new Store(folder.path, false, Durability.NONE, clock, folder);
          } catch (RuntimeException | Error e) {
            folder.delete();
            throw e;
          }
        });
  }

  /**
   * Gives a store's free space back to the file system. A store reuses that space by itself, so
   * this is only worth it after much has been removed for good. It needs room for a copy, and a
   * crash leaves either the old file or the new.
   *
   * @param folder the folder of a store that no process has open
   */
  public static void compact(Path folder) {
    ExceptionTranslator.translating(
        () -> {
          Engine.compact(Arguments.notNull(folder, "folder"));
          return true;
        });
  }

  /**
   * Opens a table that needs no more than a type and indexes. See {@link #table(TableDefinition)}.
   *
   * @param <T> the type of the elements
   * @param name the table's name
   * @param type a record, an ordinary class, a sealed type, or a plain value such as {@code String}
   * @param indexes all of its indexes
   * @return the table
   */
  @SafeVarargs
  @SuppressWarnings("varargs") // Passed on to a method that only reads it too.
  public final <T> Table<T> table(String name, Class<T> type, Index<T, ?>... indexes) {
    return table(TableDefinition.of(name, type).index(indexes));
  }

  /**
   * Opens a table, and creates it if there is none. A stored table is brought into line with the
   * definition in one transaction: indexes that are new or changed are built, and keyed indexes
   * that are no longer declared are dropped. Not for use inside a block.
   *
   * <p>Open a table once and keep it. While the store is open, another definition is refused.
   *
   * @param <T> the type of the elements
   * @param definition the table's type, indexes and constraints
   * @return the table
   * @throws SchemaException if a change could lose data and has not been declared
   * @throws DuplicateKeyException if a new unique index meets two elements with one key
   * @throws ConstraintException if an element violates a new constraint
   */
  public <T> Table<T> table(TableDefinition<T> definition) {
    Arguments.notNull(definition, "definition");
    return new Table<>(
        engine, engine.table(definition.spec, definition.progress), definition.progress);
  }

  /** {@return the names of all stored tables, open or not, in ascending order} */
  public List<String> tableNames() {
    return transactions.read(Session::catalog).tables().stream().map(TableDef::name).toList();
  }

  /**
   * Removes a table with its elements and indexes, unless a foreign key of another refers to it.
   * Listeners are not told. Not for use inside a block.
   *
   * @param name the table's name
   * @return whether there was such a table
   */
  public boolean dropTable(String name) {
    return engine.dropTable(Arguments.notNull(name, "name of the table"));
  }

  /**
   * Gives a table that is not open another name, at a cost that does not depend on its size. Its
   * handles, page tokens and orders stay good, and foreign keys to it follow: declare those with
   * the new name from now on. Not for use inside a block.
   *
   * @param from the table's name
   * @param to a name that no table has
   * @return whether there was such a table
   */
  public boolean renameTable(String from, String to) {
    return engine.renameTable(
        Arguments.notNull(from, "name of the table"), Arguments.name(to, "table"));
  }

  /**
   * Takes the next id of a sequence, which begins at 1. An id that has been committed is never
   * given again. It is a write: inside a block it shares the block's commit, and is given again if
   * that is rolled back.
   *
   * @param name the sequence's name, of 1 to 255 characters; it has nothing to do with any table's
   * @return the id
   */
  public long nextId(String name) {
    return nextId(name, 1);
  }

  /**
   * Takes the next id as {@link #nextId(String)} does, but skips those below a bound. That starts a
   * sequence above existing data.
   *
   * @param name the sequence's name
   * @param least the lowest id that will do
   * @return the id
   */
  public long nextId(String name, long least) {
    Arguments.name(name, "sequence");
    return transactions.write(session -> Ids.next(session.txn, name, least));
  }

  /**
   * Runs a block on one snapshot. It may not write. Keep it short: while it runs, the space that
   * writes set free cannot be used again.
   *
   * @param <R> the type of the result
   * @param <X> the checked exception that the block may throw
   * @param block what to run, on this thread
   * @return the block's result
   * @throws X as the block throws it
   */
  public <R extends @Nullable Object, X extends Exception> R read(Call<R, X> block) throws X {
    return transactions.readBlock(boxed(block)).value;
  }

  /**
   * Runs a block without a result as {@link #read(Call)} does.
   *
   * @param <X> the checked exception that the block may throw
   * @param block what to run, on this thread
   * @throws X as the block throws it
   */
  public <X extends Exception> void read(Block<X> block) throws X {
    transactions.readBlock(boxed(block));
  }

  /**
   * Runs a block exactly once, as one transaction. If it returns, its changes are committed and
   * durable; if it throws, they are rolled back. Inside another {@code write} it is a savepoint,
   * and inside a {@code read} it is refused.
   *
   * <p>It runs on the calling thread, a virtual one too, and may be of any size.
   *
   * @param <R> the type of the result
   * @param <X> the checked exception that the block may throw
   * @param block what to run
   * @return the block's result
   * @throws X as the block throws it
   * @throws CommitUnknownException if the commit may or may not have taken effect. After any other
   *     exception, it has not.
   */
  public <R extends @Nullable Object, X extends Exception> R write(Call<R, X> block) throws X {
    return transactions.writeBlock(boxed(block)).value;
  }

  /**
   * Runs a block without a result as {@link #write(Call)} does.
   *
   * @param <X> the checked exception that the block may throw
   * @param block what to run
   * @throws X as the block throws it
   */
  public <X extends Exception> void write(Block<X> block) throws X {
    transactions.writeBlock(boxed(block));
  }

  /**
   * Begins a write transaction that the caller ends, for frameworks and for code that cannot be a
   * block. Until then it is as if this thread were inside {@link #write(Call) write}, and other
   * writers wait. Inside another write transaction it is a savepoint, and inside a read it is
   * refused.
   *
   * @return the transaction, which rolls back if it is closed without a commit
   */
  public Transaction begin() {
    return new Transaction(transactions.begin(true, null));
  }

  /**
   * Begins a write transaction as {@link #begin()} does, but waits only so long for other writers.
   *
   * @param timeout the longest wait, which is none if it is not positive. It does not limit the
   *     transaction itself, or a wait for the disk when the buffer of recent commits is full.
   * @return the transaction
   * @throws LockTimeoutException if another writer still has its turn when the time is up
   */
  public Transaction begin(Duration timeout) {
    return new Transaction(transactions.begin(true, Arguments.notNull(timeout, "timeout")));
  }

  /**
   * Begins a read that the caller ends. Until then it is as if this thread were inside {@link
   * #read(Call) read}.
   *
   * @return the transaction, for which a commit is the same as closing it
   */
  public Transaction beginReadOnly() {
    return new Transaction(transactions.begin(false, null));
  }

  /**
   * Queues a write block, to share a flush with others. The blocks run in the order that they were
   * queued, on a thread of the store's, and one that throws fails alone. The call waits only while
   * the queue is full. Not for use inside a block.
   *
   * @param <R> the type of the result
   * @param block what to run; it must not wait for another write
   * @return a future that completes once the block's changes are durable, or with what it threw.
   *     Cancelling it does not stop the block.
   */
  public <R extends @Nullable Object> CompletableFuture<R> writeAsync(Call<R, ?> block) {
    return transactions.writeAsync(boxed(block)).thenApply(box -> box.value);
  }

  /**
   * Queues a block without a result as {@link #writeAsync(Call)} does.
   *
   * @param block what to run; it must not wait for another write
   * @return a future that completes once the block's changes are durable, or with what it threw
   */
  public CompletableFuture<Void> writeAsync(Block<?> block) {
    return transactions.writeAsync(boxed(block)).thenAccept(done -> {});
  }

  /**
   * Reads the whole store in one snapshot, and checks the structure of its file and every checksum,
   * count and foreign key. For the tables that are open it also checks each index against the
   * elements in both directions; for the others, that each index entry leads to an element.
   *
   * @return what was found
   */
  public Verification verify() {
    return verify(progress -> {});
  }

  /**
   * Checks the store as {@link #verify()} does, and reports how that is going.
   *
   * @param progress called now and then, on this thread
   * @return what was found
   */
  public Verification verify(Consumer<? super Progress> progress) {
    Findings findings = engine.verify(Progress.listener(progress));
    return new Verification(findings.elements(), findings.problems(), findings.unchecked());
  }

  /** {@return counts and sizes for the store and each of its tables} Not for use inside a block. */
  public Stats stats() {
    return transactions.translating(
        () -> {
          transactions.requireNoBlock("take statistics");
          Usage usage = engine.environment.usage();
          return transactions.read(session -> Stats.of(usage, transactions.counters, session));
        });
  }

  /**
   * Copies one snapshot to a new store, while writes go on. The copy has no free space in it, is
   * flushed, and appears whole or not at all. To restore it, open it read-only and back it up. Not
   * for use inside a block.
   *
   * @param folder a folder that is missing or empty
   */
  public void backup(Path folder) {
    transactions.translating(
        () -> {
          transactions.requireNoBlock("back up the store");
          engine.environment.backup(Arguments.notNull(folder, "folder"));
          return true;
        });
  }

  /**
   * Closes the store. New calls are refused, writes that were accepted are committed, and reads
   * that are running finish or get an exception. The log is moved into {@code data.mdb}, which is
   * then the whole store. Closing again does nothing.
   *
   * @throws PolydexException inside a block, or if another thread's block will not end. In the
   *     second case, call it again later.
   */
  @Override
  public void close() {
    transactions.translating(
        () -> {
          engine.close();
          if (temporary != null) {
            temporary.delete();
          }
          return true;
        });
  }

  /** Carries a result, which may be null, through code that has no nulls. */
  private static final class Box<R extends @Nullable Object> {
    final R value;

    Box(R value) {
      this.value = value;
    }
  }

  private static <R extends @Nullable Object> Callable<Box<R>> boxed(Call<R, ?> block) {
    Arguments.notNull(block, "block");
    return () -> new Box<>(block.call());
  }

  private static Callable<Boolean> boxed(Block<?> block) {
    Arguments.notNull(block, "block");
    return () -> {
      block.run();
      return true;
    };
  }
}
