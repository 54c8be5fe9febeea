package dev.polydex.internal.revise;

import dev.polydex.internal.catalog.Catalog;
import dev.polydex.internal.catalog.FeedDef;
import dev.polydex.internal.catalog.ForeignKeyDef;
import dev.polydex.internal.catalog.IndexDef;
import dev.polydex.internal.catalog.IndexKind;
import dev.polydex.internal.catalog.IndexShape;
import dev.polydex.internal.catalog.TableDef;
import dev.polydex.internal.codec.ElementType;
import dev.polydex.internal.codec.Reading;
import dev.polydex.internal.codec.layout.Layout;
import dev.polydex.internal.fault.Fault;
import dev.polydex.internal.feed.FeedLog;
import dev.polydex.internal.message.Text;
import dev.polydex.internal.spec.ForeignKeySpec;
import dev.polydex.internal.spec.IndexSpec;
import dev.polydex.internal.spec.Migration;
import dev.polydex.internal.spec.TableSpec;
import dev.polydex.internal.storage.StorageException;
import dev.polydex.internal.table.BoundTable;
import dev.polydex.internal.table.OpenTable;
import dev.polydex.internal.table.RowReader;
import dev.polydex.internal.txn.Session;
import dev.polydex.internal.verify.KeySampler;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Compares a declaration with the stored table, and decides what has to be done. Writes nothing.
 */
public final class TableComparison<T> {
  private final Session session;
  private final Catalog catalog;
  private final OpenTable<T> open;
  private final TableSpec<T> spec;
  private final String title;
  private final IntSupplier freeTrees;
  private final List<String> notes = new ArrayList<>();

  public TableComparison(Session session, OpenTable<T> open, TableSpec<T> spec) {
    this.session = session;
    this.catalog = session.catalog();
    this.open = open;
    this.spec = spec;
    this.title = "table " + Text.quote(spec.name());
    this.freeTrees = catalog.freeTrees();
  }

  /**
   * Decides what to do.
   *
   * @param forced the indexes to rebuild even if they look right
   */
  public Revision<T> revise(Set<String> forced) {
    spec.validate();
    TableDef before = catalog.table(spec.name());
    Revision<T> revision = before == null ? rewriting(null, null) : revise(before, forced);
    requireParents(catalog.with(revision.after()));
    return revision;
  }

  /** Throws unless a reader can use the stored table as it is. */
  public void requireReadable() {
    TableDef stored = catalog.table(spec.name());
    if (stored == null) {
      throw Fault.refused("The store has no " + title + ", and is open read-only.");
    }
    if (!stored.built() || pendingMigration(stored) != null) {
      throw needsWriter("is to be migrated, or has been imported");
    }
    BoundTable<T> table = new BoundTable<>(open, spec, catalog, stored);
    for (IndexSpec<T> index : spec.indexes()) {
      if (!isReusable(table, index)) {
        throw needsWriter("does not have " + index + " as it is declared");
      }
    }
    if (stored.expiry() != null && table.expiry == null) {
      throw Fault.schema(
          "The elements of "
              + title
              + " expire by index "
              + Text.quote(stored.expiry())
              + ". Declare that index, so that expired ones can be left out.");
    }
  }

  private Fault needsWriter(String reason) {
    return Fault.schema("The " + title + " " + reason + ". A writer has to open it first.");
  }

