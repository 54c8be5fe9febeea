package dev.polydex.internal.txn;

import dev.polydex.internal.bytes.Frame;
import dev.polydex.internal.bytes.MinMaxKeys;
import dev.polydex.internal.catalog.Catalog;
import dev.polydex.internal.codec.Decoder;
import dev.polydex.internal.codec.Encoder;
import dev.polydex.internal.fault.Fault;
import dev.polydex.internal.key.encoding.KeyWriter;
import dev.polydex.internal.spill.Spool;
import dev.polydex.internal.storage.Commit;
import dev.polydex.internal.storage.Slice;
import dev.polydex.internal.storage.TreeTransaction;
import dev.polydex.internal.storage.env.Environment;
import java.nio.file.Path;
import java.time.Instant;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A storage transaction as the engine passes it around: with its catalog, its time and its scratch
 * memory, and with what the running code may do. Sessions are pooled with their transactions.
 */
public final class Session {
  /** What a call that joins this session may do. */
  enum Permission {
    /** A user's write block is running. */
    WRITE,
    /** A read block is running, or a user's function in the midst of an operation. */
    READ,
    /** The engine is running, and may hold the scratch memory and pointers into pages. */
    NONE
  }

  public final TreeTransaction txn;
  public final KeyWriter keys = new KeyWriter();
  public final Decoder decoder = new Decoder();

  /** For the writer: the labels of arranged indexes that removed elements have had. */
  public final MinMaxKeys vacated = new MinMaxKeys();

  /** For the writer: what it has yet to put into its trees. */
  public final DeferredWrites deferred;

  public final Deltas deltas = new Deltas();
  public final Savepoints savepoints;

  private final Frame frame = new Frame();
  private final Path spillDirectory;
  private final StoreClock clock;
  private @Nullable Instant now;
  private @Nullable Encoder encoder;

  Catalog catalog = Catalog.EMPTY;
  long snapshot = -1;
  Permission access = Permission.NONE;

  /** The innermost scope that is open. */
  @Nullable Scope scope;

  /** How many blocks, operations and functions are running inside each other. */
  int depth;

  private Session(TreeTransaction txn, Path spillDirectory, StoreClock clock) {
    this.clock = clock;
    this.txn = txn;
    this.deferred = new DeferredWrites(txn);
    this.savepoints = new Savepoints(this, txn);
    this.spillDirectory = spillDirectory;
  }

  /** The session for a transaction that has just begun. */
  static Session of(TreeTransaction txn, Environment environment, StoreClock clock) {
    if (txn.attachment() instanceof Session session) {
      session.now = null;
      return session;
    }
    Session session = new Session(txn, environment.scratchDirectory(), clock);
    txn.attach(session);
    return session;
  }

  public Catalog catalog() {
    return catalog;
  }

  /** Changes the catalog. Only for a transaction that has no savepoints. */
  public void store(Catalog changed) {
    changed.write(txn);
    catalog = changed;
  }

  /** The time of this transaction. The clock is read once, when that is first needed. */
  public Instant now() {
    if (now == null) {
      now = clock.now();
    }
    return now;
  }

  /**
   * The element that fills {@code value} from {@code offset} on, or null if it fails its checksum.
   * A session has one frame, so the result is good only until it reads another element.
   */
  public @Nullable Frame open(Slice value, int offset, byte[] rowKey, int keyLength) {
    return frame.open(value, offset, rowKey, keyLength) ? frame : null;
  }

  public Encoder encoder() {
    if (encoder == null) {
      encoder = new Encoder();
    }
    return encoder;
  }

  public Path spillDirectory() {
    return spillDirectory;
  }

  /** A spool that leaves room for the few others that an operation may have at once. */
  public Spool spool() {
    return new Spool(spillDirectory, 2);
  }

  /** Whether the user's code that is running now may write. */
  public boolean acceptsWrites() {
    return access == Permission.WRITE;
  }

  /** This session, for a call that joins it to read. */
  Session readable() {
    if (access == Permission.NONE) {
      throw calledBack();
    }
    return this;
  }

  /** This session, for a call that joins it to write. */
  Session writable() {
    if (!readable().acceptsWrites()) {
      throw Fault.refused(
          "Cannot write inside a read block or a read-only transaction, or from a function that was passed to an operation such as modify or filter. Use a transaction that can write, such as store.write, and write before or after such an operation.");
    }
    return this;
  }

  static Fault calledBack() {
    return Fault.refused(
        "A key function, check, codec or constructor called the store. These must depend on the element alone.");
  }

  /** Runs a user's function in the midst of an operation. It may read the store, but not write. */
  public <R> R callback(Supplier<R> function) {
    return with(Permission.READ, session -> function.get());
  }

  /** A {@link #callback(Supplier)} that takes a value and gives none. */
  public <A> void callback(Consumer<? super A> function, A argument) {
    callback(
        () -> {
          function.accept(argument);
          return true;
        });
  }

  /** Runs engine code from within a {@link #callback}. */
  public <R> R resume(Work<R> work) {
    return with(Permission.NONE, work);
  }

  <R> R with(Permission granted, Work<R> work) {
    Permission outer = access;
    Scope outerScope = scope;
    access = granted;
    depth++;
    try {
      R result = work.run(this);
      if (scope != outerScope) {
        throw Fault.refused(
            "A block or a function has begun a transaction and left it open. Begin it in a try-with-resources statement.");
      }
      return result;
    } finally {
      depth--;
      while (scope != null && scope != outerScope) {
        scope.rollBack();
      }
      access = outer;
    }
  }

  /** Ends the transaction, after which another thread may have this session. */
  Commit end(boolean keep) {
    deltas.truncate(0);
    deferred.end(keep);
    frame.release();
    return txn.end(keep);
  }
}
