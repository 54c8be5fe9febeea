package dev.polydex;

import dev.polydex.internal.load.ProgressReporter;
import dev.polydex.internal.spec.Migration;
import dev.polydex.internal.spec.TableSpec;
import dev.polydex.internal.table.TimeKeys;
import dev.polydex.serialization.Schema;
import java.time.Instant;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;

/**
 * Everything that a table is opened with. Immutable: each method gives a new definition.
 *
 * @param <T> the type of the elements
 */
public final class TableDefinition<T> {
  final TableSpec<T> spec;
  final ProgressReporter.Listener progress;

  private TableDefinition(TableSpec<T> spec, ProgressReporter.Listener progress) {
    this.spec = spec;
    this.progress = progress;
  }

  /**
   * Begins the definition of a table.
   *
   * @param <T> the type of the elements
   * @param name the table's name, of 1 to 255 characters
   * @param type a record, an ordinary class, a sealed type, or a plain value such as {@code String}
   * @return a definition without indexes
   */
  public static <T> TableDefinition<T> of(String name, Class<T> type) {
    return of(name, Schema.of(Arguments.notNull(type, "type")));
  }

  /**
   * Begins the definition of a table whose type needs custom codecs or declared changes.
   *
   * @param <T> the type of the elements
   * @param name the table's name, of 1 to 255 characters
   * @param schema how the elements are stored
   * @return a definition without indexes
   */
  public static <T> TableDefinition<T> of(String name, Schema<T> schema) {
    TableSpec<T> spec =
        TableSpec.of(Arguments.name(name, "table"), Arguments.notNull(schema, "schema"));
    return new TableDefinition<>(spec, ProgressReporter.Listener.NONE);
  }

  /**
   * Adds one index or several. A table can have 64, of any kinds, and one of them can be primary.
   *
   * @param indexes the indexes
   * @return the new definition
   */
  @SafeVarargs
  public final TableDefinition<T> index(Index<T, ?>... indexes) {
    if (indexes == null) {
      throw new PolydexException("The array of indexes is null.");
    }
    TableDefinition<T> definition = this;
    for (Index<T, ?> index : indexes) {
      TableSpec<T> before = definition.spec;
      definition = with(() -> before.withIndex(Arguments.notNull(index, "index").spec));
    }
    return definition;
  }

  /**
   * Adds a check that every element must pass. When a name is new to the table, the stored elements
   * are checked; so give a stricter check a new name.
   *
   * @param name what a {@link ConstraintException} will call it
   * @param check a function of the element alone
   * @return the new definition
   */
  public TableDefinition<T> check(String name, Predicate<? super T> check) {
    return with(
        () -> spec.withCheck(Arguments.name(name, "check"), Arguments.notNull(check, "check")));
  }

  /**
   * Adds a foreign key. It is stored, so it holds even while only the other table is open.
   *
   * @param key a foreign key on one of this table's indexes
   * @return the new definition
   */
  public TableDefinition<T> foreignKey(ForeignKey<T, ?> key) {
    return with(() -> spec.withForeignKey(Arguments.notNull(key, "foreign key").spec));
  }

  /**
   * Lets each element end at its key in an index, by the store's clock. From that instant on no
   * read returns or counts it, and its unique keys are free. An element whose key is null, or that
   * the index leaves out, never ends. To prolong one, modify it in time.
   *
   * <p>While the table is open for writing, the store removes expired elements within about a
   * second, as {@link Table#remove(Handle)} would: listeners hear of it, and foreign keys are
   * followed. One that a foreign key keeps stays stored, unseen, until that reference has gone.
   * Between its end and its removal, an element is still in {@link Stats}, in a backup and in a
   * {@linkplain Feed#snapshot feed's snapshot}. One that cannot be decoded counts as alive.
   *
   * @param index an ordered index on one ascending {@code Key.INSTANT}; it is added if the table
   *     lacks it
   * @return the new definition
   */
  public TableDefinition<T> expiring(Index<T, ? extends OrderedView<T, Instant>> index) {
    return with(
        () -> spec.expiring(TimeKeys.require(Arguments.notNull(index, "index").spec, "expiring")));
  }

  /**
   * Gives the table a {@link Feed} of its changes. A table that is opened without this loses its
   * feed. While the feed has {@linkplain Feed#consumers consumers}, that is refused with a {@link
   * SchemaException}.
   *
   * @param retention how many of the latest changes to keep, 1 or more. A little more may be kept.
   * @return the new definition
   */
  public TableDefinition<T> feed(long retention) {
    return with(() -> spec.withFeed(retention));
  }

  /**
   * Adds a migration, for a change that a {@link Schema} cannot declare, or of the primary key. It
   * runs once, in one transaction, on a table whose version is lower. Elements keep their handles
   * and their places in sequenced and random access indexes.
   *
   * <p>A table starts with the highest version that its first definition has, or 0. Of several
   * migrations only one runs, the lowest above the table's version, so each leads to the current
   * type.
   *
   * @param <O> the old type
   * @param version the table's version afterwards, from 1 up
   * @param from the type that the stored elements have; its class names do not matter
   * @param function gives the new element for an old one
   * @return the new definition
   */
  public <O> TableDefinition<T> migration(
      int version, Schema<O> from, Function<? super O, ? extends T> function) {
    return migration(version, from, element -> true, function);
  }

  /**
   * Adds a migration as {@link #migration(int, Schema, Function)} does, which drops some elements.
   * It is refused if a foreign key refers to one of those, whatever it declares for a removal.
   *
   * @param <O> the old type
   * @param version the table's version afterwards, from 1 up
   * @param from the type that the stored elements have; its class names do not matter
   * @param keep true for the old elements that are to stay
   * @param function gives the new element for an old one that stays
   * @return the new definition
   */
  public <O> TableDefinition<T> migration(
      int version,
      Schema<O> from,
      Predicate<? super O> keep,
      Function<? super O, ? extends T> function) {
    Migration<O, T> migration =
        new Migration<>(
            version,
            Arguments.notNull(from, "schema"),
            Arguments.notNull(keep, "predicate"),
            Arguments.notNull(function, "function"));
    return with(() -> spec.withMigration(migration));
  }

  /**
   * Agrees to lose a sequenced or random access index that is stored but no longer declared.
   * Without this the table is refused, as that order cannot be built again.
   *
   * @param index the index's name
   * @return the new definition
   */
  public TableDefinition<T> dropping(String index) {
    return with(() -> spec.dropping(Arguments.name(index, "index")));
  }

  /**
   * Reports on long work on this table: index builds and migrations when it is opened, and later
   * {@link Table#addIndex}, {@link Table#rebuildIndex} and {@link Table#load}.
   *
   * @param listener called now and then by the thread that does the work; if it throws, the work is
   *     rolled back
   * @return the new definition
   */
  public TableDefinition<T> progress(Consumer<? super Progress> listener) {
    return new TableDefinition<>(spec, Progress.listener(listener));
  }

  private TableDefinition<T> with(Supplier<TableSpec<T>> changed) {
    return new TableDefinition<>(ExceptionTranslator.translating(changed), progress);
  }
}
