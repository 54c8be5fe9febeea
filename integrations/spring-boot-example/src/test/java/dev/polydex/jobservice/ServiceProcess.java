package dev.polydex.jobservice;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The fat jar, running on the tests' JDK and on a free port of 127.0.0.1. */
final class ServiceProcess implements AutoCloseable {
  private static final Pattern PORT =
      Pattern.compile("(?s)Tomcat started on port (\\d+).*Started JobService");

  private final HttpClient client =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private final Path log;
  private final Process process;
  private volatile String address;

  ServiceProcess(Path folder, Path log) throws IOException {
    this.log = log;
    this.process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-Xmx256m",
                "-Djava.io.tmpdir=" + log.getParent(),
                "-jar",
                Path.of("target", "job-service.jar").toString(),
                "--server.port=0",
                "--polydex.folder=" + folder,
                "--logging.level.dev.polydex.jobservice=debug")
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
  }

  void awaitStart() throws IOException, InterruptedException {
    while (address == null) {
      Matcher port = PORT.matcher(log());
      if (port.find()) {
        address = "http://127.0.0.1:" + port.group(1);
      } else if (!process.isAlive()) {
        throw new AssertionError("The service did not start:\n" + log());
      }
      Thread.sleep(50);
    }
  }

  HttpResponse<String> send(String method, String path, String token, String body)
      throws IOException, InterruptedException {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(address + path))
            .header("Authorization", "Bearer " + token)
            .header("Content-Type", "application/json")
            .method(method, HttpRequest.BodyPublishers.ofString(body))
            .build();
    return client.send(request, HttpResponse.BodyHandlers.ofString());
  }

  String log() throws IOException {
    return Files.readString(log);
  }

  /** Asks it to shut down, and waits until it has. */
  void stop() throws InterruptedException {
    process.destroy();
    process.waitFor();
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
