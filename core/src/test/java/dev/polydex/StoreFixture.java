package dev.polydex;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test a real store, and ends it by verifying the store and looking for leaks. */
abstract class StoreFixture {
  @TempDir Path temp;
  Path directory;
  Store store;

  @BeforeEach
  void openStore() {
    directory = temp.resolve("store");
    store = Store.open(directory, Durability.NONE, clock());
  }

  InstantSource clock() {
    return InstantSource.system();
  }

  /** Closes the store and opens it again, with no table open. */
  void reopen() {
    store.close();
    store = Store.open(directory, Durability.NONE, clock());
  }

  /** The lines that Polydex logs during an action. */
  static List<String> logOf(Runnable action) {
    List<String> lines = new ArrayList<>();
    Logger logger = Logger.getLogger("dev.polydex");
    Handler handler =
        new Handler() {
          @Override
          public void publish(LogRecord line) {
            lines.add(line.getMessage());
          }

          @Override
          public void flush() {}

          @Override
          public void close() {}
        };
    logger.addHandler(handler);
    try {
      action.run();
    } finally {
      logger.removeHandler(handler);
    }
    return lines;
  }

  @AfterEach
  void verifyAndClose() {
    try (Store closing = store) {
      assertThat(closing.verify().problems()).isEmpty();
      assertThat(closing.stats().oldestReader()).as("a reader left open").isEmpty();
    }
    String[] leftOver = directory.resolve("polydex.tmp").toFile().list();
    assertThat(leftOver).as("temporary files").isNullOrEmpty();
  }
}
