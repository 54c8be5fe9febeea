package dev.polydex.kafka;

import dev.polydex.Change;
import dev.polydex.Feed;
import dev.polydex.FeedEntry;
import dev.polydex.FeedGapException;
import dev.polydex.FeedPosition;
import dev.polydex.Handle;
import dev.polydex.kafka.LatestRecords.Received;
import java.lang.System.Logger.Level;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.jspecify.annotations.Nullable;

/** One attempt of a publisher: it claims the topic, and then follows the feed. */
final class PublisherConnection<K, T> implements Worker.Connection {
  private static final int CHANGES_PER_READ = 2_000;

  /** With this many changes, a Kafka transaction ends when the table's does. */
  private static final int CHANGES_PER_TRANSACTION = 20_000;

  /** An idle publisher commits this often, or Kafka would let its group's offsets expire. */
  private static final Duration HEARTBEAT = Duration.ofMinutes(1);

  /** A producer would not notice that its topic is a new one, or that its transaction hangs. */
  private static final Duration LOOK_AGAIN = Duration.ofSeconds(10);

  private final Feed<T> feed;
  private final TableTopic<K, T> topic;
  private final ClientSettings settings;
  private final Ownership ownership;
  private final Worker worker;
  private final TopicAdmin admin;
  private @Nullable TopicWriter writer;

  /** The elements that have come to another key in the table's current transaction. */
  private final Map<RecordKey, Handle> movedTo = new HashMap<>();

  PublisherConnection(
      Feed<T> feed,
      TableTopic<K, T> topic,
      ClientSettings settings,
      Ownership ownership,
      Worker worker) {
    this.feed = feed;
    this.topic = topic;
    this.settings = settings;
    this.ownership = ownership;
    this.worker = worker;
    this.admin = new TopicAdmin(topic, settings);
  }

  @Override
  public void run() throws InterruptedException {
    TopicAdmin.Description description = admin.describeOrCreate();
    FeedPosition position = claim(description, this::isInFeed);
    long lastLook = System.nanoTime();
    List<Long> committedAtLastLook = writer().committedOffsets();
    while (true) {
      worker.requireOpen();
      if (System.nanoTime() - lastLook > LOOK_AGAIN.toNanos()) {
        admin.requireId(description.id());
        if (!Publication.reaches(admin.stableOffsets(), committedAtLastLook)) {
          throw new KafkaException("Committed records have not become readable.");
        }
        lastLook = System.nanoTime();
        committedAtLastLook = writer().committedOffsets();
      }
      worker.reached(position);
      try {
        position = publishChanges(position);
      } catch (FeedGapException e) {
        logGap(e);
        // A new producer aborts what was sent, and waits until what was committed can be read.
        writer().close();
        movedTo.clear();
        position = claim(description, beforeTheGap -> false);
      }
    }
  }

  /**
   * Fences earlier producers, and gives the position to go on from. That is the topic's own if it
   * is known and usable, and otherwise that of a snapshot, which this sends.
   */
  private FeedPosition claim(TopicAdmin.Description description, Predicate<FeedPosition> usable)
      throws InterruptedException {
    boolean empty = admin.stableOffsets().stream().allMatch(offset -> offset == 0);
    ownership.check(latestPublication(description), empty);
    writer = new TopicWriter(topic, description.id(), settings, ownership);
    writer.fenceOthers();
    // Only now can nothing more be committed by anyone else.
    Publication found = latestPublication(description);
    ownership.check(found, empty);
    if (found != null) {
      writer.goOnFrom(found);
    }
    requireNoHangingTransaction();
    FeedPosition position = found == null ? null : found.position();
    if (position != null && !usable.test(position)) {
      position = null;
    }
    writer.commit(position);
    ownership.claimed();
    return position != null ? position : publishSnapshot();
  }

  private @Nullable Publication latestPublication(TopicAdmin.Description description)
      throws InterruptedException {
    Publication ofGroup = admin.publication(description.id());
    List<Long> ends = admin.stableOffsets();
    var search = new PublicationSearch(topic.name(), description, ofGroup, ends);
    read(search.starts(), ends, search::add);
    return search.latest();
  }

  /**
   * A coordinator that knows no leader of a partition ends a transaction without telling it. Its
   * records would hold up every reader, and then share the fate of the next transaction.
   */
  private void requireNoHangingTransaction() throws InterruptedException {
    List<TopicPartition> hanging = admin.withOpenTransaction();
    if (hanging.isEmpty()) {
      return;
    }
    if (topic.partitions() > 1) {
      // Other partitions may have committed their part of it, which only a snapshot can mend.
      writer().commit(null);
    }
    writer().abortIn(hanging);
    throw new KafkaException(
        "A transaction was left open in %s, and has been aborted if it was a publisher's. If this repeats, abort it with kafka-transactions.sh."
            .formatted(hanging));
  }

