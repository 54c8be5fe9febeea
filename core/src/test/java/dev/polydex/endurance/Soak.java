package dev.polydex.endurance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polydex.DuplicateKeyException;
import dev.polydex.Durability;
import dev.polydex.Index;
import dev.polydex.Selection;
import dev.polydex.Stats;
import dev.polydex.Store;
import dev.polydex.endurance.Bank.Account;
import dev.polydex.endurance.Museum.Exhibit;
import dev.polydex.serialization.Key;
import java.io.File;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.LongStream;
import javax.management.JMException;
import javax.management.ObjectName;

/** Keeps a store busy, or opens and closes it, and prints what the process holds now and then. */
final class Soak {
  static final String COLUMNS =
      "done heapKiB nativeKiB descriptors threads mappings fileKiB usedKiB";
  static final int SAMPLES = 10;

  private static final int EXHIBITS = Effort.of(200, 5000);
  private static final int STEPS = 10;

  private static final Logger LOG = Logger.getLogger("dev.polydex");

  private final Bank bank;
  private final Museum museum;
  private final AtomicLong ids = new AtomicLong(100);
  private final AtomicLong heard = new AtomicLong();
  private long rounds;

  private Soak(Bank bank) {
    this.bank = bank;
    this.museum = new Museum(bank.store);
    museum.table.load(LongStream.range(0, EXHIBITS).mapToObj(i -> newExhibit()));
    museum.table.addListener(changes -> heard.addAndGet(changes.size()));
  }

  public static void main(String[] args) throws IOException {
    Path folder = Path.of(args[0]);
    LOG.setLevel(Level.WARNING);
    System.out.println(COLUMNS);
    if (args[1].equals("work")) {
      try (Bank bank = Bank.open(folder)) {
        new Soak(bank).work(Duration.ofMinutes(Effort.of(0, 10)).dividedBy(SAMPLES));
      }
    } else {
      openAndClose(folder, Effort.of(200, 10_000) / SAMPLES);
    }
  }

  private void work(Duration leastPerSample) throws IOException {
    // No later reader outlasts a round, so the room that this one makes must do for good.
    bank.store.read(() -> Crowd.await(Crowd.start(this::makeRoom)));
    for (int sample = 0; sample < SAMPLES; sample++) {
      long end = System.nanoTime() + leastPerSample.toNanos();
      for (int i = 0; i < 4 || System.nanoTime() - end < 0; i++) {
        round();
      }
      assertThat(museum.table.size()).isEqualTo(EXHIBITS);
      Stats stats = bank.store.stats();
      print(stats.commits(), stats);
    }
    assertThat(heard).hasPositiveValue();
  }

  /**
   * Works beside a reader until the file has room for the data three times over: for the pages in
   * use, those that a move replaces, and those that a reader keeps meanwhile. Without this, the
   * file would follow the labels of the shelf, which lengthen for about a million commits.
   */
  private void makeRoom() {
    long wanted = Effort.of(0, 3) * bank.store.stats().fileBytes();
    for (int i = 0; i < 2 || bank.store.stats().fileBytes() < wanted; i++) {
      round();
    }
  }

  /** Four new threads: two write and two read. */
  private void round() {
    long seed = 4 * rounds++;
    Crowd.PLATFORM.run(
        4,
        thread -> {
          Random random = new Random(seed + thread);
          for (int i = 0; i < STEPS; i++) {
            if (thread < 2) {
              write(random);
            } else {
              read(random);
            }
          }
        });
    if (rounds % 8 == 0) {
      Index.Ordered<Account, String> extra = Index.ordered("extra", Key.STRING, Account::owner);
      bank.accounts.addIndex(extra);
      bank.accounts.dropIndex(extra);
    }
  }

  private void write(Random random) {
    Store.Block<RuntimeException> turnOver =
        () -> {
          assertThat(museum.table.by(Museum.TOUR).removeFirst()).isPresent();
          museum.table.by(Museum.SHELF).add(random.nextInt(EXHIBITS), newExhibit());
        };
    bank.store.write(turnOver);
    Crowd.await(bank.store.writeAsync(turnOver));
    museum
        .table
        .by(Museum.SHELF)
        .modify(random.nextInt(EXHIBITS), old -> Exhibit.of(old.id(), random.nextInt(1000)));
    bank.store.write(() -> bank.transfer(random));
    assertThatThrownBy(() -> bank.accounts.insert(Account.of(1)))
        .isInstanceOf(DuplicateKeyException.class);
  }

  private void read(Random random) {
    bank.audit();
    List<Selection<Exhibit>> selections = museum.selections();
    Selection<Exhibit> selection = selections.get(random.nextInt(selections.size() - 2));
    assertThat(selection.iterator().next()).isNotNull();
    assertThat(selection.page(20).elements()).hasSize(20);
    assertThat(museum.table.by(Museum.TITLE).nth(random.nextInt(EXHIBITS))).isPresent();
  }

  private Exhibit newExhibit() {
    long id = ids.getAndIncrement();
    return Exhibit.of(id, (int) (id % 1000));
  }

  private static void openAndClose(Path folder, int perSample) throws IOException {
    Bank.open(folder).close();
    List<Durability> modes = List.of(Durability.values());
    Random random = new Random(1);
    for (int opened = 1; opened <= perSample * SAMPLES; opened++) {
      Stats stats;
      try (Bank bank = new Bank(Store.open(folder, modes.get(opened % modes.size())))) {
        bank.accounts.addListener(changes -> {});
        bank.transfer(random);
        Crowd.await(bank.store.writeAsync(() -> bank.move(random)));
        assertThatThrownBy(() -> Store.open(folder)).hasMessageContaining("already open");
        stats = bank.store.stats();
      }
      if (opened % perSample == 0) {
        print(opened, stats);
      }
    }
  }

  private static void print(long done, Stats stats) throws IOException {
    System.gc();
    System.out.printf(
        "%d %d %d %d %d %d %d %d%n",
        done,
        (Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory()) >> 10,
        nativeKiB(),
        new File("/proc/self/fd").list().length,
        status("Threads:"),
        Files.readAllLines(Path.of("/proc/self/maps")).size(),
        stats.fileBytes() >> 10,
        (stats.fileBytes() - stats.freeBytes()) >> 10);
  }

  /**
   * Anonymous memory, without what the C library only keeps for later and without compiled code.
   * Both of those grow for as long as the JIT has work.
   */
  private static long nativeKiB() throws IOException {
    try {
      ManagementFactory.getPlatformMBeanServer()
          .invoke(
              new ObjectName("com.sun.management:type=DiagnosticCommand"),
              "systemTrimNativeHeap",
              null,
              null);
    } catch (JMException e) {
      throw new IOException("This JVM cannot trim its native heap", e);
    }
    long code =
        ManagementFactory.getMemoryPoolMXBeans().stream()
            .filter(pool -> pool.getName().startsWith("Code"))
            .mapToLong(pool -> pool.getUsage().getCommitted())
            .sum();
    return status("RssAnon:") - (code >> 10);
  }

  private static long status(String name) throws IOException {
    return Files.readAllLines(Path.of("/proc/self/status")).stream()
        .filter(line -> line.startsWith(name))
        .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")))
        .sum();
  }
}
