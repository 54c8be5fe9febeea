package dev.polydex.kafka;

import dev.polydex.FeedPosition;
import dev.polydex.kafka.ReplicaTable.ReplicaState;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.apache.kafka.clients.consumer.InvalidOffsetException;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/**
 * One attempt of a replica. It works in rounds: it asks where the topic's committed records end,
 * reads up to there, and applies them. That end is never inside a Kafka transaction, and so, unlike
 * a flag on a record, it is a boundary that compaction cannot remove.
 */
final class ReplicaConnection implements Worker.Connection {
  /** An idle replica asks the broker this often, to know that it is still up to date. */
  private static final Duration IDLE_ROUND = Duration.ofSeconds(1);

  /**
   * Compaction may drop a record for the sake of one beyond an end that is much older than this.
   */
  private static final Duration END_LIFETIME = Duration.ofMinutes(1);

  private final ReplicaTable<?, ?> table;
  private final TableTopic<?, ?> topic;
  private final ClientSettings settings;
  private final Worker worker;
  private final TopicAdmin admin;

  ReplicaConnection(
      ReplicaTable<?, ?> table, TableTopic<?, ?> topic, ClientSettings settings, Worker worker) {
    this.table = table;
    this.topic = topic;
    this.settings = settings;
    this.worker = worker;
    this.admin = new TopicAdmin(topic, settings);
  }

  @Override
  public void run() throws InterruptedException {
    TopicAdmin.Description description = admin.describe();
    ReplicaState progress = table.progress();
    if (progress != null && !progress.topicId().equals(description.id())) {
      throw diverged("has been deleted and created again", null);
    }
    if (progress != null && progress.offsets().size() != topic.partitions()) {
      throw diverged("has gained partitions", null);
    }
    TopicReader reader = new TopicReader(settings, admin.partitions);
    try {
      boolean replace = progress == null || mayHaveMissedTombstones(progress.asOf(), description);
      if (progress == null || replace) {
        reader.seekToBeginning();
      } else {
        reader.seek(progress.offsets());
      }
      while (true) {
        if (round(reader, description, replace)) {
          replace = false;
        }
        awaitWork(reader);
      }
    } catch (InvalidOffsetException e) {
      throw diverged("no longer has the offsets that the replica is at", e);
    } finally {
      Thread.interrupted();
      reader.close();
    }
  }

  private boolean mayHaveMissedTombstones(Instant asOf, TopicAdmin.Description description) {
    boolean missed =
        Duration.between(asOf, Instant.now()).compareTo(description.tombstoneRetention()) > 0;
    if (missed) {
      Worker.LOG.log(
          Level.WARNING,
          "The replica of topic '%s' is older than delete.retention.ms, and reads all of it again."
              .formatted(topic.name()));
    }
    return missed;
  }

  /** False if the table was left alone, because nothing has been published yet. */
  private boolean round(TopicReader reader, TopicAdmin.Description description, boolean replace)
      throws InterruptedException {
    ReplicaState before = table.progress();
    Instant since = replace || before == null ? Instant.now() : before.asOf();
    Publication publication = admin.publication(description.id());
    try (LatestRecords records = new LatestRecords()) {
      Instant asOf;
      List<Long> ends;
      do {
        asOf = Instant.now();
        ends = admin.stableOffsets();
        table.topicEndsAt(ends);
        while (!reader.readSome(ends, records::add) && !isStale(asOf)) {
          worker.requireOpen();
        }
      } while (isStale(asOf));
      admin.requireId(description.id());
      if (mayHaveMissedTombstones(since, description)) {
        throw new KafkaException("The replica has been too slow to see every tombstone.");
      }
      FeedPosition position = publication == null ? null : publication.position();
      boolean complete =
          publication != null
              && position != null
              && Publication.reaches(ends, publication.offsets());
      if (replace && records.isEmpty() && !complete) {
        return false;
      }
      if (!replace && before != null && !Publication.reaches(ends, before.offsets())) {
        throw diverged("has lost records that the replica has applied", null);
      }
      table.apply(records, replace, description.id(), ends, asOf);
      if (complete && position != null) {
        worker.reached(position);
      }
      return true;
    }
  }

  private static boolean isStale(Instant asOf) {
    return asOf.plus(END_LIFETIME).isBefore(Instant.now());
  }

  private void awaitWork(TopicReader reader) throws InterruptedException {
    long deadline = System.nanoTime() + IDLE_ROUND.toNanos();
    do {
      worker.requireOpen();
    } while (!reader.hasMore() && !worker.isAwaited() && deadline - System.nanoTime() > 0);
  }

  private ReplicationException diverged(String how, @Nullable Exception cause) {
    return new ReplicationException(
        "Topic '%s' %s, so table '%s' may be the better copy and is left alone. Promote this replica; then either publish its table, or start a new replica to replace its elements."
            .formatted(topic.name(), how, table.elements.name()),
        cause);
  }

  @Override
  public void close() {
    admin.close();
  }
}
