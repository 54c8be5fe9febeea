package dev.polydex.endurance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.polydex.Durability;
import dev.polydex.Store;
import dev.polydex.endurance.Museum.Exhibit;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class SoakTest {
  /** How far the last samples may lie above the highest of the first half. */
  private static final Map<String, Integer> SLACK =
      Map.of(
          "heapKiB", 1024,
          "nativeKiB", 4096,
          "descriptors", 0,
          "threads", 8,
          "mappings", 40,
          "fileKiB", 256,
          "usedKiB", 512);

  @TempDir Path temp;

  @Test
  void resourcesLevelOffUnderMixedWork() throws IOException {
    assertLevelsOff("work");
  }

  @Test
  void resourcesLevelOffOverOpensAndCloses() throws IOException {
    assertLevelsOff("openAndClose");
  }

  private void assertLevelsOff(String load) throws IOException {
    assumeTrue(OS.LINUX.isCurrentOs(), "The figures come from /proc");
    // With all of the heap resident from the start, what anonymous memory gains is native.
    List<String> options = List.of("-Xms32m", "-XX:+AlwaysPreTouch");
    // glibc trims the free top of its first arena only, so that of any other would count as used.
    Map<String, String> environment = Map.of("MALLOC_ARENA_MAX", "1");
    List<String> lines;
    try (Program soak =
        new Program(temp, environment, options, Soak.class, temp.resolve("store"), load)) {
      lines = soak.finish();
    }
    assertThat(lines).hasSize(1 + Soak.SAMPLES);
    SLACK.forEach(
        (name, slack) -> {
          int column = List.of(Soak.COLUMNS.split(" ")).indexOf(name);
          long[] samples =
              lines.stream()
                  .skip(1)
                  .mapToLong(l -> Long.parseLong(l.split(" ", -1)[column]))
                  .toArray();
          long early = LongStream.of(samples).limit(Soak.SAMPLES / 2).max().orElseThrow();
          long late = LongStream.of(samples).skip(Soak.SAMPLES - 2).min().orElseThrow();
          assertThat(late)
              .as("%s in%n%s", name, String.join("\n", lines))
              .isLessThanOrEqualTo(early + slack);
        });
  }

  @Test
  void endlessInsertsAndRemovalsAtAConstantCountReuseTheFile() {
    int count = 200;
    try (Store store = Store.open(temp, Durability.NONE)) {
      Museum museum = new Museum(store);
      long[] sizes = new long[2];
      long id = 100;
      for (int half = 0; half < sizes.length; half++) {
        for (int i = Effort.of(500, 100_000); i > 0; i--, id++) {
          museum.table.insert(Exhibit.of(id, (int) (id % 1000)));
          museum.table.by(Museum.ID).remove(id - count);
        }
        sizes[half] = store.stats().fileBytes();
      }
      assertThat(museum.table.size()).isEqualTo(count);
      assertThat(sizes[1]).isLessThanOrEqualTo(sizes[0] + sizes[0] / 10);
      assertThat(store.verify().problems()).isEmpty();
    }
  }
}
