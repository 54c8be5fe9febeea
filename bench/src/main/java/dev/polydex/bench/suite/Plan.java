package dev.polydex.bench.suite;

import static dev.polydex.bench.store.Contender.BASELINE;
import static dev.polydex.bench.store.Contender.H2;
import static dev.polydex.bench.store.Contender.JE;
import static dev.polydex.bench.store.Contender.LMDB;
import static dev.polydex.bench.store.Contender.POLYDEX;
import static dev.polydex.bench.store.Contender.ROCKSDB;
import static dev.polydex.bench.store.Contender.SQLITE;
import static dev.polydex.bench.suite.Trial.Kind.ALLOCATION;
import static dev.polydex.bench.suite.Trial.Kind.LATENCY;
import static dev.polydex.bench.suite.Trial.Kind.LOAD;
import static dev.polydex.bench.suite.Trial.Kind.ONCE;
import static dev.polydex.bench.suite.Trial.Kind.READ;
import static dev.polydex.bench.suite.Trial.Kind.SCENARIO;
import static dev.polydex.bench.suite.Trial.Kind.SUSTAINED;

import dev.polydex.Durability;
import dev.polydex.bench.jobs.JobQueries;
import dev.polydex.bench.measure.BesideWriter;
import dev.polydex.bench.measure.ColdReads;
import dev.polydex.bench.measure.HugeTransaction;
import dev.polydex.bench.measure.Loads;
import dev.polydex.bench.measure.MassExpiry;
import dev.polydex.bench.measure.OneSpot;
import dev.polydex.bench.measure.Positions;
import dev.polydex.bench.measure.Queries;
import dev.polydex.bench.measure.Reads;
import dev.polydex.bench.measure.Reopening;
import dev.polydex.bench.measure.Scale;
import dev.polydex.bench.measure.Writes;
import dev.polydex.bench.report.Report;
import dev.polydex.bench.store.Contender;
import dev.polydex.bench.store.StoreLayout;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;

/** Every trial of the suite. Those that are compared run next to each other. */
final class Plan {
  private static final List<Contender> ALL = List.of(Contender.values());
  private static final List<Contender> WITH_PEERS = List.of(POLYDEX, SQLITE, JE, ROCKSDB, H2);

  private final List<Trial> trials = new ArrayList<>();
  private final Set<Trial> brief = new HashSet<>();
  private final int size;

  Plan(int size) {
    this.size = size;
    loads();
    reads();
    writes();
    latencies();
    scenarios();
    growth();
    scale();
    more();
  }

  /** A trial that is listed several times runs that often, and its samples are pooled. */
  List<Trial> trials() {
    return List.copyOf(trials);
  }

  /** The trials that a change to the read path or the write path is judged by. */
  List<Trial> briefTrials() {
    return trials.stream().filter(brief::contains).toList();
  }

  /** The trial that makes a fixture. */
  Trial loadOf(Fixture fixture) {
    return trials.stream()
        .filter(trial -> trial.kind() == LOAD && trial.fixture().equals(fixture))
        .findFirst()
        .orElseThrow();
  }

  private void loads() {
    ALL.forEach(
        store -> addBrief(new Trial("load.insert", LOAD, inserted(store), Loads.class, "insert")));
    // A load gives one sample, which is too few to tell two builds apart by a few percent.
    for (Contender store : List.of(POLYDEX, BASELINE, BASELINE, POLYDEX, POLYDEX, BASELINE)) {
      addBrief(bulkLoad("load.bulk", new Fixture(store, StoreLayout.BULK, size)));
    }
    add(bulkLoad("load.bulk", new Fixture(SQLITE, StoreLayout.BULK, size)));
    for (Contender store : List.of(POLYDEX, SQLITE)) {
      addBrief(bulkLoad("load.covering", new Fixture(store, StoreLayout.COVERING, size)));
    }
    add(bulkLoad("load.positions.small", polydex(StoreLayout.POSITIONS, size / 10)));
    add(bulkLoad("load.positions.large", polydex(StoreLayout.POSITIONS, size)));
  }

  private void reads() {
    add(read("read.twoThreads", inserted(LMDB), "byId").onThreads(2));
    addBrief(read("read.twoThreads", inserted(POLYDEX), "byId").onThreads(2));
    for (String method : List.of("byId", "byRef", "byPrice")) {
      ALL.forEach(store -> addBrief(read("read." + method, inserted(store), method)));
    }
    for (Contender store : List.of(POLYDEX, SQLITE)) {
      addBrief(read("read.covering", new Fixture(store, StoreLayout.COVERING, size), "byPrice"));
    }
    add(read("read.count", polydex(StoreLayout.POSITIONS, size), "count"));
    add(read("read.count", inserted(SQLITE), "count"));
    add(new Trial("allocation.get", ALLOCATION, inserted(POLYDEX), Reads.class, "byId"));
    add(new Trial("allocation.element", ALLOCATION, inserted(POLYDEX), Reads.class, "element"));
  }

  private void writes() {
    for (String method : List.of("batch", "single")) {
      add(write("write." + method, LMDB, method));
      add(write("write." + method, BASELINE, method));
      WITH_PEERS.forEach(store -> addBrief(write("write." + method, store, method)));
    }
    addBrief(write("write.blocks", POLYDEX, "blocks"));
    WITH_PEERS.forEach(store -> addBrief(write("write.threads", store, "threads")));
    add(write("write.none", POLYDEX, "single").with(Durability.NONE));
  }

