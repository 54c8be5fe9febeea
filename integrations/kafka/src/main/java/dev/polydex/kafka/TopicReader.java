package dev.polydex.kafka;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;

/** Reads the committed records of all of a topic's partitions, exactly up to given offsets. */
final class TopicReader implements AutoCloseable {
  private static final Duration POLL = Duration.ofMillis(50);

  private final KafkaConsumer<byte[], byte[]> consumer;
  private final List<TopicPartition> partitions;

  /** Records that have been polled, but that no one has asked for yet. */
  private List<ConsumerRecord<byte[], byte[]>> ahead = new ArrayList<>();

  TopicReader(ClientSettings settings, List<TopicPartition> partitions) {
    this.partitions = partitions;
    this.consumer = settings.consumer();
    consumer.assign(partitions);
  }

  void seekToBeginning() {
    ahead.clear();
    consumer.seekToBeginning(partitions);
  }

  void seek(List<Long> offsets) {
    ahead.clear();
    partitions.forEach(partition -> consumer.seek(partition, offsets.get(partition.partition())));
  }

  /** Like {@link #seek}, but an offset before a partition's beginning stands for the beginning. */
  void seekOrBegin(List<Long> offsets) {
    ahead.clear();
    consumer
        .beginningOffsets(partitions)
        .forEach((p, first) -> consumer.seek(p, Math.max(first, offsets.get(p.partition()))));
  }

  /** Waits briefly for a record, and says whether there is one. */
  boolean hasMore() {
    if (ahead.isEmpty()) {
      consumer.resume(partitions);
      consumer.poll(POLL).forEach(ahead::add);
    }
    return !ahead.isEmpty();
  }

  /** Passes on some of the records before the offsets, and says whether those were the last. */
  boolean readSome(List<Long> ends, Consumer<ConsumerRecord<byte[], byte[]>> into) {
    List<TopicPartition> unfinished = unfinished(ends);
    List<ConsumerRecord<byte[], byte[]>> polled = ahead;
    if (!unfinished.isEmpty()) {
      consumer.pause(partitions);
      consumer.resume(unfinished);
      consumer.poll(POLL).forEach(polled::add);
    }
    ahead = new ArrayList<>();
    for (ConsumerRecord<byte[], byte[]> record : polled) {
      if (record.offset() < ends.get(record.partition())) {
        into.accept(record);
      } else {
        ahead.add(record);
      }
    }
    return unfinished(ends).isEmpty();
  }

  private List<TopicPartition> unfinished(List<Long> ends) {
    return partitions.stream().filter(p -> consumer.position(p) < ends.get(p.partition())).toList();
  }

  @Override
  public void close() {
    consumer.close(CloseOptions.timeout(Duration.ZERO));
  }
}
