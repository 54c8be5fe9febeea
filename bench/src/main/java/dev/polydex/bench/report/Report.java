package dev.polydex.bench.report;

import static dev.polydex.bench.report.Markdown.count;

import dev.polydex.bench.measure.HugeTransaction;
import dev.polydex.bench.store.Contender;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** The tables and the chart that are published. What has not been measured is shown as such. */
public final class Report {
  /** The beginning of the names of measures that are listed without a row of their own. */
  public static final String MORE = "more.";

  static final String BEGIN = "<!-- results: begin -->";
  static final String END = "<!-- results: end -->";

  /** A measure that several stores have. Its figures are shown divided by the divisor. */
  private record Comparison(String label, String measure, double divisor) {
    Comparison(String label, String measure) {
      this(label, measure, 1);
    }
  }

  private final Results results;
  private final int size;

  public Report(Results results, int size) {
    this.results = results;
    this.size = size;
  }

  /** Writes a page of its own, and the chart beside it under the same name. */
  public void write(Path page) throws IOException {
    Files.writeString(page, "## Results\n" + markdown(writeChart(page)));
  }

  /** Replaces what is between the markers of a page, and writes the chart beside it. */
  public void writeInto(Path page) throws IOException {
    String text = Files.readString(page);
    int begin = text.indexOf(BEGIN);
    int end = text.indexOf(END);
    if (begin < 0 || end < begin) {
      throw new IllegalArgumentException(page + " needs the lines " + BEGIN + " and " + END + ".");
    }
    String tables = markdown(writeChart(page));
    Files.writeString(
        page, text.substring(0, begin) + BEGIN + "\n" + tables + "\n" + text.substring(end));
  }

  private String writeChart(Path page) throws IOException {
    String name = page.getFileName().toString().replaceFirst("\\.md$", "") + ".svg";
    Files.writeString(page.resolveSibling(name), Chart.draw(results, size));
    return name;
  }

  private String markdown(String chart) {
    Markdown out = new Markdown();
    results.describe(out, size);
    out.paragraph("![The time of six operations in each store](" + chart + ")");
    stores(out);
    losses(out);
    polydex(out);
    growth(out);
    more(out);
    return out.toString();
  }

  private List<Comparison> comparisons() {
    List<Comparison> all = new ArrayList<>();
    for (Operation operation : Operation.values()) {
      all.add(new Comparison(operation.label, operation.measure));
    }
    all.addAll(
        List.of(
            new Comparison("a commit of one change, p50", "write.single.p50"),
            new Comparison("a commit of one change, p99", "write.single.p99"),
            new Comparison("change price, 1 a call, 64 threads", "write.threads"),
            new Comparison("get by id, 2 threads", "read.twoThreads"),
            new Comparison("100 by price, covering index", "read.covering"),
            new Comparison("count of a range of " + count(size / 10), "read.count"),
            new Comparison("bulk load, an element", "load.bulk"),
            new Comparison("get beside a writer, p50", "latency.get.busy.p50"),
            new Comparison("get beside a writer, p99", "latency.get.busy.p99"),
            new Comparison("get beside a writer, p99.9", "latency.get.busy.p999"),
            new Comparison("100 by price beside a writer, p50", "latency.range.busy.p50"),
            new Comparison("100 by price beside a writer, p99", "latency.range.busy.p99"),
            new Comparison("cold get by id", "cold.byId"),
            new Comparison("cold get by id, kB from the disk", "cold.byId.fetched", 1e3),
            new Comparison("cold 100 by price", "cold.byPrice"),
            new Comparison("cold 100 by price, kB from the disk", "cold.byPrice.fetched", 1e3),
            new Comparison("most disk during the inserts, MB", "load.insert.peakDisk", 1e6),
            new Comparison("disk after the inserts, closed, MB", "load.insert.disk", 1e6),
            new Comparison("disk after a bulk load, MB", "load.bulk.disk", 1e6),
            new Comparison("disk with a covering index, MB", "load.covering.disk", 1e6)));
    return all;
  }

