package dev.polydex.internal.feed;

import dev.polydex.internal.bytes.Keys;
import dev.polydex.internal.bytes.Packer;
import dev.polydex.internal.bytes.Span;
import dev.polydex.internal.bytes.Unpacker;
import dev.polydex.internal.catalog.FeedDef;
import dev.polydex.internal.catalog.TableDef;
import dev.polydex.internal.fault.Fault;
import dev.polydex.internal.feed.FeedHead.Cause;
import dev.polydex.internal.message.Text;
import dev.polydex.internal.storage.Cursor;
import dev.polydex.internal.storage.Slice;
import dev.polydex.internal.storage.TreeTransaction;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The tree of one feed, in one transaction.
 *
 * <pre>
 * 00                       the head
 * 01, name                 the name again, and that consumer's offset
 * 02, first sequence (8)   a batch
 * </pre>
 */
public final class FeedLog {
  private static final byte[] HEAD = {0};
  private static final byte[] CONSUMERS = {1};
  private static final byte[] BATCHES = {2};

  private final TreeTransaction txn;
  private final String table;
  private final int tree;
  private final long retention;

  /** The feed of a table, which must have one. */
  public FeedLog(TreeTransaction txn, TableDef table) {
    FeedDef feed = table.feed();
    if (feed == null) {
      throw Fault.refused(
          "Table "
              + Text.quote(table.name())
              + " has no feed. Add .feed(n) to its definition, to keep its latest n changes.");
    }
    this.txn = txn;
    this.table = table.name();
    this.tree = feed.tree();
    this.retention = feed.retention();
  }

  public FeedHead head() {
    Slice stored = txn.get(tree, HEAD);
    if (stored == null) {
      return FeedHead.EMPTY;
    }
    Unpacker in = Unpacker.ofSealed(stored.toArray(), this::damaged);
    return new FeedHead(Offset.unpack(in), Offset.unpack(in), in.constant(Cause.class));
  }

  private void store(FeedHead head) {
    Packer out = head.last().pack(head.floor().pack(new Packer()));
    txn.put(tree, HEAD, out.text(head.cause().name()).sealed());
  }

  /** Adds a batch at the end, and drops those that the retention no longer needs. */
  void append(FeedBatch batch, long transaction) {
    FeedHead head = head();
    long first = head.last().sequence() + 1;
    txn.put(tree, keyOf(first), batch.seal(first, transaction));
    trim(
        new FeedHead(
            head.floor(), new Offset(first + batch.count() - 1, transaction), head.cause()));
  }

  /** Stores a head, after raising its floor as far as the retention allows. */
  private void trim(FeedHead untrimmed) {
    FeedHead head = untrimmed;
    long expendable = head.last().sequence() - retention;
    while (head.floor().sequence() < expendable) {
      long first = head.floor().sequence() + 1;
      Offset end = FeedBatch.endOf(txn.get(tree, keyOf(first)), first);
      if (end == null || end.sequence() > head.last().sequence()) {
        // Damage to an old change must not stop the table's writes.
        restart(head, consumers(), Cause.DAMAGED);
        return;
      }
      if (end.sequence() > expendable) {
        break;
      }
      txn.delete(tree, keyOf(first));
      head = new FeedHead(end, head.last(), Cause.RETENTION);
    }
    store(head);
  }

  /** Applies a retention that may have been lowered. */
  public void trim() {
    trim(head());
  }

  /**
   * Drops all changes and skips a sequence, so that every reader has to start again.
   *
   * @param earlier the feed whose sequences and consumers go on here; perhaps this one
   */
  public void restartAfter(FeedLog earlier, Cause cause) {
    restart(earlier.head(), earlier.consumers(), cause);
  }

  private void restart(FeedHead earlier, Map<String, Offset> consumers, Cause cause) {
    txn.clear(tree);
    consumers.forEach(this::saveConsumer);
    Offset start =
        new Offset(earlier.last().sequence() + 1, ThreadLocalRandom.current().nextLong());
    store(new FeedHead(start, start, cause));
  }