  private Revision<T> revise(TableDef before, Set<String> forced) {
    noteDrops(before);
    Migration<?, T> migration = pendingMigration(before);
    if (migration != null) {
      RowReader.reading(before, ElementType.of(migration.from()));
      notes.add("Migrated " + title + " to version " + version(before) + ".");
      return rewriting(before, migration);
    }
    Reading<T> reading = RowReader.reading(before, open.type);
    requireSamePrimary(before);
    BoundTable<T> table = new BoundTable<>(open, spec, catalog, before);
    boolean keysInDoubt = !reading.isCurrent() && reading.mayChangeKeys();
    if (!before.built() || reading.usesDeclarations() || needsNewRowKeys(table, keysInDoubt)) {
      notes.add("Rewrote the elements of " + title + ".");
      return rewriting(before, null);
    }
    List<IndexDef> indexes = new ArrayList<>();
    for (IndexSpec<T> index : spec.indexes()) {
      IndexDef stored = before.index(index.name);
      boolean kept =
          index.kind() == IndexKind.PRIMARY
              || (!forced.contains(index.name)
                  && (index.kind().arranged || !keysInDoubt)
                  && isReusable(table, index));
      if (!kept) {
        notes.add((stored == null ? "Built " : "Rebuilt ") + index + " of " + title + ".");
      }
      indexes.add(kept ? Objects.requireNonNull(stored) : fresh(index));
    }
    List<Layout> layouts = new ArrayList<>(before.layouts());
    if (!reading.isCurrent()) {
      // Once the layout is stored, its defaults are fixed and the older code is refused.
      new KeySampler<>(session, table).requireAccepted();
      layouts.add(open.type.layout());
    }
    TableDef after = define(before, layouts, before.rows(), before.handles(), indexes);
    return new Revision<>(spec, before, after, null, false, notes);
  }

  private Revision<T> rewriting(@Nullable TableDef before, @Nullable Migration<?, T> migration) {
    TableDef after =
        define(
            before,
            List.of(open.type.layout()),
            freeTrees.getAsInt(),
            freeTrees.getAsInt(),
            spec.indexes().stream().map(this::fresh).toList());
    return new Revision<>(spec, before, after, migration, before != null, notes);
  }

  private TableDef define(
      @Nullable TableDef before,
      List<Layout> layouts,
      int rows,
      int handles,
      List<IndexDef> indexes) {
    return new TableDef(
        open.id,
        spec.name(),
        version(before),
        true,
        List.copyOf(layouts),
        rows,
        handles,
        List.copyOf(indexes),
        List.copyOf(spec.checks().keySet()),
        spec.foreignKeys().stream().map(ForeignKeySpec::def).toList(),
        spec.expiry() == null ? null : spec.expiry().name,
        feed(before != null && before.rows() == rows ? before.feed() : null));
  }

  /** The declared feed. Like the rows, it gets a fresh tree if the elements are rewritten. */
  private @Nullable FeedDef feed(@Nullable FeedDef kept) {
    return spec.feed() == 0
        ? null
        : new FeedDef(kept != null ? kept.tree() : freeTrees.getAsInt(), spec.feed());
  }

  private IndexDef fresh(IndexSpec<T> index) {
    return IndexDef.fresh(index.name, index.shape, freeTrees);
  }

  private int version(@Nullable TableDef before) {
    int declared = spec.migrations().stream().mapToInt(Migration::version).max().orElse(0);
    return Math.max(declared, before == null ? 0 : before.version());
  }

  private @Nullable Migration<?, T> pendingMigration(TableDef stored) {
    return spec.migrations().stream()
        .filter(migration -> migration.version() > stored.version())
        .min(Comparator.comparingInt(Migration::version))
        .orElse(null);
  }

  private boolean isReusable(BoundTable<T> table, IndexSpec<T> index) {
    IndexDef stored = table.def.index(index.name);
    return stored != null
        && stored.shape().equals(index.shape)
        && (index.kind().arranged || new KeySampler<>(session, table).agrees(table.index(index)));
  }

  /** Row keys are made again only where the user has not asked for another key. */
  private boolean needsNewRowKeys(BoundTable<T> table, boolean keysInDoubt) {
    IndexSpec<T> primary = spec.primary();
    if (primary == null) {
      return false;
    }
    if (!Objects.requireNonNull(table.def.primary()).shape().equals(primary.shape)) {
      return true;
    }
    if (keysInDoubt) {
      return !new KeySampler<>(session, table).allRowKeysAgree();
    }
    if (!isReusable(table, primary)) {
      throw primaryChanged(table.def, "its key function gives other keys than are stored");
    }
    return false;
  }

