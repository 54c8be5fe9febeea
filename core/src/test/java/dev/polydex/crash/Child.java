package dev.polydex.crash;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.IntSupplier;
import java.util.stream.Stream;

/** A {@link Worker} or a {@link Watcher} in a JVM of its own. */
final class Child implements AutoCloseable {
  /** All that it has said so far. */
  final List<String> notes = new ArrayList<>();

  private final Path scratch;
  private final Process process;
  private final BufferedReader output;
  private int unanswered;

  Child(ProcessBuilder builder, Path scratch) throws IOException {
    this.scratch = scratch;
    this.process = builder.redirectError(scratch.resolve("errors").toFile()).start();
    this.output = process.inputReader(UTF_8);
  }

  static boolean isFailure(String note) {
    return note.startsWith("error ") || note.startsWith("failed ") || note.startsWith("unknown ");
  }

  /** Runs commands that must succeed. */
  void run(String... commands) throws IOException {
    assertThat(attempt(commands))
        .as("failures of %s", List.of(commands))
        .noneMatch(Child::isFailure);
  }

  /** Runs commands, and gives their notes. */
  List<String> attempt(String... commands) throws IOException {
    int first = notes.size();
    for (String command : commands) {
      send(command);
      catchUp();
    }
    return List.copyOf(notes.subList(first, notes.size()));
  }

  void send(String command) throws IOException {
    unanswered++;
    try {
      process.getOutputStream().write((command + "\n").getBytes(UTF_8));
      process.getOutputStream().flush();
    } catch (IOException e) {
      throw new AssertionError("The child has ended: " + errors(), e);
    }
  }

  /** Reads up to a note that begins in one of these ways, and gives it. */
  String await(String... prefixes) throws IOException {
    // A child that hangs fails its test instead of the whole build.
    CompletableFuture<Boolean> answered = new CompletableFuture<>();
    CompletableFuture<?> unused =
        answered
            .orTimeout(2, TimeUnit.MINUTES)
            .exceptionally(late -> process.toHandle().destroyForcibly());
    try {
      for (String note = output.readLine(); note != null; note = output.readLine()) {
        notes.add(note);
        unanswered -= note.equals("done") ? 1 : 0;
        if (Stream.of(prefixes).anyMatch(note::startsWith)) {
          return note;
        }
      }
      throw new AssertionError(
          "The child ended or hung before " + List.of(prefixes) + ": " + errors());
    } finally {
      answered.complete(true);
    }
  }

  /** Starts commands on another thread, and waits until the shim has paused a call. */
  void pause(String plan, String commands) throws IOException {
    send("fault " + plan);
    send("behind " + commands);
    await("paused");
  }

  /** Lets calls of one kind through, a few at a time, until one is paused in a wanted state. */
  void stepUntil(String target, IntSupplier stride, BooleanSupplier wanted) throws IOException {
    while (!wanted.getAsBoolean()) {
      send("fault " + target + " " + ".".repeat(stride.getAsInt()) + "P");
      await("paused");
    }
  }

  /** Reads the answers to all commands that have been sent. */
  void catchUp() throws IOException {
    while (unanswered > 0) {
      await("done");
    }
  }

  /** Has the child get SIGKILL after a time, and waits for that. */
  void kill(int microseconds) throws IOException {
    send("kill " + microseconds);
    assertThat(drain()).as("the exit code: %s", errors()).isEqualTo(128 + 9);
  }

  void finish() throws IOException {
    process.getOutputStream().close();
    assertThat(drain()).as(errors()).isZero();
  }

  private int drain() {
    output.lines().forEach(notes::add);
    return process.onExit().join().exitValue();
  }

  private String errors() throws IOException {
    return Files.readString(scratch.resolve("errors"));
  }

  @Override
  public void close() throws IOException {
    if (process.isAlive()) {
      process.destroyForcibly().onExit().join();
    }
    Lab.delete(scratch);
  }
}
