package dev.polydex.internal.verify;

import dev.polydex.internal.bytes.Frame;
import dev.polydex.internal.bytes.Keys;
import dev.polydex.internal.bytes.Span;
import dev.polydex.internal.catalog.IndexDef;
import dev.polydex.internal.catalog.IndexKind;
import dev.polydex.internal.catalog.TableDef;
import dev.polydex.internal.fault.Fault;
import dev.polydex.internal.feed.FeedLog;
import dev.polydex.internal.load.ProgressReporter;
import dev.polydex.internal.message.Text;
import dev.polydex.internal.storage.Cursor;
import dev.polydex.internal.storage.Slice;
import dev.polydex.internal.storage.TreeTransaction;
import dev.polydex.internal.table.BoundIndex;
import dev.polydex.internal.table.BoundTable;
import dev.polydex.internal.table.OpenTable;
import dev.polydex.internal.tree.ArrangedOrder;
import dev.polydex.internal.tree.ForeignKeyLink;
import dev.polydex.internal.tree.Order;
import dev.polydex.internal.tree.Rows;
import dev.polydex.internal.tree.TableTrees;
import dev.polydex.internal.tree.TotalsOrder;
import dev.polydex.internal.txn.Session;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Checks one table in full. Without its classes, that is every checksum, encoding, count and
 * foreign key, and that each entry leads to an element. With them, it is also each element's keys
 * and checks.
 */
public final class Verifier<T> {
  private final Session session;
  private final TreeTransaction txn;
  private final TableTrees trees;
  private final Rows rows;
  private final @Nullable BoundTable<T> table;
  private final Findings findings;
  private final ProgressReporter.Listener progress;

  /** By tree: how many entries the elements should have there. */
  private final Map<Integer, Long> expected = new HashMap<>();

  /** A verifier for a table; {@code open} is null if the application has not opened it. */
  public Verifier(
      Session session,
      TableDef def,
      @Nullable OpenTable<T> open,
      Findings findings,
      ProgressReporter.Listener progress) {
    this.session = session;
    this.txn = session.txn;
    this.table = open == null || open.id != def.id() ? null : open.in(session);
    this.trees = new TableTrees(def);
    this.rows = trees.rows;
    this.findings = findings;
    this.progress = progress;
  }

  public void run() {
    findings.guard(
        () -> {
          long nextSerial = rows.nextSerial(txn);
          pass(rows, row -> checkRow(row, nextSerial));
        });
    for (IndexDef def : trees.def.indexes()) {
      if (def.kind() != IndexKind.PRIMARY) {
        findings.guard(() -> checkIndex(trees.order(def.name())));
      }
    }
    for (ForeignKeyLink link : ForeignKeyLink.from(session.catalog(), trees.def)) {
      if (link.isComparable()) {
        findings.guard(
            () -> link.forEachOrphan(txn, rowKey -> report(link.title, "is broken by", rowKey)));
      } else {
        findings.unchecked.add(link.whyNotComparable());
      }
    }
    if (trees.def.feed() != null) {
      findings.guard(new FeedLog(txn, trees.def)::verify);
    }
    if (!trees.def.built()) {
      findings.unchecked.add(
          "The keys of "
              + rows.title
              + " cannot be checked until the application has opened it, as it has been imported.");
    }
  }

  private void pass(Order order, Consumer<Cursor> check) {
    long size = txn.size(order.tree);
    ProgressReporter meter =
        new ProgressReporter(session, progress, "verifying " + order.title, size);
    long[] seen = {0};
    byte[][] previous = {Keys.START};
    order.forEach(
        txn,
        Span.ALL,
        entry -> {
          if (entry.key().compareTo(previous[0]) <= 0) {
            throw Fault.damaged("The entries of the " + order.title + " are out of order.");
          }
          previous[0] = entry.key().toArray();
          findings.guard(() -> check.accept(entry));
          seen[0]++;
          meter.tick();
        });
    meter.finish();
    if (seen[0] != size) {
      findings.add("The " + order.title + " counts " + size + " entries, but has " + seen[0] + ".");
    }
  }

  private void checkRow(Cursor row, long nextSerial) {
    findings.elements++;
    byte[] rowKey = rows.rowKey(row);
    Frame frame = rows.open(session, row, rowKey);
    boolean handleWorks =
        frame.serial() < nextSerial
            && (!frame.moved()
                || !trees.def.built()
                || Arrays.equals(rows.movedTo(txn, frame.serial()), rowKey));
    if (!handleWorks) {
      report(rows.title, "has lost track of the handle of", rowKey);
    }
    if (table != null) {
      checkElement(table, table.reader.decode(session, frame), rowKey);
    } else if (frame.layout() < trees.def.layouts().size()) {
      frame.check(session.decoder, trees.def.layouts().get(frame.layout()));
    } else {
      report(rows.title, "does not know the layout of", rowKey);
    }
  }

  private void checkElement(BoundTable<T> typed, T element, byte[] rowKey) {
    for (BoundIndex<T> index : typed.indexes) {
      findings.guard(
          () -> {
            byte[][] entries =
                index.order == typed.rows
                    ? index.keys(session, element)
                    : index.entries(session, rowKey, () -> element);
            expected.merge(index.order.tree, (long) entries.length, Long::sum);
            if (!EntryChecks.hasEntries(txn, index.order, entries, rowKey)) {
              String missed = "The " + index.title + " does not find " + Text.show(element) + ".";
              findings.add(
                  index.order == typed.rows
                      ? missed + " " + rows.wrongKey(rowKey).getMessage()
                      : missed);
            } else if (!EntryChecks.hasAmount(session, index, element, rowKey)) {
              findings.add(
                  "The " + index.title + " has a wrong amount for " + Text.show(element) + ".");
            }
          });
    }
    for (String check : typed.spec.checks().keySet()) {
      findings.guard(() -> typed.check(check, element));
    }
  }

  private void checkIndex(Order order) {
    // If every element has its entries and there are no more, none can be wrong.
    long size = txn.size(order.tree);
    BoundIndex<T> suspect =
        table == null || expected.getOrDefault(order.tree, 0L) == size
            ? null
            : table.indexes.stream()
                .filter(i -> i.order.tree == order.tree)
                .findFirst()
                .orElse(null);
    pass(order, entry -> checkEntry(order, entry, suspect));
    if (!order.countsAreRight(txn)) {
      findings.add(
          "The "
              + (order instanceof TotalsOrder ? "totals" : "counts")
              + " of the "
              + order.title
              + " are wrong.");
    }
    if (order instanceof ArrangedOrder sequence
        && (size != txn.size(rows.tree) || size != sequence.placed(txn))) {
      findings.add("The " + order.title + " does not hold each element once.");
    }
  }

  private void checkEntry(Order order, Cursor entry, @Nullable BoundIndex<T> suspect) {
    byte[] rowKey = order.rowKey(entry);
    Slice stored = txn.get(rows.tree, rowKey);
    if (stored == null) {
      report(order.title, "has an entry for nothing, in place of", rowKey);
      return;
    }
    if (!order.isEntryOf(txn, entry, rowKey, stored.toArray())
        || (suspect != null
            && !EntryChecks.isJustified(session, Objects.requireNonNull(table), suspect, entry))) {
      report(order.title, "has a wrong entry for", rowKey);
    }
  }

  private void report(String title, String complaint, byte[] rowKey) {
    findings.add("The " + title + " " + complaint + " " + rows.names.of(rowKey) + ".");
  }
}
