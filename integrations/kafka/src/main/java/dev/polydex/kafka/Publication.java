package dev.polydex.kafka;

import dev.polydex.FeedPosition;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * What a topic holds, and who may write to it. The publisher commits it in each Kafka transaction
 * as the offsets of a consumer group, and as a header of the last record if there are any. That
 * keeps the topic free of records of ours.
 *
 * @param publisher a random id of the running publisher
 * @param table the source table, as in a {@link FeedPosition}
 * @param position what the records add up to; null if that is not known, and a snapshot is due
 * @param serial counts the Kafka transactions that have had records
 * @param offsets for each partition, the offset after its last record
 */
record Publication(
    String publisher,
    long table,
    @Nullable FeedPosition position,
    long serial,
    List<Long> offsets) {
  static final String HEADER = "polydex.publication";

  private static final String FORMAT = "polydex-1";
  private static final String NO_POSITION = "-";

  /** The name of both the consumer group and the transactional id. */
  static String idOf(String topic) {
    return "polydex-publisher-" + topic;
  }

  /** Whether each partition's offset is at least the wanted one. */
  static boolean reaches(List<Long> offsets, List<Long> wanted) {
    return IntStream.range(0, wanted.size()).allMatch(i -> offsets.get(i) >= wanted.get(i));
  }

  Publication withPosition(@Nullable FeedPosition other) {
    return new Publication(publisher, table, other, serial, offsets);
  }

  Publication withOffsets(List<Long> others) {
    return new Publication(publisher, table, position, serial, others);
  }

  /** Everything but the offsets, which are not known until the last record has been sent. */
  String toText(String topicId) {
    String at = position == null ? NO_POSITION : position.toString();
    return String.join(
        " ", FORMAT, topicId, "" + offsets.size(), publisher, "" + table, at, "" + serial);
  }

  Map<TopicPartition, OffsetAndMetadata> toOffsets(String topic, String topicId) {
    Map<TopicPartition, OffsetAndMetadata> all = new HashMap<>();
    for (int i = 0; i < offsets.size(); i++) {
      all.put(
          new TopicPartition(topic, i),
          new OffsetAndMetadata(offsets.get(i), i == 0 ? toText(topicId) : ""));
    }
    return all;
  }

  /** What a text says, or null if it says nothing about this very topic. */
  static @Nullable Publication ofText(
      String text, List<Long> offsets, String topic, String topicId) {
    String[] fields = text.split(" ", -1);
    if (fields.length != 7 || !fields[0].equals(FORMAT) || !fields[1].equals(topicId)) {
      return null;
    }
    if (Integer.parseInt(fields[2]) != offsets.size()) {
      throw new ReplicationException(
          "Topic '%s' has gained partitions since it was published to, which breaks the order of each key. Publish to a new topic."
              .formatted(topic));
    }
    FeedPosition position = fields[5].equals(NO_POSITION) ? null : FeedPosition.parse(fields[5]);
    return new Publication(
        fields[3], Long.parseLong(fields[4]), position, Long.parseLong(fields[6]), offsets);
  }

  /** What a group's offsets say, or null if they say nothing about this very topic. */
  static @Nullable Publication ofOffsets(
      Map<TopicPartition, OffsetAndMetadata> committed, TableTopic<?, ?> topic, String topicId) {
    OffsetAndMetadata first = committed.get(new TopicPartition(topic.name(), 0));
    List<Long> offsets =
        IntStream.range(0, topic.partitions())
            .mapToObj(i -> committed.get(new TopicPartition(topic.name(), i)))
            .map(offset -> offset == null ? 0 : offset.offset())
            .toList();
    return first == null ? null : ofText(first.metadata(), offsets, topic.name(), topicId);
  }
}
