package dev.polydex.internal.revise;

import dev.polydex.internal.bytes.Frame;
import dev.polydex.internal.bytes.Keys;
import dev.polydex.internal.bytes.Span;
import dev.polydex.internal.catalog.IndexDef;
import dev.polydex.internal.catalog.TableDef;
import dev.polydex.internal.codec.ElementType;
import dev.polydex.internal.edit.Constraints;
import dev.polydex.internal.fault.Fault;
import dev.polydex.internal.load.Loader;
import dev.polydex.internal.load.ProgressReporter;
import dev.polydex.internal.message.Text;
import dev.polydex.internal.spec.Migration;
import dev.polydex.internal.spill.Spool;
import dev.polydex.internal.storage.Cursor;
import dev.polydex.internal.storage.TreeTransaction;
import dev.polydex.internal.table.BoundIndex;
import dev.polydex.internal.table.BoundTable;
import dev.polydex.internal.table.OpenTable;
import dev.polydex.internal.table.Row;
import dev.polydex.internal.table.RowReader;
import dev.polydex.internal.tree.ArrangedOrder;
import dev.polydex.internal.tree.EncodedRow;
import dev.polydex.internal.tree.ForeignKeyLink;
import dev.polydex.internal.tree.Rows;
import dev.polydex.internal.tree.SecondaryOrder;
import dev.polydex.internal.tree.TableTrees;
import dev.polydex.internal.txn.Session;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Carries out a revision, in one transaction. */
public final class Reviser<T> {
  private final Session session;
  private final TreeTransaction txn;
  private final Revision<T> revision;
  private final ProgressReporter.Listener progress;
  private final BoundTable<T> table;

  public Reviser(
      Session session,
      OpenTable<T> open,
      Revision<T> revision,
      ProgressReporter.Listener progress) {
    this.session = session;
    this.txn = session.txn;
    this.revision = revision;
    this.progress = progress;
    this.table =
        new BoundTable<>(
            open, revision.spec(), session.catalog().with(revision.after()), revision.after());
  }

  public void run() {
    TableDef before = revision.before();
    if (before != null) {
      TableTrees old = new TableTrees(before);
      Migration<?, T> migration = revision.migration();
      if (migration != null) {
        migrate(old, migration);
      } else if (revision.rewrite()) {
        RowReader<T> reader = new RowReader<>(old, table.open.type);
        rewrite(old, frame -> Optional.of(reader.decode(session, frame)));
      } else {
        buildKeyed(before);
        buildArranged(old);
      }
      new FeedReviser<>(session, revision, table).run();
      before.trees().stream().filter(tree -> !table.def.trees().contains(tree)).forEach(txn::clear);
    }
    checkForeignKeys();
    // Last, so that a callback that reads the store meanwhile finds the table as it was.
    session.store(table.catalog);
  }

  private <O> void migrate(TableTrees old, Migration<O, T> migration) {
    RowReader<O> reader = new RowReader<>(old, ElementType.of(migration.from()));
    rewrite(
        old,
        frame -> {
          O element = reader.decode(session, frame);
          if (!session.callback(() -> migration.keep().test(element))) {
            return Optional.empty();
          }
          T converted = session.callback(() -> migration.function().apply(element));
          return Optional.of(table.present(converted));
        });
  }

  /**
   * Writes again each element that {@code current} gives, with its serial and its places in the
   * arranged indexes.
   */
  private void rewrite(TableTrees old, Function<Frame, Optional<T>> current) {
    // Imported rows are only numbered, so there is no earlier key to compare with.
    boolean rekeyed = mayChangeRowKeys(old.def);
    try (Loader<T> loader = new Loader<>(session, table, Loader.allOf(table), List.of())) {
      forEachRow(
          old.rows,
          (row, oldKey) -> {
            Frame frame = old.rows.open(session, row, oldKey);
            long serial = frame.serial();
            boolean moved = frame.moved();
            Predicate<byte[]> hasMoved =
                key -> moved || (old.def.built() ? !Arrays.equals(key, oldKey) : rekeyed);
            Optional<T> kept = current.apply(frame);
            if (kept.isEmpty()) {
              return;
            }
            EncodedRow encodedRow =
                table.prepare(session, kept.get(), serial, hasMoved).encodedRow();
            loader.stage(
                encodedRow,
                index -> {
                  ArrangedOrder was = oldSequence(old, index);
                  return was == null ? encodedRow.rowKey() : was.label(txn, oldKey);
                });
          });
      loader.write(session, progress);
    }
    table.rows.setNextSerial(txn, old.rows.nextSerial(txn));
  }