  /** Fills this empty feed from another, with each change converted. */
  public void copyFrom(FeedLog earlier, UnaryOperator<StoredChange> convert) {
    earlier.consumers().forEach(this::saveConsumer);
    earlier.forEachBatch(
        batch -> {
          FeedBatch converted = new FeedBatch();
          batch.changes().forEach(change -> converted.add(convert.apply(change)));
          txn.put(tree, keyOf(batch.first()), converted.seal(batch.first(), batch.transaction()));
        });
    trim(earlier.head());
  }

  /** Throws unless the offset is a point of this feed that all later changes are kept for. */
  public void requireKnown(Offset offset, FeedHead head) {
    long sequence = offset.sequence();
    if (sequence < head.floor().sequence()) {
      throw gap(sequence, head.cause().explanation, null);
    }
    boolean known =
        sequence == head.floor().sequence()
            ? offset.equals(head.floor())
            : sequence >= head.last().sequence()
                ? offset.equals(head.last())
                : offset.transaction() == batchWith(sequence).transaction();
    if (!known) {
      throw gap(
          sequence,
          "it has never been at that position, as after a restored backup, a rollback or a feed that"
              + " was turned off",
          null);
    }
  }

  public Fault gap(long after, String reason, @Nullable Throwable cause) {
    return new Fault(
        Fault.Kind.FEED_GAP,
        "The feed of table %s cannot go on from sequence %d: %s. Start again from a snapshot."
            .formatted(Text.quote(table), after, reason),
        cause);
  }

  /** The batch that holds a sequence within the head's bounds. */
  public FeedBatch batchWith(long sequence) {
    try (Cursor entry = txn.cursor(tree)) {
      if (entry.lower(keyOf(sequence + 1)) && entry.key().length() == 1 + Long.BYTES) {
        long first = entry.key().longAt(1);
        FeedBatch batch = FeedBatch.parse(entry.value().toArray(), first);
        if (batch != null && first <= sequence && sequence < first + batch.count()) {
          return batch;
        }
      }
    }
    throw damaged();
  }

  private void forEachBatch(Consumer<FeedBatch> visitor) {
    FeedHead head = head();
    long next = head.floor().sequence() + 1;
    while (next <= head.last().sequence()) {
      FeedBatch batch = batchWith(next);
      visitor.accept(batch);
      next = batch.first() + batch.count();
    }
  }

  /** Throws unless every entry is sound, and the batches run from the floor to the last change. */
  public void verify() {
    long[] entries = {consumers().size() + (txn.get(tree, HEAD) == null ? 0L : 1L)};
    forEachBatch(batch -> entries[0]++);
    if (entries[0] != txn.size(tree)) {
      throw damaged();
    }
  }

  /** Where a consumer is, or the start if it has saved nothing. */
  public Offset consumer(String name) {
    byte[] key = keyOf(name);
    Slice stored = txn.get(tree, key);
    return stored == null ? Offset.START : consumerAt(key, stored).getValue();
  }

  public Map<String, Offset> consumers() {
    Map<String, Offset> all = new LinkedHashMap<>();
    Span span = Span.of(CONSUMERS);
    try (Cursor entry = txn.cursor(tree)) {
      for (boolean on = span.enter(entry, false); on; on = span.step(entry, false)) {
        Map.Entry<String, Offset> consumer = consumerAt(entry.key().toArray(), entry.value());
        all.put(consumer.getKey(), consumer.getValue());
      }
    }
    return all;
  }

  private Map.Entry<String, Offset> consumerAt(byte[] key, Slice stored) {
    Unpacker in = Unpacker.ofSealed(stored.toArray(), this::damaged);
    String name = in.text();
    in.require(Arrays.equals(key, keyOf(name)));
    return Map.entry(name, Offset.unpack(in));
  }

  public void saveConsumer(String name, Offset offset) {
    txn.put(tree, keyOf(name), offset.pack(new Packer().text(name)).sealed());
  }

  public boolean removeConsumer(String name) {
    return txn.delete(tree, keyOf(name));
  }

  private static byte[] keyOf(long first) {
    return Keys.concat(BATCHES, Keys.ofLong(first));
  }

  private static byte[] keyOf(String consumer) {
    return Keys.concat(CONSUMERS, new Packer().text(consumer).toBytes());
  }

  private Fault damaged() {
    return Fault.damaged(
        "The feed of table "
            + Text.quote(table)
            + " is damaged. Remove the consumers that it can list, open the table once without its"
            + " feed, and start each reader again from a snapshot.");
  }
}
