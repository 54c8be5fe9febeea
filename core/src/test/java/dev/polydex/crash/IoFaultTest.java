package dev.polydex.crash;

import static dev.polydex.Durability.FULL;
import static dev.polydex.Durability.NONE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.polydex.Durability;
import dev.polydex.crash.Recording.Event;
import dev.polydex.crash.Recording.Kind;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Calls fail as the shim is told; see shim.c for the plans. Every trial is recorded beside a
 * read-only process, all that is read is compared with the model, and power cuts then show what the
 * fault has really left on the disk.
 */
class IoFaultTest {
  private static final String HEAL = "fault none .";
  private static final Random random = new Random(Lab.SEED);

  private static Lab lab;
  private static Child child;
  private static int trials;
  private static int cuts;

  private Durability durability;

  /** A plan for the calls of one kind, and what the exception must say of it. */
  record Fault(Durability durability, String plan, String reason) {}

  @BeforeAll
  static void setUp(@TempDir Path temp) throws IOException {
    lab = new Lab(temp, false);
  }

  @AfterEach
  void closeWhatAFailureHasLeftOpen() throws IOException {
    child.attempt(HEAL, "join", "close");
  }

  @AfterAll
  static void tearDown() throws IOException {
    if (lab != null) {
      lab.close();
      System.out.printf("%d trials with faults, and %d cuts after them%n", trials, cuts);
    }
  }

  static Stream<Fault> inTheLog() {
    return inModes(
        new Fault(FULL, "log F*", "the disk is full"),
        new Fault(NONE, "record SE*", "I/O error"),
        new Fault(NONE, "record L", "I/O error"));
  }

  static Stream<Fault> beforeTheMetaPage() {
    return inModes(
        new Fault(FULL, "data F*", "the disk is full"),
        new Fault(NONE, "data S*", "I/O error"),
        new Fault(NONE, "flush F*", "the disk is full"),
        new Fault(FULL, "flush ..E*", "I/O error"));
  }

  static Stream<Fault> atTheMetaPage() {
    return inModes(
        new Fault(FULL, "meta F*", "the disk is full"),
        new Fault(NONE, "meta L", "I/O error"),
        new Fault(FULL, "meta LE", "I/O error"));
  }

  /** The full form tries each fault in both ways of flushing. */
  private static Stream<Fault> inModes(Fault... faults) {
    return Lab.FULL
        ? Stream.of(faults)
            .flatMap(f -> Stream.of(FULL, NONE).map(d -> new Fault(d, f.plan(), f.reason())))
        : Stream.of(faults);
  }

  @ParameterizedTest
  @MethodSource("inTheLog")
  void aFailedWriteOfTheLogIsRolledBackWhileReadsGoOnAndWritesResume(Fault fault)
      throws IOException {
    beginWithData(fault.durability());
    child.run("fault " + fault.plan());
    assertRolledBack(failures("upsert", "look"), fault.reason());
    child.run(HEAL, "look", "block", "look", "upsert");
    reopenAndEnd();
  }

  @ParameterizedTest
  @CsvSource({"F, the disk is full", "E, I/O error"})
  void aCommitWhoseFlushFailedIsErasedFromTheLog(String plan, String reason) throws IOException {
    beginWithData(FULL);
    child.run("fault logflush " + plan);
    assertRolledBack(failures("upsert", "look"), reason);
    child.run("block", "look");
    reopenAndEnd();
  }

  @Test
  void aCommitThatCannotBeErasedIsUnknownAndWritesResumeWithoutIt() throws IOException {
    beginWithData(FULL);
    child.run("fault logflush E*");
    assertUnknown(failures("upsert", "look"), "I/O error");
    assertRolledBack(failures("upsert", "look"), "I/O error");
    child.run(HEAL, "block", "look");
    reopenAndEnd();
  }

  /** The erasure is in the cache alone, or was never written. */
  @ParameterizedTest
  @ValueSource(strings = {"logflush E*", "record LE*"})
  void whatReopeningShowsOfAnUnknownCommitIsFinal(String plan) throws IOException {
    beginWithData(FULL);
    child.run("large", "fault " + plan); // so that the record has a page to itself
    assertUnknown(failures("upsert"), "I/O error");
    child.attempt("close");
    child.run(HEAL);
    reopenAndEnd();
  }

