package dev.polydex.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.polydex.FeedPosition;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerGroupMetadata;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/** Writes records and their {@link Publication} in Kafka transactions. Any failure ends its use. */
final class TopicWriter implements AutoCloseable {
  /** Time to abort, which spares readers the wait for the transaction's time-out. */
  private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(1);

  private final String topic;
  private final String topicId;
  private final Ownership ownership;
  private final Producer<byte[], byte[]> producer;

  /** For each partition, the offset after the last record that the broker has taken. */
  private final AtomicLongArray ends;

  private final AtomicReference<@Nullable RuntimeException> failure = new AtomicReference<>();
  private List<Long> committed = List.of();
  private long serial;
  private boolean inTransaction;

  /** The latest record waits here, since the last one of a transaction carries the publication. */
  private @Nullable Pending pending;

  private record Pending(ProducerRecord<byte[], byte[]> record, Supplier<String> what) {}

  TopicWriter(
      TableTopic<?, ?> topic, String topicId, ClientSettings settings, Ownership ownership) {
    this.topic = topic.name();
    this.topicId = topicId;
    this.ownership = ownership;
    this.ends = new AtomicLongArray(topic.partitions());
    this.producer = settings.producer();
  }

  /** Ends the open transaction of any earlier producer, and keeps that from committing again. */
  void fenceOthers() {
    call(producer::initTransactions);
  }

  void goOnFrom(Publication found) {
    serial = found.serial();
    for (int partition = 0; partition < ends.length(); partition++) {
      ends.set(partition, found.offsets().get(partition));
    }
  }

  List<Long> committedOffsets() {
    return committed;
  }

  /** Sends a record, or without a value a tombstone. {@code what} names it in a message. */
  void send(byte[] key, byte @Nullable [] value, Headers headers, Supplier<String> what) {
    if (pending != null) {
      produce(pending.record, pending.what);
    }
    pending = new Pending(new ProducerRecord<>(topic, null, key, value, headers), what);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The callback has the outcome.
  private void produce(ProducerRecord<byte[], byte[]> record, Supplier<String> what) {
    begin();
    call(() -> producer.send(record, (sent, e) -> acknowledged(sent, e, what)));
  }

  private void acknowledged(RecordMetadata sent, @Nullable Exception e, Supplier<String> what) {
    if (e != null) {
      KafkaException cause = e instanceof KafkaException known ? known : new KafkaException(e);
      failure.compareAndSet(null, Worker.isTransient(cause) ? cause : cannotPublish(what, e));
    } else if (sent.partition() >= ends.length()) {
      failure.compareAndSet(null, new KafkaException("The topic has gained partitions."));
    } else {
      ends.accumulateAndGet(sent.partition(), sent.offset() + 1, Math::max);
    }
  }

  ReplicationException cannotPublish(Supplier<String> what, Exception cause) {
    return new ReplicationException(
        "Cannot publish %s to topic '%s'. %s".formatted(what.get(), topic, cause), cause);
  }

  /** Commits the records that have been sent, as adding up to a position. */
  @SuppressWarnings("removal") // The only way to name a group without joining it.
  void commit(@Nullable FeedPosition position) {
    begin();
    if (pending != null) {
      serial++;
      byte[] text = publication(position).toText(topicId).getBytes(UTF_8);
      pending.record.headers().add(Publication.HEADER, text);
      produce(pending.record, pending.what);
      pending = null;
    }
    call(producer::flush);
    Publication publication = publication(position);
    ConsumerGroupMetadata group = new ConsumerGroupMetadata(Publication.idOf(topic));
    call(() -> producer.sendOffsetsToTransaction(publication.toOffsets(topic, topicId), group));
    call(producer::commitTransaction);
    inTransaction = false;
    committed = publication.offsets();
  }

  private Publication publication(@Nullable FeedPosition position) {
    List<Long> offsets = IntStream.range(0, ends.length()).mapToObj(ends::get).toList();
    return new Publication(ownership.publisher, ownership.table, position, serial, offsets);
  }

  /**
   * Aborts what earlier producers of this id have left open, as the last use of this writer. A
   * partition is told only of the end of a transaction that has a record in it, so each gets one.
   */
  void abortIn(List<TopicPartition> partitions) {
    for (TopicPartition partition : partitions) {
      produce(
          new ProducerRecord<>(topic, partition.partition(), new byte[0], null), () -> "an abort");
    }
    call(producer::flush);
    call(producer::abortTransaction);
  }

  private void begin() {
    if (!inTransaction) {
      call(producer::beginTransaction);
      inTransaction = true;
    }
  }

  /** Once a record has failed, the producer throws only that something has. This throws what. */
  private void call(Runnable call) {
    try {
      call.run();
    } catch (KafkaException e) {
      failure.compareAndSet(null, e);
    } catch (IllegalStateException e) {
      failure.compareAndSet(null, new KafkaException(e));
    }
    RuntimeException first = failure.get();
    if (first != null) {
      throw first;
    }
  }

  @Override
  public void close() {
    producer.close(CLOSE_TIMEOUT);
  }
}