  private boolean mayChangeRowKeys(TableDef before) {
    IndexDef was = before.primary();
    IndexDef is = table.def.primary();
    return revision.migration() != null
        || (was != null && is != null && !was.shape().equals(is.shape()))
        || !before.layouts().contains(table.open.type.layout());
  }

  /** Fills the new keyed indexes and runs the new checks, in one pass over the elements. */
  private void buildKeyed(TableDef before) {
    List<BoundIndex<T>> indexes = toBuild().filter(i -> i.order instanceof SecondaryOrder).toList();
    List<String> checks =
        table.def.checks().stream().filter(c -> !before.checks().contains(c)).toList();
    if (indexes.isEmpty() && checks.isEmpty()) {
      return;
    }
    try (Loader<T> loader = new Loader<>(session, table, indexes, List.of())) {
      forEachRow(
          table.rows,
          (row, rowKey) -> {
            Frame frame = table.rows.open(session, row, rowKey);
            Row<T> read = table.row(session, rowKey, frame, indexes);
            checks.forEach(check -> table.check(check, read.element()));
            loader.stage(read.encodedRow(), index -> Keys.START);
          });
      loader.write(session, progress);
    }
  }

  /** An arranged index keeps as much of an earlier order as is there; the rest is appended. */
  private void buildArranged(TableTrees old) {
    for (BoundIndex<T> index : toBuild().toList()) {
      if (index.order instanceof ArrangedOrder sequence) {
        try (Spool rowKeys = session.spool()) {
          ArrangedOrder was = oldSequence(old, index);
          if (was != null) {
            was.forEach(txn, Span.ALL, entry -> rowKeys.append(was.rowKey(entry)));
          }
          table.rows.forEach(txn, Span.ALL, row -> rowKeys.append(table.rows.rowKey(row)));
          ProgressReporter meter =
              new ProgressReporter(
                  session, progress, "writing " + sequence.title, txn.size(table.rows.tree));
          rowKeys.forEach(
              pair -> {
                byte[] rowKey = pair.value();
                if (txn.get(table.rows.tree, rowKey) != null && !sequence.contains(txn, rowKey)) {
                  sequence.insert(session, rowKey, ArrangedOrder.END);
                  meter.tick();
                }
              });
          meter.finish();
        }
      }
    }
  }

  private Stream<BoundIndex<T>> toBuild() {
    return table.indexes.stream().filter(i -> revision.builds(Objects.requireNonNull(i.spec).name));
  }

  private @Nullable ArrangedOrder oldSequence(TableTrees old, BoundIndex<T> index) {
    IndexDef was = old.def.index(Objects.requireNonNull(index.spec).name);
    return was != null && was.kind().arranged ? old.sequence(was.name()) : null;
  }

  private void forEachRow(Rows rows, BiConsumer<Cursor, byte[]> visitor) {
    ProgressReporter meter =
        new ProgressReporter(session, progress, "reading " + rows.title, txn.size(rows.tree));
    rows.forEach(
        txn,
        Span.ALL,
        row -> {
          visitor.accept(row, rows.rowKey(row));
          meter.tick();
        });
    meter.finish();
  }

  /** Checks each foreign key that is new, or one of whose indexes is. */
  private void checkForeignKeys() {
    TableDef before = revision.before();
    for (ForeignKeyLink link : table.references) {
      boolean known = before != null && before.foreignKeys().contains(link.def);
      if (link.isComparable() && (!known || revision.builds(link.def.index()))) {
        link.forEachOrphan(
            txn,
            rowKey -> {
              throw Constraints.orphan(link, table.element(session, rowKey));
            });
      }
    }
    for (ForeignKeyLink link : table.referrers) {
      if (link.isComparable() && revision.builds(link.def.parentIndex())) {
        link.forEachOrphan(
            txn,
            rowKey -> {
              throw Fault.schema(
                  "The "
                      + link.title
                      + " would be broken: index "
                      + Text.quote(link.def.parentIndex())
                      + " would lack a key that it refers to. Nothing has changed. To change the"
                      + " keys of both tables, open the referring one without the foreign key first.");
            });
      }
    }
  }
}