  @Test
  void noneTakesNoWritesWhileItsLogCannotBeFlushedAndLosesNone() throws IOException {
    beginWithData(NONE);
    child.run("fault logflush E*");
    assertRolledBack(writeUntilItFails(), "I/O error");
    child.run("look", HEAL, "block", "fault logflush E*", "look");
    child.attempt("upsert");
    assertThat(failures("close")).singleElement().asString().contains("may not have reached");
    child.run(HEAL);
    reopenAndEnd();
  }

  @ParameterizedTest
  @CsvSource({"E, is rolled back", ".E, is rolled back", ".EE, is unknown"})
  void everyMemberOfAFailedFlushHearsOfItAndSoDoThoseBuiltOnIt(String plan, String verdict)
      throws IOException {
    beginWithData(FULL);
    child.run("close", "buffer " + (16 << 20), "open FULL", "tables", "upsert", Lab.SMALL_BUFFER);
    int from = child.notes.size();
    child.pause("logflush P", "upsert");
    child.send("behind burst");
    while (child.notes.stream().skip(from).filter(note -> note.startsWith("ran ")).count()
        < 1 + 6) {
      child.await("ran ");
    }
    child.attempt("fault logflush " + plan, "join");
    assertThat(child.notes).filteredOn(note -> note.contains(verdict)).hasSizeGreaterThan(1);
    child.run("look", "block");
    reopenAndEnd();
  }

  @ParameterizedTest
  @MethodSource("beforeTheMetaPage")
  void aFailingMoveLosesNothingAndRefusesWritesOnceTheBufferIsFull(Fault fault) throws IOException {
    beginWithData(fault.durability());
    child.run("fault " + fault.plan());
    assertRolledBack(writeUntilItFails(), fault.reason());
    child.run("look", HEAL, "block", "look", "large");
    reopenAndEnd();
  }

  @ParameterizedTest
  @MethodSource("beforeTheMetaPage")
  void aFailedSpillIsRolledBack(Fault fault) throws IOException {
    beginWithData(fault.durability());
    pauseInLargeBlock("lmdb", DataFileState::isSpilling);
    assertRolledBack(failures("fault " + fault.plan(), "join"), fault.reason());
    child.run("look", HEAL, "block", "look", "large");
    reopenAndEnd();
  }

  @ParameterizedTest
  @ValueSource(strings = {"data ...F*", "flush .E*"})
  void aFailingMergeLosesNothingEvenIfTheStoreIsClosedMeanwhile(String plan) throws IOException {
    beginWithData(FULL);
    pauseInLargeBlock("data", DataFileState::isMerging);
    child.run("fault " + plan, "join", "look", "upsert", "look", "close");
    assertThat(DataFileState.of(lab.store()).isMerging()).isTrue();
    child.run(HEAL);
    reopenAndEnd();
  }

  @ParameterizedTest
  @MethodSource("atTheMetaPage")
  void aFailedMetaPageInAMoveStopsWritesUntilTheStoreIsReopened(Fault fault) throws IOException {
    beginWithData(fault.durability());
    child.run("fault " + fault.plan());
    assertThat(writeUntilItFails())
        .singleElement()
        .asString()
        .startsWith("failed ")
        .contains(fault.reason());
    child.run(HEAL, "look");
    assertThat(failures("block")).singleElement().asString().contains("opened again");
    reopenAndEnd();
  }

  @ParameterizedTest
  @CsvSource({"L, true", "LE, true", "LE, false"})
  void aFailedMetaPageOfASpilledCommitIsUnknownUntilTheStoreIsReopened(String plan, boolean reader)
      throws IOException {
    beginWithData(FULL);
    pauseInLargeBlock("meta", DataFileState::isMerging);
    assertUnknown(failures("fault meta " + plan, "join"), "I/O error");
    child.run(HEAL, "look", "close");
    if (!reader) {
      lab.leave();
    }
    child.run("open FULL", "tables", "look", "block", "close");
    Recording recording = end();
    int reopened = last(recording.after("saw "));
    int written = next(recording, reopened, e -> e.isOnData() && e.kind() == Kind.FLUSH);
    PowerCuts.worst(lab, random).run(recording, List.of(written));
  }

  @Test
  void aFailedMetaPageThatWouldHaveGrownTheFileIsWithdrawnWhole() throws IOException {
    begin(FULL);
    child.run("open FULL", "tables", "upsert");
    lab.rest();
    child.run("fault meta LE", "close", "open FULL", "tables", "look", "close");
    Recording recording = end();
    PowerCuts.worst(lab, random).run(recording, List.of(last(recording.after("end open"))));
  }

