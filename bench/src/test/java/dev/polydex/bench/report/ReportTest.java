package dev.polydex.bench.report;

import static dev.polydex.bench.store.Contender.BASELINE;
import static dev.polydex.bench.store.Contender.H2;
import static dev.polydex.bench.store.Contender.JE;
import static dev.polydex.bench.store.Contender.LMDB;
import static dev.polydex.bench.store.Contender.POLYDEX;
import static dev.polydex.bench.store.Contender.ROCKSDB;
import static dev.polydex.bench.store.Contender.SQLITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportTest {
  @TempDir Path folder;
  private Path page;
  private Results results;

  @BeforeEach
  void measureGetById() throws IOException {
    page = folder.resolve("page.md");
    results = Results.in(folder.resolve("raw.tsv"));
    results.beginRun("A machine", Instant.EPOCH);
    results.add("read.byId", POLYDEX, List.of(2.0));
    results.add("read.byId", LMDB, List.of(1.0));
    results.add("read.byId", SQLITE, List.of(12.0));
    results.add("read.byId", JE, List.of(4.0));
    results.add("read.byId", ROCKSDB, List.of(2.1, 2.3, 2.5, 2.7, 90.0));
  }

  private String report() throws IOException {
    results.save();
    new Report(Results.in(folder.resolve("raw.tsv")), 1_000_000).write(page);
    return Files.readString(page);
  }

  private String targets() throws IOException {
    results.save();
    return Targets.page(Results.in(folder.resolve("raw.tsv")), 1_000_000);
  }

  @Test
  void putsEachTargetBesideItsRatioOfMedians() throws IOException {
    results.add("read.byId", H2, List.of(3.0));
    results.add("read.byId", BASELINE, List.of(2.5));
    results.add("recovery.open.fresh", POLYDEX, List.of(0.5e6, 0.6e6, 1.2e6));
    assertThat(targets())
        .contains("1,000,000 elements, in one run, begun at 1970-01-01T00:00:00Z on A machine.")
        .contains("| the best peer: RocksDB | 2.5 ±8% | ≥ 2.3x | 1.25x ±8% | **missed** |")
        .contains("| get by id | 2 | raw LMDB | 1 | ≥ 1x | 0.5x | **missed** |")
        .contains("| get by id | 2 | the baseline | 2.5 | ≤ 1.05x | 0.8x | met |")
        .contains("| ≤ 1 s | 1.2 s | **missed** |");
  }

  @Test
  void namesNoBestPeerWhileOneIsMissing() throws IOException {
    assertThat(targets())
        .contains("| get by id | 2 | the best peer | - | ≥ 2.3x | - | not measured |");
  }

  @Test
  void publishesLossesAndRegisteredBenchmarksButNoTargets() throws IOException {
    results.add("load.bulk", POLYDEX, List.of(6.0));
    results.add("load.bulk", SQLITE, List.of(4.0));
    results.add("more.query.rare", POLYDEX, List.of(7.0));
    results.add("more.jobs.oldestOpen", POLYDEX, List.of(9.0));
    results.add("more.jobs.oldestOpen", SQLITE, List.of(3.0));
    assertThat(report())
        .contains("| bulk load, an element | SQLite | 1.5x |", "| `more.query.rare` | 7 | - |")
        .contains("| `more.jobs.oldestOpen` | SQLite | 3x |")
        .doesNotContain("| get by id | RocksDB |", "target", "baseline", "≥", "≤");
  }

  @Test
  void marksTheFiguresOfPartialRuns() throws IOException {
    results.beginRun("A machine", Instant.EPOCH.plusSeconds(60));
    results.add("read.byId", POLYDEX, List.of(0.5));
    assertThat(report()).contains("merged from 2 partial runs", "| get by id | 0.5 (b) | 1 (a) |");
    assertThat(targets()).contains("| ≥ 1x | 2x (a,b) | met, across runs |");
  }

  @Test
  void showsAFailureInPlaceOfTheEarlierResult() throws IOException {
    results.add("transaction.small.native", POLYDEX, List.of(1e6));
    results.fail("transaction.small", POLYDEX);
    assertThat(report()).contains("failed:** `polydex transaction.small`.");
    assertThat(targets()).contains("| ≤ 600 MiB | - | **failed** |");
  }

  @Test
  void forgettingAMeasureLeavesTheOthers() {
    results.add("query.rare", POLYDEX, List.of(1.0));
    results.add("query.rare.disk", POLYDEX, List.of(1.0));
    results.add("query.rareAndCommon", POLYDEX, List.of(3.0));
    results.forget("query.rare", POLYDEX);
    assertThat(results.ours("query.rare").isMissing()).isTrue();
    assertThat(results.ours("query.rare.disk").isMissing()).isTrue();
    assertThat(results.ours("query.rareAndCommon").value()).isEqualTo(3.0);
  }

  @Test
  void replacesOnlyWhatIsBetweenTheMarkers() throws Exception {
    Files.writeString(page, "before\n" + Report.BEGIN + "\nstale\n" + Report.END + "\nafter\n");
    new Report(results, 1_000_000).writeInto(page);
    assertThat(Files.readString(page))
        .startsWith("before\n" + Report.BEGIN)
        .endsWith(Report.END + "\nafter\n")
        .contains("(page.svg)")
        .doesNotContain("stale");
    var chart =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(folder.resolve("page.svg").toFile());
    assertThat(chart.getDocumentElement().getTextContent()).containsPattern("RocksDB\\s+2\\.5\\s");
  }

  @Test
  void leavesAPageWithoutMarkersAlone() throws IOException {
    Files.writeString(page, "text");
    assertThatThrownBy(() -> new Report(results, 1_000).writeInto(page))
        .hasMessageContaining(Report.BEGIN);
    assertThat(page).hasContent("text");
  }
}
