package dev.polydex.bench.suite;

import dev.polydex.bench.measure.Folders;
import dev.polydex.bench.measure.Readings;
import dev.polydex.bench.report.Report;
import dev.polydex.bench.store.Contender;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.format.OutputFormat;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;

/** Runs one trial in a JVM of its own, through JMH. */
final class Fork {
  private static final String CLASS_PATH = "java.class.path";

  private final Form form;
  private final List<String> extraFlags;
  private final Optional<Path> baseline;
  private final OutputFormat log;

  Fork(Form form, List<String> extraFlags, Optional<Path> baseline, OutputFormat log) {
    this.form = form;
    this.extraFlags = extraFlags;
    this.baseline = baseline;
    this.log = log;
  }

  /** Gives the samples of each measure that the trial has, by name: microseconds, or bytes. */
  Map<String, List<Double>> run(Trial trial, Path folder) throws RunnerException, IOException {
    Map<String, String> parameters = parameters(trial, folder);
    Map<String, List<Double>> measures = new LinkedHashMap<>();
    Path readings = folder.resolveSibling("readings.tsv");
    Files.write(readings, List.of());
    try {
      for (RunResult result : launch(trial, options(trial, parameters, readings))) {
        String name = trial.name() + variant(result.getParams(), parameters.keySet());
        measures.putAll(measures(trial, name, result.getAggregatedResult().getIterationResults()));
      }
      Readings.in(readings).forEach((suffix, some) -> measures.put(trial.name() + suffix, some));
    } finally {
      Files.delete(readings);
    }
    if (trial.kind() == Trial.Kind.LOAD) {
      measures.put(trial.name() + ".disk", List.of((double) Folders.bytes(folder)));
    }
    return measures;
  }

  /** JMH gives a fork the class path that it finds in this JVM's property, and has no option. */
  private Collection<RunResult> launch(Trial trial, Options options) throws RunnerException {
    String own = System.getProperty(CLASS_PATH);
    if (trial.contender() == Contender.BASELINE) {
      System.setProperty(CLASS_PATH, baseline.orElseThrow() + File.pathSeparator + own);
    }
    try {
      return new Runner(options, log).run();
    } finally {
      System.setProperty(CLASS_PATH, own);
    }
  }

  /** Tells apart the results of a benchmark that has parameters of its own. */
  private static String variant(BenchmarkParams all, Set<String> given) {
    return all.getParamsKeys().stream()
        .filter(key -> !given.contains(key))
        .map(key -> "." + key + "=" + all.getParam(key))
        .collect(Collectors.joining());
  }

  private static Map<String, List<Double>> measures(
      Trial trial, String name, Collection<IterationResult> iterations) {
    return switch (trial.kind()) {
      case LOAD -> Map.of(name, each(iterations, one -> score(one) / trial.fixture().size()));
      case ONCE -> Map.of(name, each(iterations, Fork::score));
      case READ -> Map.of(name, each(iterations, one -> 1 / score(one)));
      case ALLOCATION -> Map.of(name, each(iterations, Fork::allocation));
      case LATENCY ->
          new TreeMap<>(
              Map.of(
                  name + ".p50", each(iterations, one -> percentile(one, 50)),
                  name + ".p99", each(iterations, one -> percentile(one, 99)),
                  name + ".p999", each(iterations, one -> percentile(one, 99.9))));
      case SUSTAINED, SCENARIO -> Map.of();
    };
  }

  private Map<String, String> parameters(Trial trial, Path folder) {
    Fixture fixture = trial.fixture();
    return Map.of(
        "contender", fixture.contender().name(),
        "layout", fixture.layout().name(),
        "size", Integer.toString(fixture.size()),
        "durability", trial.durability().name(),
        "directory", folder.toString(),
        "copy", Boolean.toString(trial.copy()),
        "millis", Integer.toString(form.writeMillis()));
  }

  private Options options(Trial trial, Map<String, String> parameters, Path readings) {
    Mode mode = mode(trial.kind());
    boolean iterates = mode != Mode.SingleShotTime;
    int millis = trial.copy() ? form.writeMillis() / form.iterations() : form.millis();
    ChainedOptionsBuilder options =
        new OptionsBuilder()
            .include("^" + Pattern.quote(trial.benchmark()) + "$")
            .mode(mode)
            .timeUnit(TimeUnit.MICROSECONDS)
            .threads(trial.threads())
            .forks(1)
            .jvmArgs(flags(trial).toArray(String[]::new))
            .jvmArgsPrepend(Readings.flag(readings))
            .warmupIterations(iterates ? warmUps(trial) : 0)
            .warmupTime(TimeValue.milliseconds(form.millis()))
            .measurementIterations(iterates ? form.iterations() : 1)
            .measurementTime(TimeValue.milliseconds(millis))
            .timeout(TimeValue.minutes(30))
            .shouldFailOnError(true);
    parameters.forEach(options::param);
    if (trial.kind() == Trial.Kind.ALLOCATION) {
      options.addProfiler(GCProfiler.class);
    }
    return options.build();
  }

  /** The JIT compiler takes up to ten seconds over a query, which runs far more code than a get. */
  private int warmUps(Trial trial) {
    return form.warmUps() * (trial.name().startsWith(Report.MORE) ? 6 : 1);
  }

  /** Throughput, because it adds up rightly over threads that are not served evenly. */
  private static Mode mode(Trial.Kind kind) {
    return switch (kind) {
      case LOAD, ONCE, SUSTAINED, SCENARIO -> Mode.SingleShotTime;
      case READ, ALLOCATION -> Mode.Throughput;
      case LATENCY -> Mode.SampleTime;
    };
  }

  private List<String> flags(Trial trial) {
    // Touched beforehand, so that no page fault of the heap's is timed.
    String heap = heapMegabytes(trial) + "m";
    List<String> flags =
        new ArrayList<>(List.of("-Xms" + heap, "-Xmx" + heap, "-XX:+AlwaysPreTouch"));
    flags.addAll(trial.contender().jvmFlags());
    flags.addAll(extraFlags);
    return flags;
  }

  private static int heapMegabytes(Trial trial) {
    if (trial.smallHeap()) {
      return 128;
    }
    return trial.contender().needsLargeHeap() ? 512 + trial.fixture().size() / 400 : 256;
  }

  private static List<Double> each(
      Collection<IterationResult> iterations, ToDoubleFunction<IterationResult> measure) {
    return iterations.stream().mapToDouble(measure).boxed().toList();
  }

  private static double score(IterationResult iteration) {
    return iteration.getPrimaryResult().getScore();
  }

  private static double percentile(IterationResult iteration, double rank) {
    return iteration.getPrimaryResult().getStatistics().getPercentile(rank);
  }

  private static double allocation(IterationResult iteration) {
    return Objects.requireNonNull(iteration.getSecondaryResults().get("gc.alloc.rate.norm"))
        .getScore();
  }
}