  @Test
  void aLogThatCouldNotBeDeletedIsNeverTakenForAnotherStores() throws IOException {
    begin(FULL);
    child.run("open FULL", "tables", "upsert", "fault remove E", "close");
    child.run("open FULL", "tables", "upsert", "close");
    Recording recording = end();
    int reopened = last(recording.after("end open"));
    cutOften(recording, next(recording, reopened, e -> e.isOnLog() && e.kind() == Kind.FLUSH) - 1);
  }

  @ParameterizedTest
  @CsvSource({"FULL", "NONE"})
  void aFolderWhoseNameCouldNotBeFlushedDoesNotVanishLater(Durability mode) throws IOException {
    assertThat(livesWithFault(mode, "any .E")).isTrue();
  }

  @Test
  void aCreationWhoseLastFlushFailedNeverLeavesAFolderThatIsRefused() throws IOException {
    begin(FULL);
    assertThat(failures("fault folder E", "open FULL")).hasSize(1);
    child.run("open FULL", "close");
    Recording recording = end();
    cutOften(recording, next(recording, 0, event -> event.path().endsWith("lock.mdb")));
  }

  @Test
  void aFullDiskLeavesTheStoreWholeAndReadableEvenAfterReopening() throws IOException {
    beginWithData(FULL);
    child.run("fault growth SF*");
    assertRolledBack(writeUntilItFails(), "disk is full");
    assertThat(failures("look", "backup " + lab.root().resolve("backup"), "close"))
        .singleElement()
        .asString()
        .contains("the disk is full");
    lab.leave();
    assertThat(failures("compact")).singleElement().asString().contains("the disk is full");
    lab.watch();
    child.run("open FULL", "tables", "look", HEAL, "block", "large");
    assertThat(lab.root().toFile().list()).containsExactly("store");
    reopenAndEnd();
  }

  @ParameterizedTest
  @CsvSource({"sort .SF*, No space left", "sort E, Input/output error"})
  void aFailedSortRollsBackTheLoadAndLeavesNoFiles(String plan, String reason) throws IOException {
    beginWithData(FULL);
    child.run("fault " + plan);
    assertRolledBack(failures("load"), reason);
    assertThat(lab.store().resolve("polydex.tmp").toFile().list()).isNullOrEmpty();
    child.run("look", "block");
    reopenAndEnd();
  }

  @ParameterizedTest
  @CsvSource({"sort S.S.SS, load", "record SS.S, upsert"})
  void shortWritesAreCompleted(String plan, String command) throws IOException {
    beginWithData(FULL);
    child.run("fault " + plan);
    assertThat(child.attempt(command, "look")).contains("injected").noneMatch(Child::isFailure);
    child.run("close");
    end();
  }

  @Test
  void anyOneCallInTheLifeOfAStoreMayFail() throws IOException {
    for (Durability mode : Lab.FULL ? List.of(FULL, NONE) : List.of(FULL)) {
      for (String letter : Lab.FULL ? List.of("F", "E") : List.of("F")) {
        int call = 0;
        while (livesWithFault(mode, "any " + ".".repeat(call) + letter)) {
          call += Lab.FULL ? 1 : 1 + random.nextInt(8 + call);
        }
        assertThat(call).as("calls that were reached").isGreaterThan(100);
      }
    }
  }

  @Test
  void faultsAtRandomAmongManyWritersLoseNothingAndBringNothingBack() throws IOException {
    List<String> targets = List.of("any", "logflush", "log", "any", "flush", "growth");
    for (int trial = 0; trial < (Lab.FULL ? 240 : 2); trial++) {
      beginWithData(trial / targets.size() % 2 == 0 ? FULL : NONE);
      String target = targets.get(trial % targets.size());
      StringBuilder plan = new StringBuilder();
      for (int faults = 0; faults < 8; faults++) {
        plan.append(".".repeat(random.nextInt(target.equals("any") ? 80 : 6)));
        plan.append("FESL".charAt(random.nextInt(4))).append(random.nextInt(4) == 0 ? "E" : "");
      }
      child.attempt("fault " + target + " " + plan, "traffic 5", "large", "join", "look", HEAL);
      child.attempt("close");
      reopenAndEnd();
    }
  }

