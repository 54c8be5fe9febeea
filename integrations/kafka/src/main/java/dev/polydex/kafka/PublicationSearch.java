package dev.polydex.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.polydex.kafka.TopicAdmin.Description;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/**
 * One search for a topic's latest {@link Publication}. The group's offsets cannot be taken on
 * trust: they expire, and a broker that loses and regains a partition while it loads them may serve
 * old ones from then on. So they say where to start reading, and the records have the last word.
 */
final class PublicationSearch {
  private final String topic;
  private final Description description;
  private final @Nullable Publication ofGroup;
  private final List<Long> offsets;
  private @Nullable Publication ofRecords;

  /** Begins at the group's offsets, but not beyond the topic's ends. */
  PublicationSearch(
      String topic, Description description, @Nullable Publication ofGroup, List<Long> ends) {
    this.topic = topic;
    this.description = description;
    List<Long> noted = ofGroup == null ? Collections.nCopies(ends.size(), 0L) : ofGroup.offsets();
    List<Long> possible =
        IntStream.range(0, ends.size()).mapToObj(i -> Math.min(noted.get(i), ends.get(i))).toList();
    this.ofGroup = ofGroup == null ? null : ofGroup.withOffsets(possible);
    this.offsets = new ArrayList<>(possible);
  }

  /** Where to read from: the last record of each partition that the group knows of. */
  List<Long> starts() {
    return offsets.stream().map(offset -> offset - 1).toList();
  }

  void add(ConsumerRecord<byte[], byte[]> record) {
    offsets.set(record.partition(), record.offset() + 1);
    Header header = record.headers().lastHeader(Publication.HEADER);
    if (header == null || header.value() == null) {
      return;
    }
    Publication found =
        Publication.ofText(new String(header.value(), UTF_8), offsets, topic, description.id());
    if (found != null && found.serial() > serialOf(ofRecords)) {
      // Compaction may have removed a later one, if that came with a tombstone.
      Duration age = Duration.ofMillis(System.currentTimeMillis() - record.timestamp());
      boolean old = age.compareTo(description.tombstoneRetention()) > 0;
      ofRecords = old ? found.withPosition(null) : found;
    }
  }

  /** The outcome, once the records up to the ends have been added. */
  @Nullable Publication latest() {
    if (ofRecords != null && ofRecords.serial() > serialOf(ofGroup)) {
      return ofRecords.withOffsets(List.copyOf(offsets));
    }
    boolean recordsAreMissing = serialOf(ofGroup) > serialOf(ofRecords);
    return ofGroup != null && recordsAreMissing ? ofGroup.withPosition(null) : ofGroup;
  }

  private static long serialOf(@Nullable Publication publication) {
    return publication == null ? 0 : publication.serial();
  }
}
