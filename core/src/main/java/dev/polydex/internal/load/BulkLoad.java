package dev.polydex.internal.load;

import dev.polydex.internal.bytes.Keys;
import dev.polydex.internal.edit.Editor;
import dev.polydex.internal.edit.Eviction;
import dev.polydex.internal.table.BoundTable;
import dev.polydex.internal.table.OpenTable;
import dev.polydex.internal.txn.Session;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Inserts a stream of elements, all or none. */
public final class BulkLoad<T> implements AutoCloseable {
  private final OpenTable<T> open;
  private final ProgressReporter.Listener progress;
  private @Nullable Loader<T> loader;
  private long count;

  private BulkLoad(OpenTable<T> open, ProgressReporter.Listener progress) {
    this.open = open;
    this.progress = progress;
  }

  /** Loads the elements and gives their number. */
  public static <T> long run(
      OpenTable<T> open, Stream<? extends T> elements, ProgressReporter.Listener progress) {
    try (BulkLoad<T> load = new BulkLoad<>(open, progress)) {
      return open.transactions.write(
          session -> {
            load.stage(session, elements);
            return session.savepoints.atomically(load::write);
          });
    }
  }

  private void stage(Session session, Stream<? extends T> elements) {
    BoundTable<T> table = open.in(session);
    Loader<T> staging = new Loader<>(session, table, Loader.allOf(table), table.references);
    loader = staging;
    open.checkGuard();
    Editor<T> editor = new Editor<>(session, table);
    ProgressReporter meter =
        new ProgressReporter(
            session,
            progress,
            "reading elements for " + table.rows.title,
            ProgressReporter.UNKNOWN);
    Consumer<T> stageOne =
        element ->
            session.resume(
                unused -> {
                  staging.stage(editor.prepare(element).encodedRow(), index -> Keys.START);
                  meter.tick();
                  return ++count;
                });
    session.<Stream<? extends T>>callback(
        all -> all.sequential().forEachOrdered(stageOne), elements);
    meter.finish();
  }

  private long write(Session session) {
    BoundTable<T> table = open.in(session);
    Loader<T> staged = Objects.requireNonNull(loader);
    Editor<T> editor = new Editor<>(session, table);
    Eviction.evictAll(editor);
    staged.write(session, progress);
    table.rows.setNextSerial(session.txn, open.nextSerial(session.txn, table.rows));
    if (editor.isObserved()) {
      staged.forEachRow(editor::loaded);
    }
    open.sweeper.review(session, table);
    return count;
  }

  @Override
  public void close() {
    if (loader != null) {
      loader.close();
    }
  }
}
