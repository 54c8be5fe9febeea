package dev.polydex.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.polydex.BadInputException;
import dev.polydex.FeedPosition;
import dev.polydex.Handle;
import dev.polydex.Index;
import dev.polydex.Stats;
import dev.polydex.Store;
import dev.polydex.Table;
import dev.polydex.serialization.Key;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Neither mapper has a module or a setting. */
class JacksonTest {
  record Link(Handle target, Map<Handle, Integer> votes) {}

  private final ObjectMapper jackson2 = new ObjectMapper();
  private final JsonMapper jackson3 = new JsonMapper();
  private final Store store = Store.temporary();
  private final Table<String> words =
      store.table("words", String.class, Index.primary("word", Key.STRING, w -> w));

  @AfterEach
  void close() {
    store.close();
  }

  @Test
  void aHandleIsAStringAsAValueAndAsAKey() throws Exception {
    Handle handle = words.insert("a");
    Link link = new Link(handle, Map.of(handle, 1));
    String json = "{\"target\":\"%s\",\"votes\":{\"%s\":1}}".formatted(handle, handle);

    assertThat(jackson2.writeValueAsString(link)).isEqualTo(json);
    assertThat(jackson3.writeValueAsString(link)).isEqualTo(json);
    assertThat(jackson2.readValue(json, Link.class)).isEqualTo(link);
    assertThat(jackson3.readValue(json, Link.class)).isEqualTo(link);
  }

  @Test
  void aMangledHandleIsBadInput() {
    assertThatThrownBy(() -> jackson2.readValue("\"?\"", Handle.class))
        .hasCauseInstanceOf(BadInputException.class);
    assertThatThrownBy(() -> jackson3.readValue("\"?\"", Handle.class))
        .hasCauseInstanceOf(BadInputException.class);
  }

  @Test
  void aFeedPositionIsAStringSoThatNoClientRoundsIt() throws Exception {
    FeedPosition position = new FeedPosition(Long.MIN_VALUE + 1, 7, Long.MAX_VALUE);
    String json = "\"" + position + "\"";

    assertThat(jackson2.writeValueAsString(position)).isEqualTo(json);
    assertThat(jackson3.writeValueAsString(position)).isEqualTo(json);
    assertThat(jackson2.readValue(json, FeedPosition.class)).isEqualTo(position);
    assertThat(jackson3.readValue(json, FeedPosition.class)).isEqualTo(position);
  }

  @Test
  void aVerificationIsAnObjectWithItsFindings() throws Exception {
    words.insert("a");
    JsonNode expected =
        jackson3.readTree("{\"ok\":true,\"elements\":1,\"problems\":[],\"unchecked\":[]}");

    assertThat(jackson3.readTree(jackson2.writeValueAsString(store.verify())).equals(expected))
        .isTrue();
    assertThat(jackson3.readTree(jackson3.writeValueAsString(store.verify())).equals(expected))
        .isTrue();
  }

  @Test
  void statsAreAnObjectWithEveryFigure() throws Exception {
    words.insert("a");
    Stats stats = store.stats();
    JsonNode json = jackson3.readTree(jackson3.writeValueAsString(stats));

    assertThat(jackson3.readTree(jackson2.writeValueAsString(stats)).equals(json)).isTrue();
    assertThat(json.propertyNames())
        .containsExactlyInAnyOrder(
            "fileBytes",
            "freeBytes",
            "commits",
            "logBytes",
            "bufferBytes",
            "flushes",
            "oldestReaderMillis",
            "writes",
            "tables");
    assertThat(json.at("/fileBytes").asLong()).isEqualTo(stats.fileBytes());
    assertThat(json.at("/writes/committed").asLong()).isEqualTo(2);
    assertThat(json.at("/writes/failure").isNull()).isTrue();
    assertThat(json.at("/tables/0").propertyNames())
        .containsExactlyInAnyOrder("name", "elements", "bytes", "indexes");
    assertThat(json.at("/tables/0/elements").asLong()).isOne();
    assertThat(json.at("/tables/0/indexes/0").propertyNames())
        .containsExactlyInAnyOrder("name", "kind", "entries", "bytes");
  }
}