  private List<Comparison> others() {
    return results.ourMeasures(MORE).stream()
        .map(measure -> new Comparison("`" + measure + "`", measure))
        .toList();
  }

  private void stores(Markdown out) {
    out.heading("All stores");
    out.paragraph("Microseconds an operation, unless the row says otherwise. Less is better.");
    out.table(byStore("", Contender::label));
    comparisons().forEach(row -> out.row(figures(row)));
  }

  private List<String> figures(Comparison row) {
    return byStore(row.label, store -> results.get(row.measure, store).per(row.divisor).toString());
  }

  private static List<String> byStore(String first, Function<Contender, String> cell) {
    return Stream.concat(Stream.of(first), Contender.published().stream().map(cell)).toList();
  }

  private void losses(Markdown out) {
    out.heading("Where a peer is ahead");
    out.table("row", "the best peer", "Polydex's figure over the peer's");
    for (Comparison row : Stream.concat(comparisons().stream(), others().stream()).toList()) {
      results
          .bestPeer(row.measure)
          .ifPresent(
              peer -> {
                Figure ratio = results.ours(row.measure).over(results.get(row.measure, peer));
                if (ratio.value() > 1) {
                  out.row(row.label, peer.label(), ratio.format("x"));
                }
              });
    }
  }

  private void polydex(Markdown out) {
    String huge = count(10L * size);
    out.heading("Polydex alone");
    out.table("operation", "measured");
    time(out, "change price, 1 a commit, `Durability.NONE`", "write.none");
    time(out, "change price, 1 a block, 64 threads", "write.blocks");
    time(out, "get with no writer, p50", "latency.get.idle.p50");
    time(out, "100 by price with no writer, p50", "latency.range.idle.p50");
    out.row(
        "open after a kill, in a new JVM",
        results.ours("recovery.open.fresh").per(1e3).format(" ms"));
    out.row(
        "open after a kill, with the classes loaded",
        results.ours("recovery.open.loaded").per(1e3).format(" ms"));
    out.row(
        "the files beside `data.mdb` at that kill",
        results.ours("recovery.open.log").per(1e6).format(" MB"));
    for (String elements : List.of("small", "large")) {
      String label = transaction(size, elements);
      String measure = "transaction." + elements;
      out.row(label + ", `-Xmx128m`", results.ours(measure).per(1e6).format(" s"));
      out.row(
          "its most native memory", results.ours(measure + ".native").per(1 << 20).format(" MiB"));
    }
    time(out, "bulk load of " + huge + ", an element, `-Xmx128m`", "scale.load.huge");
    time(out, "get by id at " + count(size) + ", `-Xmx128m`", "scale.get.large");
    time(out, "get by id at " + huge + ", `-Xmx128m`", "scale.get.huge");
    time(out, "open at 1,000", "scale.open.tiny");
    time(out, "open at " + huge, "scale.open.huge");
    out.row("allocation in a get by id", results.ours("allocation.get").format(" bytes"));
    out.row("allocation of the element alone", results.ours("allocation.element").format(" bytes"));
  }

  /** The label of the transaction of "small" or "large" elements. */
  static String transaction(int size, String elements) {
    return "a transaction of %s GB in elements of %s"
        .formatted(
            Figure.digits((double) size * HugeTransaction.BYTES_FOR_AN_ORDER / 1e9),
            elements.equals("small") ? HugeTransaction.SMALL_BYTES + " bytes" : "1 MiB");
  }

  private void growth(Markdown out) {
    out.heading("Growth of ranks and positions");
    out.table("operation", count(size / 10), count(size), "growth");
    for (Growth row : Growth.all(results, size)) {
      out.row(
          row.label(),
          row.small().format(row.unit()),
          row.large().format(row.unit()),
          row.factor().format("x"));
    }
  }

  private void more(Markdown out) {
    out.heading("Other benchmarks");
    out.table(byStore("microseconds an operation", Contender::label));
    others().forEach(row -> out.row(figures(row)));
  }

  private void time(Markdown out, String label, String measure) {
    out.row(label, results.ours(measure).format(" µs"));
  }
}
