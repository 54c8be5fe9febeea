package dev.polydex.endurance;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.polydex.Jvm;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** A class with a main method, running in a JVM of its own with a small heap. */
final class Program implements AutoCloseable {
  private final Process process;
  private final BufferedReader output;

  Program(Path temp, List<String> options, Class<?> main, Object... arguments) throws IOException {
    this(temp, Map.of(), options, main, arguments);
  }

  Program(
      Path temp,
      Map<String, String> environment,
      List<String> options,
      Class<?> main,
      Object... arguments)
      throws IOException {
    List<String> all = new ArrayList<>(List.of("-Xmx32m", "-Dpolydex.tests.full=" + Effort.FULL));
    if (!Effort.FULL) {
      all.add("-XX:TieredStopAtLevel=1");
    }
    all.addAll(options);
    all.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    Arrays.stream(arguments).map(String::valueOf).forEach(all::add);
    ProcessBuilder builder = Jvm.builder(Files.createTempDirectory(temp, "jvm"), all);
    builder.environment().putAll(environment);
    process = builder.redirectErrorStream(true).start();
    output = process.inputReader(UTF_8);
    // A program that hangs fails its test instead of the whole build.
    CompletableFuture<?> unused =
        process
            .onExit()
            .orTimeout(Effort.of(2, 30), TimeUnit.MINUTES)
            .whenComplete((ended, late) -> process.toHandle().destroyForcibly());
  }

  long pid() {
    return process.pid();
  }

  String answer() throws IOException {
    return output.readLine();
  }

  String ask(String command) throws IOException {
    process.getOutputStream().write((command + "\n").getBytes(UTF_8));
    process.getOutputStream().flush();
    return answer();
  }

  /** Waits for it to end well, and gives what it printed. The full form also shows that. */
  List<String> finish() throws IOException {
    process.getOutputStream().close();
    List<String> lines = output.lines().toList();
    assertThat(process.onExit().join().exitValue())
        .withFailMessage(() -> "The program failed or hung:\n" + String.join("\n", lines))
        .isZero();
    if (Effort.FULL) {
      lines.forEach(System.out::println);
    }
    return lines;
  }

  void kill() {
    if (process.isAlive()) {
      process.destroyForcibly().onExit().join();
    }
  }

  @Override
  public void close() {
    kill();
  }
}