  private void latencies() {
    addBrief(latency("latency.get.idle", POLYDEX, Reads.class, "byId"));
    addBrief(latency("latency.get.busy", POLYDEX, BesideWriter.class, "byId").onCopy());
    addBrief(latency("latency.range.idle", POLYDEX, Reads.class, "byPrice"));
    addBrief(latency("latency.range.busy", POLYDEX, BesideWriter.class, "byPrice").onCopy());
    for (Contender store : List.of(LMDB, SQLITE, ROCKSDB)) {
      add(latency("latency.get.busy", store, BesideWriter.class, "byId").onCopy());
      add(latency("latency.range.busy", store, BesideWriter.class, "byPrice").onCopy());
    }
  }

  private void scenarios() {
    for (String method : List.of("byId", "byPrice")) {
      for (Contender store : List.of(POLYDEX, SQLITE, ROCKSDB)) {
        addBrief(new Trial("cold." + method, SCENARIO, inserted(store), ColdReads.class, method));
      }
      add(new Trial("cold." + method, SCENARIO, inserted(BASELINE), ColdReads.class, method));
    }
    addBrief(
        new Trial("recovery.open", SCENARIO, inserted(POLYDEX), Reopening.class, "afterKill")
            .onCopy());
    for (String method : List.of("large", "small")) {
      Fixture empty = polydex(StoreLayout.EMPTY, size);
      addBrief(
          new Trial("transaction." + method, SCENARIO, empty, HugeTransaction.class, method)
              .inSmallHeap());
    }
  }

  private void growth() {
    for (String method : List.of("positionOf", "lowerBound", "get", "insert", "nth")) {
      atBothSizes(method, READ, StoreLayout.POSITIONS, Positions.class);
    }
    add(read("growth.byId.large", polydex(StoreLayout.POSITIONS, size), "byId"));
    atBothSizes("count", READ, StoreLayout.POSITIONS, Reads.class);
    atBothSizes("atHalf", LOAD, StoreLayout.LIST, OneSpot.class);
    atBothSizes("beforeOne", LOAD, StoreLayout.LIST, OneSpot.class);
  }

  private void scale() {
    Fixture tiny = polydex(StoreLayout.BULK, 1_000);
    Fixture huge = polydex(StoreLayout.BULK, 10 * size);
    add(bulkLoad("scale.load.tiny", tiny).inSmallHeap());
    add(bulkLoad("scale.load.huge", huge).inSmallHeap());
    add(new Trial("scale.everyRead", ONCE, huge, Scale.class, "everyRead").inSmallHeap());
    add(read("scale.get.large", polydex(StoreLayout.BULK, size), "byId").inSmallHeap());
    add(read("scale.get.huge", huge, "byId").inSmallHeap());
    add(new Trial("scale.open.tiny", READ, tiny, Scale.class, "open").inSmallHeap());
    add(new Trial("scale.open.huge", READ, huge, Scale.class, "open").inSmallHeap());
  }

  /**
   * One line for each class. With {@link StoreLayout#EMPTY} it gets a folder, and makes its own
   * store.
   */
  private void more() {
    register("query", Queries.class, StoreLayout.INSERTED, POLYDEX);
    register("jobs", JobQueries.class, StoreLayout.EMPTY, POLYDEX, SQLITE);
    Fixture empty = polydex(StoreLayout.EMPTY, size);
    add(
        new Trial(Report.MORE + "expiry", SCENARIO, empty, MassExpiry.class, "beside")
            .inSmallHeap());
  }

  private void atBothSizes(String method, Trial.Kind kind, StoreLayout layout, Class<?> type) {
    add(new Trial("growth." + method + ".small", kind, polydex(layout, size / 10), type, method));
    add(new Trial("growth." + method + ".large", kind, polydex(layout, size), type, method));
  }

  /** Adds every benchmark of a class, as {@code more.GROUP.METHOD}. The report lists them all. */
  private void register(String group, Class<?> type, StoreLayout layout, Contender... stores) {
    List<String> methods =
        Stream.of(type.getMethods())
            .filter(method -> method.isAnnotationPresent(Benchmark.class))
            .map(Method::getName)
            .sorted()
            .toList();
    for (String method : methods) {
      for (Contender store : stores) {
        Fixture fixture = new Fixture(store, layout, size);
        add(new Trial(Report.MORE + group + "." + method, READ, fixture, type, method));
      }
    }
  }

  private void addBrief(Trial trial) {
    add(trial);
    brief.add(trial);
  }

  private void add(Trial trial) {
    trials.add(trial);
  }

  private Fixture inserted(Contender contender) {
    return new Fixture(contender, StoreLayout.INSERTED, size);
  }

  private static Fixture polydex(StoreLayout layout, int elements) {
    return new Fixture(POLYDEX, layout, elements);
  }

  private static Trial bulkLoad(String name, Fixture fixture) {
    return new Trial(name, LOAD, fixture, Loads.class, "bulk");
  }

  private static Trial read(String name, Fixture fixture, String method) {
    return new Trial(name, READ, fixture, Reads.class, method);
  }

  private Trial write(String name, Contender store, String method) {
    return new Trial(name, SUSTAINED, inserted(store), Writes.class, method).onCopy();
  }

  private Trial latency(String name, Contender store, Class<?> type, String method) {
    return new Trial(name, LATENCY, inserted(store), type, method);
  }
}
