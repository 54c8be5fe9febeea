package dev.polydex.internal.storage;

import static dev.polydex.internal.storage.Fixtures.bytesOf;
import static dev.polydex.internal.storage.Fixtures.putOne;
import static dev.polydex.internal.storage.Fixtures.settings;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.polydex.internal.storage.env.Environment;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A child JVM that opens a store and answers one command a line. */
final class OtherProcess implements AutoCloseable {
  private final Process process;
  private final BufferedReader answers;

  OtherProcess(Path folder, boolean readOnly, String... options) throws IOException {
    this(List.of(), folder, readOnly, options);
  }

  /** Starts it through a launcher, such as one that sets a limit. */
  OtherProcess(List<String> launcher, Path folder, boolean readOnly, String... options)
      throws IOException {
    List<String> command = new ArrayList<>(launcher);
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(
        List.of("-XX:TieredStopAtLevel=1", "-cp", System.getProperty("java.class.path")));
    if (Runtime.version().feature() >= 24 && !String.join(" ", options).endsWith("=deny")) {
      command.addAll(
          List.of("--enable-native-access=ALL-UNNAMED", "--sun-misc-unsafe-memory-access=allow"));
    }
    command.addAll(List.of(options));
    command.addAll(List.of(OtherProcess.class.getName(), folder.toString(), "" + readOnly));
    // With standard error merged in, anything printed there spoils an answer.
    process = new ProcessBuilder(command).redirectErrorStream(true).start();
    answers = new BufferedReader(new InputStreamReader(process.getInputStream(), UTF_8));
  }

  long pid() {
    return process.pid();
  }

  String answer() throws IOException {
    return answers.readLine();
  }

  String ask(String command) throws IOException {
    process.getOutputStream().write((command + "\n").getBytes(UTF_8));
    process.getOutputStream().flush();
    return answer();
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

  public static void main(String[] args) throws IOException {
    Settings settings = Settings.of(2, Boolean.parseBoolean(args[1]), Flush.PERIODIC);
    // The name is made here, since the tests themselves may run in a locale that has no such
    // letters.
    Path folder = Path.of(args[0], Boolean.getBoolean("foreign.name") ? "Zoë Őz Ελένη" : "");
    try (Environment env = Environment.open(folder, settings)) {
      System.out.println("open");
      BufferedReader commands = new BufferedReader(new InputStreamReader(System.in, UTF_8));
      for (String line = commands.readLine(); line != null; line = commands.readLine()) {
        switch (line) {
          case "hold" -> env.beginRead();
          case "count" -> {
            TreeTransaction txn = env.beginRead();
            System.out.println(txn.size(0));
            txn.rollback();
            continue;
          }
          case "scan" -> {
            for (int i = 0; i < 200; i++) {
              TreeTransaction txn = env.beginRead();
              txn.cursor(0).first();
              txn.rollback();
            }
          }
          case "burst" ->
              Stream.generate(env::beginRead)
                  .limit(200)
                  .toList()
                  .forEach(TreeTransaction::rollback);
          case "grow" -> {
            for (long i = 0; i < 200; i++) {
              putOne(env, bytesOf(i), new byte[20_000]);
            }
          }
          case "churn" -> {
            System.out.println("started");
            for (long i = 0; System.in.available() == 0; i++) {
              putOne(env, bytesOf(i % 50), new byte[(int) (i % 9000)]);
            }
          }
          default -> throw new IllegalArgumentException(line);
        }
        System.out.println("done");
      }
    } catch (StorageException e) {
      System.out.println(e.getMessage());
    }
  }
}
