package dev.polydex.kafka.testing;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Properties;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.metadata.storage.Formatter;

/** A real Kafka broker of one node, on the loopback address, in a JVM of its own. */
public final class Broker implements AutoCloseable {
  private static Broker shared;

  private final Path folder;
  private final int port;
  private final int controllerPort;
  private ChildJvm jvm;

  public Broker() {
    try (ServerSocket first = freePort();
        ServerSocket second = freePort()) {
      folder = Files.createTempDirectory("polydex-broker");
      port = first.getLocalPort();
      controllerPort = second.getLocalPort();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    start();
  }

  /** The one broker of all tests, since each start takes seconds. */
  public static synchronized Broker shared() {
    if (shared == null) {
      shared = new Broker();
      Runtime.getRuntime().addShutdownHook(new Thread(shared::close));
    }
    shared.start();
    return shared;
  }

  @SuppressWarnings("AddressSelection") // A literal address.
  private static ServerSocket freePort() throws IOException {
    return new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"));
  }

  public String address() {
    return "127.0.0.1:" + port;
  }

  public Map<String, Object> config() {
    return config(address());
  }

  /** Client settings that notice soon that the broker is back. */
  public static Map<String, Object> config(String address) {
    return Map.of(
        "bootstrap.servers",
        address,
        "reconnect.backoff.max.ms",
        200,
        "retry.backoff.max.ms",
        200,
        "enable.metrics.push",
        false);
  }

  public Admin admin() {
    return Admin.create(config());
  }

  /** Starts the broker on the data that it has, unless it is running. */
  public synchronized void start() {
    if (jvm == null) {
      jvm = ChildJvm.start(folder, Broker.class, folder.resolve("data"), port, controllerPort);
      jvm.ask("ready?");
    }
  }

  public synchronized void kill() {
    if (jvm != null) {
      jvm.close();
      jvm = null;
    }
  }

  /** Cuts the marker that ends a partition's last transaction from the log of a killed broker. */
  public void loseLastMarker(TopicPartition partition) throws IOException {
    Path file = folder.resolve("data/" + partition + "/00000000000000000000.log");
    ByteBuffer log = ByteBuffer.wrap(Files.readAllBytes(file));
    int last = 0;
    // A batch begins with its offset and the length of the rest.
    for (int next = 0; next < log.limit(); next += 12 + log.getInt(next + 8)) {
      last = next;
    }
    int controlBit = 0x20;
    if ((log.getShort(last + 21) & controlBit) == 0) {
      throw new IllegalStateException(file + " does not end in a marker.");
    }
    Files.write(file, Arrays.copyOf(log.array(), last));
  }

  @Override
  public void close() {
    kill();
    try {
      Utils.delete(folder.toFile());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static void main(String[] arguments) throws Exception {
    String data = arguments[0];
    if (!Files.exists(Path.of(data))) {
      new Formatter()
          .setPrintStream(
              new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8))
          .setNodeId(1)
          .setClusterId(Uuid.randomUuid().toString())
          .addDirectory(data)
          .setMetadataLogDirectory(data)
          .setControllerListenerName("CONTROLLER")
          .run();
    }
    Properties settings = new Properties();
    settings.load(
        new StringReader(
            """
            process.roles=broker,controller
            node.id=1
            listeners=PLAINTEXT://127.0.0.1:%1$s,CONTROLLER://127.0.0.1:%2$s
            controller.quorum.voters=1@127.0.0.1:%2$s
            controller.listener.names=CONTROLLER
            listener.security.protocol.map=PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT
            auto.create.topics.enable=false
            offsets.topic.replication.factor=1
            offsets.topic.num.partitions=1
            transaction.state.log.replication.factor=1
            transaction.state.log.min.isr=1
            transaction.state.log.num.partitions=1
            transaction.abort.timed.out.transaction.cleanup.interval.ms=500
            group.initial.rebalance.delay.ms=0
            group.min.session.timeout.ms=1000
            broker.heartbeat.interval.ms=250
            broker.session.timeout.ms=3000
            log.cleaner.backoff.ms=200
            log.cleaner.dedupe.buffer.size=4000000
            """
                .formatted(arguments[1], arguments[2])));
    settings.put("log.dirs", data);
    new KafkaRaftServer(KafkaConfig.fromProps(settings), Time.SYSTEM).startup();
    ChildJvm.serve(question -> "ready");
  }
}
