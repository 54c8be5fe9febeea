package dev.polydex;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.polydex.internal.catalog.IndexDef;
import dev.polydex.internal.catalog.TableDef;
import dev.polydex.internal.storage.TreeTransaction;
import dev.polydex.internal.storage.Usage;
import dev.polydex.internal.txn.Session;
import dev.polydex.internal.txn.WriteCounters;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Counts and sizes of a store at one moment. The sizes of the data file follow a commit once it has
 * been moved there, within about a second of the last write.
 *
 * <p>Jackson writes it as an object with every figure.
 */
public final class Stats {
  private final Usage usage;
  private final OfWrites writes;
  private final List<OfTable> tables;

  private Stats(Usage usage, OfWrites writes, List<OfTable> tables) {
    this.usage = usage;
    this.writes = writes;
    this.tables = tables;
  }

  static Stats of(Usage usage, WriteCounters counters, Session session) {
    return new Stats(
        usage,
        new OfWrites(counters),
        session.catalog().tables().stream().map(t -> new OfTable(session.txn, t)).toList());
  }

  /** {@return the size of the data file} */
  @JsonProperty
  public long fileBytes() {
    return usage.fileBytes();
  }

  /** {@return how much of the file later writes will use again} */
  @JsonProperty
  public long freeBytes() {
    return usage.freeBytes();
  }

  /**
   * {@return the number of transactions that have been committed since the file was made, by
   * creation, backup or compaction}
   */
  @JsonProperty
  public long commits() {
    return usage.commits();
  }

  /** {@return the size of the log's files} */
  @JsonProperty
  public long logBytes() {
    return usage.logBytes();
  }

  /** {@return an estimate of the heap that holds commits which are not in the data file yet} */
  @JsonProperty
  public long bufferBytes() {
    return usage.bufferBytes();
  }

  /**
   * {@return how often this process has flushed the log} Commits from many threads share a flush.
   */
  @JsonProperty
  public long flushes() {
    return usage.flushes();
  }

  /**
   * {@return the age of the oldest read that is running in this process} While it lasts, the file
   * grows with every write.
   */
  public Optional<Duration> oldestReader() {
    return usage.oldestReader();
  }

  /** {@return what this process has written since it opened the store} */
  @JsonProperty
  public OfWrites writes() {
    return writes;
  }

  /** {@return every stored table, in the order of their names} */
  @JsonProperty
  public List<OfTable> tables() {
    return tables;
  }

  @JsonProperty
  long oldestReaderMillis() {
    return oldestReader().orElse(Duration.ZERO).toMillis();
  }

  @Override
  public String toString() {
    return fileBytes() + " bytes, " + freeBytes() + " free, " + commits() + " commits, " + tables;
  }

  /** The write transactions of this process since it opened the store, the store's own included. */
  public static final class OfWrites {
    private final int waiting;
    private final long begun;
    private final long waitNanos;
    private final long committed;
    private final long commitNanos;
    private final long refusals;
    private final @Nullable String failure;

    OfWrites(WriteCounters counters) {
      this.waiting = counters.waiting.get();
      this.begun = counters.begun.get();
      this.waitNanos = counters.waitNanos.get();
      this.committed = counters.committed.get();
      this.commitNanos = counters.commitNanos.get();
      this.refusals = counters.refusals.get();
      this.failure = counters.failure();
    }

    /** {@return how many threads are waiting for the writer's turn now} */
    @JsonProperty
    public int waiting() {
      return waiting;
    }

    /** {@return how many transactions have had that turn} */
    @JsonProperty
    public long begun() {
      return begun;
    }

    /** {@return how long they waited for it, in all} */
    @JsonProperty
    public long waitNanos() {
      return waitNanos;
    }

    /** {@return how many of them committed a change} */
    @JsonProperty
    public long committed() {
      return committed;
    }

    /** {@return how long those took in all, from the end of their work until they were durable} */
    @JsonProperty
    public long commitNanos() {
      return commitNanos;
    }

    /**
     * {@return how many calls threw a {@link DuplicateKeyException} or a {@link
     * ConstraintException}}
     */
    @JsonProperty
    public long refusals() {
      return refusals;
    }

    /**
     * {@return why the store last failed to begin or commit a write, as with a full disk; empty if
     * it never has, or has committed a change since}
     */
    public Optional<String> failure() {
      return Optional.ofNullable(failure);
    }

    // Jackson 2 cannot write an Optional. The name is not in the annotation, since javac would warn
    // of that wherever Jackson is missing.
    @JsonProperty
    @Nullable String getFailure() {
      return failure;
    }

    @Override
    public String toString() {
      return begun + " begun, " + committed + " committed, " + waiting + " waiting";
    }
  }

  /** The figures of one table. */
  public static final class OfTable {
    private final String name;
    private final long elements;
    private final long bytes;
    private final List<OfIndex> indexes;

    OfTable(TreeTransaction txn, TableDef table) {
      this.name = table.name();
      this.elements = txn.size(table.rows());
      this.bytes = txn.bytes(table.rows()) + txn.bytes(table.handles());
      this.indexes = table.indexes().stream().map(i -> new OfIndex(txn, i, elements)).toList();
    }

    /** {@return the table's name} */
    @JsonProperty
    public String name() {
      return name;
    }

    /** {@return the number of its elements} */
    @JsonProperty
    public long elements() {
      return elements;
    }

    /** {@return the space that its elements take, without the indexes} */
    @JsonProperty
    public long bytes() {
      return bytes;
    }

    /** {@return its indexes, in the order of their declaration} */
    @JsonProperty
    public List<OfIndex> indexes() {
      return indexes;
    }

    @Override
    public String toString() {
      return name + ": " + elements + " elements, " + bytes + " bytes, " + indexes;
    }
  }

  /** The figures of one index. */
  public static final class OfIndex {
    private final String name;
    private final String kind;
    private final long entries;
    private final long bytes;

    OfIndex(TreeTransaction txn, IndexDef index, long elements) {
      this.name = index.name();
      this.kind = index.kind().label();
      this.entries = index.trees().isEmpty() ? elements : txn.size(index.trees().get(0));
      this.bytes = index.trees().stream().mapToLong(txn::bytes).sum();
    }

    /** {@return the index's name} */
    @JsonProperty
    public String name() {
      return name;
    }

    /** {@return its kind in words, such as "ordered unique"} */
    @JsonProperty
    public String kind() {
      return kind;
    }

    /** {@return the number of its entries} */
    @JsonProperty
    public long entries() {
      return entries;
    }

    /** {@return the space that it takes} A primary index takes none of its own. */
    @JsonProperty
    public long bytes() {
      return bytes;
    }

    @Override
    public String toString() {
      return name + " (" + kind + "): " + entries + " entries, " + bytes + " bytes";
    }
  }
}
