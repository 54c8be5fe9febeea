package dev.polydex.kafka;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.ListOffsetsResult.ListOffsetsResultInfo;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;

/** The questions that a publisher and a replica ask the cluster about their topic. */
final class TopicAdmin implements AutoCloseable {
  /** Keeps compaction away from the records that are just beyond what a replica is reading. */
  private static final Duration COMPACTION_LAG = Duration.ofHours(1);

  /** How long a replica can be away before it has to read the whole topic again. */
  private static final Duration TOMBSTONE_RETENTION = Duration.ofDays(7);

  /**
   * A topic that is fit for a table.
   *
   * @param id new each time that a topic of this name is created
   */
  record Description(String id, Duration tombstoneRetention) {}

  final List<TopicPartition> partitions;

  private final TableTopic<?, ?> topic;
  private final Admin admin;

  TopicAdmin(TableTopic<?, ?> topic, ClientSettings settings) {
    this.topic = topic;
    this.partitions =
        IntStream.range(0, topic.partitions())
            .mapToObj(i -> new TopicPartition(topic.name(), i))
            .toList();
    this.admin = settings.admin();
  }

  Description describeOrCreate() throws InterruptedException {
    try {
      return describe();
    } catch (UnknownTopicOrPartitionException missing) {
      create();
      return describe();
    }
  }

  private void create() throws InterruptedException {
    NewTopic fresh =
        new NewTopic(topic.name(), Optional.of(topic.partitions()), Optional.empty())
            .configs(
                Map.of(
                    TopicConfig.CLEANUP_POLICY_CONFIG, TopicConfig.CLEANUP_POLICY_COMPACT,
                    TopicConfig.MIN_COMPACTION_LAG_MS_CONFIG, "" + COMPACTION_LAG.toMillis(),
                    TopicConfig.DELETE_RETENTION_MS_CONFIG, "" + TOMBSTONE_RETENTION.toMillis()));
    try {
      get(admin.createTopics(List.of(fresh)).all());
    } catch (TopicExistsException meanwhile) {
      // It is described next, like any other.
    }
  }

  Description describe() throws InterruptedException {
    String id = id();
    ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic.name());
    Config config = only(get(admin.describeConfigs(List.of(resource)).all()));
    String policy = config.get(TopicConfig.CLEANUP_POLICY_CONFIG).value();
    if (!policy.equals(TopicConfig.CLEANUP_POLICY_COMPACT)) {
      throw new ReplicationException(
          "Topic '%s' has cleanup.policy=%s, so it would lose elements. Set it to compact."
              .formatted(topic.name(), policy));
    }
    long retention = Long.parseLong(config.get(TopicConfig.DELETE_RETENTION_MS_CONFIG).value());
    return new Description(id, Duration.ofMillis(retention));
  }

  /** Ends this connection if the topic is no longer the one that it began with. */
  void requireId(String id) throws InterruptedException {
    if (!id().equals(id)) {
      throw new KafkaException("Topic '" + topic.name() + "' has been created again.");
    }
  }

  /** The id of the topic, which must have the declared number of partitions. */
  private String id() throws InterruptedException {
    TopicDescription found = only(get(admin.describeTopics(List.of(topic.name())).allTopicNames()));
    if (found.partitions().size() != topic.partitions()) {
      throw new ReplicationException(
          "Topic '%s' has %d partitions, but is declared with %d."
              .formatted(topic.name(), found.partitions().size(), topic.partitions()));
    }
    return found.topicId().toString();
  }

  /** What the publisher's group says that it has last committed, if anything. */
  @Nullable Publication publication(String topicId) throws InterruptedException {
    var result = admin.listConsumerGroupOffsets(Publication.idOf(topic.name()));
    try {
      return Publication.ofOffsets(get(result.partitionsToOffsetAndMetadata()), topic, topicId);
    } catch (GroupIdNotFoundException never) {
      return null;
    }
  }

  /** For each partition, the offset before which every transaction has ended. */
  List<Long> stableOffsets() throws InterruptedException {
    return endOffsets(IsolationLevel.READ_COMMITTED);
  }

  /** The partitions in which a transaction has not ended. */
  List<TopicPartition> withOpenTransaction() throws InterruptedException {
    List<Long> written = endOffsets(IsolationLevel.READ_UNCOMMITTED);
    List<Long> stable = stableOffsets();
    return partitions.stream()
        .filter(p -> stable.get(p.partition()) < written.get(p.partition()))
        .toList();
  }

  private List<Long> endOffsets(IsolationLevel isolation) throws InterruptedException {
    Map<TopicPartition, OffsetSpec> latest = new HashMap<>();
    partitions.forEach(partition -> latest.put(partition, OffsetSpec.latest()));
    Map<TopicPartition, ListOffsetsResultInfo> found =
        get(admin.listOffsets(latest, new ListOffsetsOptions(isolation)).all());
    return partitions.stream().map(p -> Objects.requireNonNull(found.get(p)).offset()).toList();
  }

  private static <V> V only(Map<?, V> one) {
    return one.values().iterator().next();
  }

  static <R> R get(Future<R> future) throws InterruptedException {
    try {
      return future.get();
    } catch (ExecutionException e) {
      throw e.getCause() instanceof KafkaException known ? known : new KafkaException(e.getCause());
    }
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
  }
}