  /** Returns whether the fault was reached. */
  private boolean livesWithFault(Durability mode, String plan) throws IOException {
    begin(mode);
    child.run("fault " + plan);
    String backup = "backup " + lab.root().resolve("backup");
    for (String command :
        List.of("open " + mode, "tables", "block", "large", "block", backup, "close", "compact")) {
      if (command.equals("compact")) {
        lab.leave();
      }
      List<String> notes = child.attempt(command);
      if (child.notes.contains("injected")) {
        break;
      }
      assertThat(notes).noneMatch(Child::isFailure);
    }
    child.run(HEAL);
    lab.watch();
    reopenAndEnd();
    return child.notes.contains("injected");
  }

  private void begin(Durability mode) throws IOException {
    durability = mode;
    trials++;
    lab.begin();
    child = lab.writer();
    lab.watch();
  }

  /** Leaves commits in the data file and in the log, and the store's thread without work. */
  private void beginWithData(Durability mode) throws IOException {
    begin(mode);
    child.run("open " + mode, "tables", "block", "block", "block", "close");
    child.run("open " + mode, "tables", "upsert");
  }

  private static void pauseInLargeBlock(String target, Predicate<DataFileState> wanted)
      throws IOException {
    child.pause(target + " P", "large");
    child.stepUntil(target, () -> 1, () -> wanted.test(DataFileState.of(lab.store())));
  }

  private static List<String> failures(String... commands) throws IOException {
    return child.attempt(commands).stream().filter(Child::isFailure).toList();
  }

  private static List<String> writeUntilItFails() throws IOException {
    List<String> failures = List.of();
    for (int i = 0; i < 1000 && failures.isEmpty(); i++) {
      failures = failures("upsert");
    }
    return failures;
  }

  private static void assertRolledBack(List<String> failures, String reason) {
    assertThat(failures)
        .singleElement()
        .asString()
        .startsWith("failed ")
        .contains("rolled back", reason);
  }

  private static void assertUnknown(List<String> failures, String reason) {
    assertThat(failures)
        .singleElement()
        .asString()
        .startsWith("unknown ")
        .contains(reason, "open it again");
  }

  private void reopenAndEnd() throws IOException {
    child.run("close", "open " + durability, "tables", "look", "block", "close");
    end();
  }

  /** Cuts where something has just been seen or reported as rolled back, and then at random. */
  private static Recording end() throws IOException {
    Recording recording = PowerCuts.finish(lab);
    List<Integer> seen = new ArrayList<>(recording.after("saw "));
    if (Lab.FULL) {
      seen.addAll(recording.after("end close"));
    } else if (seen.size() > 1) {
      seen.subList(0, seen.size() - 1).clear();
    }
    recording.after("failed ").stream().limit(Lab.FULL ? 10 : 1).forEach(seen::add);
    PowerCuts.worst(lab, random).run(recording, seen);
    cuts += seen.size();

    // A flush that reports a failure may have written everything.
    List<Event> events = new ArrayList<>(recording.events());
    int flush = events.stream().map(Event::kind).toList().indexOf(Kind.FAILED_FLUSH);
    if (flush >= 0) {
      events.set(flush, events.get(flush).as(Kind.FLUSH));
      PowerCuts.worst(lab, random).run(new Recording(recording.root(), events), seen);
      cuts += seen.size();
    }

    int fault = recording.after("fault").get(0);
    List<Integer> calls =
        IntStream.range(fault, recording.events().size())
            .filter(i -> recording.events().get(i).kind() != Kind.NOTE)
            .boxed()
            .toList();
    List<Integer> drawn =
        random.ints(Lab.FULL ? 5 : 1, 0, calls.size()).mapToObj(i -> calls.get(i) + 1).toList();
    new PowerCuts(lab, random).run(recording, drawn);
    cuts += drawn.size();
    return recording;
  }

  /** Tries many of the states that one moment can leave. */
  private static void cutOften(Recording recording, int moment) throws IOException {
    int count = Lab.FULL ? 100 : 30;
    new PowerCuts(lab, random, seeded -> new Luck(seeded, 0.3, true))
        .run(recording, Collections.nCopies(count, moment));
    cuts += count;
  }

  /** The moment after the first such event that follows another moment. */
  private static int next(Recording recording, int moment, Predicate<Event> wanted) {
    return 1
        + IntStream.range(moment, recording.events().size())
            .filter(i -> wanted.test(recording.events().get(i)))
            .findFirst()
            .orElseThrow();
  }

  private static int last(List<Integer> moments) {
    return moments.get(moments.size() - 1);
  }
}