  private void requireSamePrimary(TableDef before) {
    IndexDef stored = before.primary();
    IndexSpec<T> declared = spec.primary();
    String was = stored == null ? "none" : identity(stored.name(), stored.shape());
    String is = declared == null ? "none" : identity(declared.name, declared.shape);
    if (!was.equals(is)) {
      throw primaryChanged(before, "it was " + was + ", and is now " + is);
    }
  }

  private static String identity(String name, IndexShape shape) {
    return "'" + name + "' (" + shape.keyFamily() + ", version " + shape.version() + ")";
  }

  private Fault primaryChanged(TableDef before, String how) {
    return Fault.schema(
        "The primary index of "
            + title
            + " has changed: "
            + how
            + ". The table is left as it was. To go ahead, add .migration("
            + (version(before) + 1)
            + ", Schema.of("
            + open.elementClass.getSimpleName()
            + ".class), e -> e) to its definition.");
  }

  private void noteDrops(TableDef before) {
    for (IndexDef stored : before.indexes()) {
      IndexSpec<T> declared = spec.index(stored.name());
      String index = "index " + Text.quote(stored.name()) + " of " + title;
      if (stored.kind().arranged
          && (declared == null || !declared.kind().arranged)
          && !spec.dropped().contains(stored.name())) {
        throw Fault.schema(
            "The "
                + index
                + " is no longer declared, but its order cannot be built again. The table is left as"
                + " it was. Declare the index, or add .dropping("
                + Text.show(stored.name())
                + ") to the table's definition.");
      }
      if (declared == null) {
        notes.add("Dropped " + index + ".");
      }
    }
    if (before.expiry() != null && spec.expiry() == null) {
      notes.add("The elements of " + title + " no longer expire.");
    }
    if (before.feed() != null && spec.feed() == 0) {
      requireNoConsumers(before);
      notes.add("Dropped the feed of " + title + ".");
    }
    for (String check : before.checks()) {
      if (!spec.checks().containsKey(check)) {
        notes.add("Dropped check " + Text.quote(check) + " of " + title + ".");
      }
    }
    for (ForeignKeyDef key : before.foreignKeys()) {
      if (spec.foreignKeys().stream().noneMatch(k -> k.def().name().equals(key.name()))) {
        notes.add("Dropped foreign key " + Text.quote(key.name()) + " of " + title + ".");
      }
    }
  }

  /** The changes that a consumer has yet to read cannot be made again. */
  private void requireNoConsumers(TableDef before) {
    Set<String> consumers;
    try {
      consumers = new FeedLog(session.txn, before).consumers().keySet();
    } catch (Fault | StorageException e) {
      if (!isDamage(e)) {
        throw e;
      }
      return; // Consumers that cannot be listed cannot be removed, and this is the repair.
    }
    if (!consumers.isEmpty()) {
      throw Fault.schema(
          "The feed of "
              + title
              + " is no longer declared, but has the consumers "
              + Text.show(consumers)
              + ". The table is left as it was. Declare the feed. To drop it, first remove each"
              + " consumer, with feed.consumer(name).remove().");
    }
  }

  private static boolean isDamage(RuntimeException e) {
    return (e instanceof Fault fault && fault.kind() == Fault.Kind.DAMAGED)
        || (e instanceof StorageException failure
            && failure.kind() == StorageException.Kind.DAMAGED);
  }

  /** Every foreign key from or to this table needs a unique index to refer to. */
  public static void requireParents(Catalog revised) {
    for (TableDef child : revised.tables()) {
      for (ForeignKeyDef key : child.foreignKeys()) {
        TableDef parent = revised.table(key.parentTable());
        IndexDef index = parent == null ? null : parent.index(key.parentIndex());
        if (parent != null && (index == null || !index.kind().unique)) {
          throw Fault.schema(
              "The foreign key "
                  + Text.quote(key.name())
                  + " of table "
                  + Text.quote(child.name())
                  + " needs a unique index "
                  + Text.quote(key.parentIndex())
                  + " in table "
                  + Text.quote(parent.name())
                  + ". Declare that index, or first open the referring table without the foreign"
                  + " key. Nothing has changed.");
        }
      }
    }
  }
}
