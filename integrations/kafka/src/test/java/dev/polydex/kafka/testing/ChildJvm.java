package dev.polydex.kafka.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;

/** A program in a JVM of its own, which answers lines, can be killed, and ends with its parent. */
public final class ChildJvm implements AutoCloseable {
  private static final String ANSWER = "answer ";

  private final Process process;
  private final Path errors;
  private final BlockingQueue<String> answers = new LinkedBlockingQueue<>();

  private ChildJvm(Process process, Path errors) {
    this.process = process;
    this.errors = errors;
    Thread reader = new Thread(this::collectAnswers, "child output");
    reader.setDaemon(true);
    reader.start();
  }

  /** Starts a program, with its temporary files and its standard error in a folder. */
  public static ChildJvm start(Path folder, Class<?> main, Object... arguments) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-Xmx512m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"));
    command.addAll(List.of("-XX:-UsePerfData", "-Djava.io.tmpdir=" + folder));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    for (Object argument : arguments) {
      command.add(argument.toString());
    }
    try {
      Path errors = Files.createTempFile(folder, main.getSimpleName(), ".err");
      return new ChildJvm(
          new ProcessBuilder(command).redirectError(errors.toFile()).start(), errors);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The child's side: answers each line, and halts when the parent is gone or an answer fails. */
  @SuppressWarnings("CatchAndPrintStackTrace") // The parent shows it.
  public static void serve(UnaryOperator<String> answer) {
    try (BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8))) {
      for (String line = in.readLine(); line != null; line = in.readLine()) {
        System.out.println(ANSWER + answer.apply(line));
      }
    } catch (IOException | RuntimeException e) {
      e.printStackTrace();
    }
    Runtime.getRuntime().halt(0);
  }

  private void collectAnswers() {
    try (BufferedReader out = process.inputReader(UTF_8)) {
      out.lines()
          .filter(line -> line.startsWith(ANSWER))
          .forEach(line -> answers.add(line.substring(ANSWER.length())));
    } catch (IOException | UncheckedIOException killed) {
      // There are no more answers, and ask says so.
    }
  }

  public String ask(String question) {
    try {
      if (process.isAlive()) {
        process.getOutputStream().write((question + "\n").getBytes(UTF_8));
        process.getOutputStream().flush();
      }
      long deadline = System.nanoTime() + Patience.LIMIT.toNanos();
      while (process.isAlive() && System.nanoTime() < deadline) {
        String answer = answers.poll(100, TimeUnit.MILLISECONDS);
        if (answer != null) {
          return answer;
        }
      }
      throw new AssertionError(
          "No answer to '%s' from %s.%n%s".formatted(question, process, errors()));
    } catch (IOException | InterruptedException e) {
      throw new AssertionError("No answer to '" + question + "'.", e);
    }
  }

  /** What the program has written to its standard error so far. */
  public String errors() {
    try {
      return Files.readString(errors);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Kills the program without warning, and waits until it is gone. */
  @Override
  public void close() {
    // For a process that has ended, onExit would wait for whichever has its id by now.
    if (process.isAlive()) {
      process.destroyForcibly().onExit().join();
    }
  }
}