  private boolean isInFeed(FeedPosition position) {
    try {
      var unused = feed.read(position, 1);
      return true;
    } catch (FeedGapException e) {
      logGap(e);
      return false;
    }
  }

  private void logGap(FeedGapException e) {
    Worker.LOG.log(
        Level.WARNING, "Topic '" + topic.name() + "' gets a snapshot. " + e.getMessage());
  }

  /** Waits for changes, and commits some whole transactions of the table. */
  private FeedPosition publishChanges(FeedPosition from) throws InterruptedException {
    FeedPosition position = from;
    List<FeedEntry<T>> entries = feed.read(position, CHANGES_PER_READ, HEARTBEAT);
    long sent = 0;
    while (!entries.isEmpty()) {
      worker.requireOpen();
      for (FeedEntry<T> entry : entries) {
        send(entry);
        position = entry.position();
        if (++sent >= CHANGES_PER_TRANSACTION && entry.endsTransaction()) {
          writer().commit(position);
          return position;
        }
      }
      boolean caughtUp =
          entries.size() < CHANGES_PER_READ && entries.get(entries.size() - 1).endsTransaction();
      entries = caughtUp ? List.of() : feed.read(position, CHANGES_PER_READ);
    }
    writer().commit(position);
    return position;
  }

  private void send(FeedEntry<T> entry) {
    Change<T> change = entry.change();
    long sequence = entry.position().sequence();
    Supplier<String> what = () -> "the change with sequence " + sequence;
    byte[] left = change.before().map(before -> keyOf(before, what)).orElse(null);
    byte[] taken = change.after().map(after -> keyOf(after, what)).orElse(null);
    if (!Arrays.equals(left, taken)) {
      // In a swap, another element has come to the old key already.
      if (left != null
          && movedTo.getOrDefault(new RecordKey(left), change.handle()).equals(change.handle())) {
        movedTo.remove(new RecordKey(left));
        writer().send(left, null, headers(sequence), what);
      }
      if (left != null && taken != null) {
        movedTo.put(new RecordKey(taken), change.handle());
      }
    }
    if (taken != null) {
      Headers headers = headers(sequence);
      writer().send(taken, valueOf(change.after().orElseThrow(), headers, what), headers, what);
    }
    if (entry.endsTransaction()) {
      movedTo.clear();
    }
  }

  private static Headers headers(long sequence) {
    byte[] bytes = ByteBuffer.allocate(Long.BYTES).putLong(sequence).array();
    return new RecordHeaders().add(Publisher.SEQUENCE_HEADER, bytes);
  }

  /** Makes the topic equal to a snapshot of the table, by sending only what differs. */
  private FeedPosition publishSnapshot() throws InterruptedException {
    try (LatestRecords unmatched = new LatestRecords()) {
      read(Collections.nCopies(topic.partitions(), 0L), admin.stableOffsets(), unmatched::add);
      FeedPosition position =
          feed.snapshot((handle, element) -> sendIfNew(handle, element, unmatched));
      unmatched.stream()
          .filter(record -> record.value() != null)
          .forEach(
              stale -> writer().send(stale.key(), null, new RecordHeaders(), () -> "a removal"));
      writer().commit(position);
      return position;
    }
  }

  private void read(
      List<Long> starts, List<Long> ends, Consumer<ConsumerRecord<byte[], byte[]>> into)
      throws InterruptedException {
    try (TopicReader reader = new TopicReader(settings, admin.partitions)) {
      reader.seekOrBegin(starts);
      while (!reader.readSome(ends, into)) {
        worker.requireOpen();
      }
    }
  }

  private void sendIfNew(Handle handle, T element, LatestRecords unmatched) {
    Supplier<String> what = () -> "the element with handle " + handle;
    Headers headers = new RecordHeaders();
    byte[] key = keyOf(element, what);
    byte[] value = valueOf(element, headers, what);
    Received published = unmatched.get(key);
    if (published == null || !Arrays.equals(published.value(), value)) {
      writer().send(key, value, headers, what);
    }
    if (published != null) {
      unmatched.add(new Received(key, null, List.of(), published.partition(), published.offset()));
    }
  }

  private byte[] keyOf(T element, Supplier<String> what) {
    try {
      return topic.keyOf(element);
    } catch (RuntimeException e) {
      throw writer().cannotPublish(what, e);
    }
  }

  private byte[] valueOf(T element, Headers headers, Supplier<String> what) {
    try {
      return Objects.requireNonNull(
          topic.valueSerde().serializer().serialize(topic.name(), headers, element),
          "The serializer gave null.");
    } catch (RuntimeException e) {
      throw writer().cannotPublish(what, e);
    }
  }

  private TopicWriter writer() {
    return Objects.requireNonNull(writer);
  }

  @Override
  public void close() {
    try (admin) {
      if (writer != null) {
        writer.close();
      }
    }
  }
}
