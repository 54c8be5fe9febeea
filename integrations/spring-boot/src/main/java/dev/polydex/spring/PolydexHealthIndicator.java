package dev.polydex.spring;

import static java.util.Objects.requireNonNull;

import dev.polydex.Stats;
import dev.polydex.Store;
import java.time.Duration;
import org.springframework.boot.health.contributor.AbstractHealthIndicator;
import org.springframework.boot.health.contributor.Health;

/**
 * Reports a store as down if it cannot be read, or if a write has failed in storage and no change
 * has been committed since. It writes nothing, and does not wait for the writer.
 */
public final class PolydexHealthIndicator extends AbstractHealthIndicator {
  private final Store store;

  /**
   * Makes an indicator.
   *
   * @param store the store to report on
   */
  public PolydexHealthIndicator(Store store) {
    super("The Polydex store cannot be read");
    this.store = requireNonNull(store, "store");
  }

  @Override
  protected void doHealthCheck(Health.Builder health) {
    health.up().withDetail("tables", store.tableNames().size());
    if (ManagedTransaction.currentOrNew(store).isActive()) {
      return; // A @Transactional test is asking, and a transaction can take no statistics.
    }
    Stats stats = store.stats();
    health
        .withDetail("fileBytes", stats.fileBytes())
        .withDetail("freeBytes", stats.freeBytes())
        .withDetail("oldestReaderMillis", stats.oldestReader().map(Duration::toMillis).orElse(0L))
        .withDetail("waitingWriters", stats.writes().waiting());
    stats.writes().failure().ifPresent(failure -> health.down().withDetail("error", failure));
  }
}
