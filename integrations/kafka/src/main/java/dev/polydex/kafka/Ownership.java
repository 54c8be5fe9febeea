package dev.polydex.kafka;

import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether a publisher may write to its topic. Kafka fences every producer but the one that
 * connected last, so without this a publisher that reconnects would fence its own successor.
 */
final class Ownership {
  final String publisher = UUID.randomUUID().toString();
  final long table;

  private final String topic;
  private final boolean takeOver;

  /**
   * The one publisher that this one may replace; empty for none, and null until it is known. It may
   * show up again after the claim, if the broker serves old offsets.
   */
  private @Nullable String predecessor;

  private boolean claimed;

  Ownership(String topic, long table, boolean takeOver) {
    this.topic = topic;
    this.table = table;
    this.takeOver = takeOver;
  }

  /** Throws unless this publisher may go on from what the topic has. */
  void check(@Nullable Publication found, boolean topicIsEmpty) {
    String current = found == null ? "" : found.publisher();
    if (predecessor == null) {
      predecessor = current;
    }
    if (found != null && !current.equals(publisher) && !current.equals(predecessor)) {
      throw new ReplicationException(
          "The publisher of topic '" + topic + "' has been fenced by a later one.");
    }
    boolean foreign = found == null ? !topicIsEmpty && !claimed : found.table() != table;
    if (foreign && !takeOver) {
      throw new ReplicationException(
          "Topic '%s' holds records that are not known to come from this table. To replace them, in every replica too, use Publisher.takeOver."
              .formatted(topic));
    }
  }

  /** Follows the first commit of this publisher. */
  void claimed() {
    claimed = true;
  }
}
