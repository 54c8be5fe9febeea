package dev.polydex.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polydex.FeedPosition;
import dev.polydex.kafka.TopicAdmin.Description;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.TimestampType;
import org.junit.jupiter.api.Test;

class PublicationSearchTest {
  private static final Description TOPIC = new Description("id", Duration.ofDays(7));
  private static final List<Long> ENDS = List.of(50L, 50L);

  @Test
  void theHighestSerialOfAnyPartitionOutranksOldOffsets() {
    PublicationSearch search = search(publication("old", 1, 10L, 0L));
    assertThat(search.starts()).containsExactly(9L, -1L);
    search.add(record(1, 7, publication("new", 3, 0L, 0L), "id", 0));
    search.add(record(0, 20, publication("old", 2, 0L, 0L), "id", 0));
    assertThat(search.latest()).isEqualTo(publication("new", 3, 21L, 8L));
  }

  @Test
  void offsetsThatAgreeWithTheRecordsKnowOfLaterPublishers() {
    PublicationSearch search = search(publication("new", 2, 10L, 0L));
    search.add(record(0, 9, publication("old", 2, 0L, 0L), "id", 30));
    assertThat(search.latest()).isEqualTo(publication("new", 2, 10L, 0L));
  }

  @Test
  void aTopicThatWasCutShortHasNoPosition() {
    PublicationSearch search = search(publication("one", 2, 90L, 10L));
    search.add(record(1, 9, publication("one", 1, 0L, 0L), "id", 0));
    assertThat(search.latest()).isEqualTo(publication("one", 2, 50L, 10L).withPosition(null));
  }

  @Test
  void aRecordThatIsOlderThanTombstonesGivesTheOwnerButNoPosition() {
    PublicationSearch search = search(null);
    search.add(record(0, 9, publication("one", 2, 0L, 0L), "id", 8));
    assertThat(search.latest()).isEqualTo(publication("one", 2, 10L, 0L).withPosition(null));
  }

  @Test
  void aRecordThatWasCopiedFromAnotherTopicSaysNothing() {
    PublicationSearch search = search(null);
    search.add(record(0, 9, publication("one", 2, 0L, 0L), "another", 0));
    assertThat(search.latest()).isNull();
  }

  @Test
  void gainedPartitionsAreNoticedWithoutTheGroup() {
    var ofOnePartition = record(0, 9, publication("one", 2, 0L), "id", 0);
    assertThatThrownBy(() -> search(null).add(ofOnePartition))
        .isInstanceOf(ReplicationException.class)
        .hasMessageContaining("gained partitions");
  }

  private static PublicationSearch search(Publication ofGroup) {
    return new PublicationSearch("orders", TOPIC, ofGroup, ENDS);
  }

  private static Publication publication(String publisher, long serial, Long... offsets) {
    return new Publication(
        publisher, 1, new FeedPosition(1, 100 * serial, 5), serial, List.of(offsets));
  }

  private static ConsumerRecord<byte[], byte[]> record(
      int partition, long offset, Publication carried, String topicId, int daysOld) {
    return new ConsumerRecord<>(
        "orders",
        partition,
        offset,
        System.currentTimeMillis() - Duration.ofDays(daysOld).toMillis(),
        TimestampType.CREATE_TIME,
        0,
        0,
        new byte[0],
        new byte[0],
        new RecordHeaders().add(Publication.HEADER, carried.toText(topicId).getBytes(UTF_8)),
        Optional.empty());
  }
}
