package dev.polydex.internal.spec;

import dev.polydex.internal.catalog.IndexKind;
import dev.polydex.internal.fault.Fault;
import dev.polydex.internal.message.Text;
import dev.polydex.serialization.Schema;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A declared table.
 *
 * @param checks by name, in the order of their declaration
 * @param dropped the arranged indexes that the user agrees to lose
 * @param expiry the index at whose keys the elements end, if they do
 * @param feed how many changes its feed keeps, or 0 if it has none
 */
public record TableSpec<T>(
    String name,
    Schema<T> schema,
    List<IndexSpec<T>> indexes,
    Map<String, Predicate<? super T>> checks,
    List<ForeignKeySpec<T>> foreignKeys,
    List<Migration<?, T>> migrations,
    Set<String> dropped,
    @Nullable IndexSpec<T> expiry,
    long feed) {

  public static <T> TableSpec<T> of(String name, Schema<T> schema) {
    return new TableSpec<>(
        name, schema, List.of(), Map.of(), List.of(), List.of(), Set.of(), null, 0);
  }

  public @Nullable IndexSpec<T> index(String indexName) {
    return indexes.stream().filter(i -> i.name.equals(indexName)).findFirst().orElse(null);
  }

  public @Nullable IndexSpec<T> primary() {
    return indexes.stream().filter(i -> i.kind() == IndexKind.PRIMARY).findFirst().orElse(null);
  }

  /** This table with an index at whose keys its elements end. It need not be added otherwise. */
  public TableSpec<T> expiring(IndexSpec<T> index) {
    require(expiry == null, "expires by " + expiry + " already");
    List<IndexSpec<T>> all = indexes.contains(index) ? indexes : withIndex(index).indexes;
    return new TableSpec<>(
        name, schema, all, checks, foreignKeys, migrations, dropped, index, feed);
  }

  /** This table as it is to be declared once a table that it may refer to has another name. */
  public TableSpec<T> afterRenaming(String from, String to) {
    List<ForeignKeySpec<T>> keys =
        foreignKeys.stream()
            .map(
                key ->
                    new ForeignKeySpec<>(
                        key.def().afterRenaming(from, to), key.index(), key.clear()))
            .toList();
    return new TableSpec<>(name, schema, indexes, checks, keys, migrations, dropped, expiry, feed);
  }

  public TableSpec<T> withIndex(IndexSpec<T> index) {
    if (index.equals(expiry)) {
      return this;
    }
    require(
        index(index.name) == null,
        "has two indexes named " + Text.quote(index.name) + ", so one needs another name");
    require(
        index.kind() != IndexKind.PRIMARY || primary() == null,
        "has a primary index already, so " + index + " cannot be one");
    require(
        indexes.size() < SpecLimits.INDEXES,
        "would have "
            + (indexes.size() + 1)
            + " indexes with "
            + index
            + "; the limit is "
            + SpecLimits.INDEXES);
    return new TableSpec<>(
        name, schema, plus(indexes, index), checks, foreignKeys, migrations, dropped, expiry, feed);
  }

  /** This table without an index, even one that holds the user's own order. */
  public TableSpec<T> withoutIndex(String indexName) {
    List<IndexSpec<T>> kept = indexes.stream().filter(i -> !i.name.equals(indexName)).toList();
    return new TableSpec<>(
            name, schema, kept, checks, foreignKeys, migrations, dropped, expiry, feed)
        .dropping(indexName);
  }

  public TableSpec<T> dropping(String indexName) {
    Set<String> all = new HashSet<>(dropped);
    all.add(indexName);
    return new TableSpec<>(
        name, schema, indexes, checks, foreignKeys, migrations, Set.copyOf(all), expiry, feed);
  }

  public TableSpec<T> withCheck(String checkName, Predicate<? super T> check) {
    requireNewConstraint(checkName);
    Map<String, Predicate<? super T>> all = new LinkedHashMap<>(checks);
    all.put(checkName, check);
    return new TableSpec<>(
        name, schema, indexes, all, foreignKeys, migrations, dropped, expiry, feed);
  }

  public TableSpec<T> withForeignKey(ForeignKeySpec<T> key) {
    requireNewConstraint(key.def().name());
    return new TableSpec<>(
        name, schema, indexes, checks, plus(foreignKeys, key), migrations, dropped, expiry, feed);
  }

  public TableSpec<T> withMigration(Migration<?, T> migration) {
    require(migration.version() > 0, "has a migration whose version is not 1 or more");
    require(
        migrations.stream().noneMatch(m -> m.version() == migration.version()),
        "has two migrations to version " + migration.version());
    return new TableSpec<>(
        name,
        schema,
        indexes,
        checks,
        foreignKeys,
        plus(migrations, migration),
        dropped,
        expiry,
        feed);
  }

  public TableSpec<T> withFeed(long retention) {
    require(retention > 0, "has a feed that keeps " + retention + " changes; it needs 1 or more");
    return new TableSpec<>(
        name, schema, indexes, checks, foreignKeys, migrations, dropped, expiry, retention);
  }

  /** Checks what can only be checked once the declaration is complete. */
  public void validate() {
    require(expiry == null || indexes.contains(expiry), "needs " + expiry + " for its expiry");
    for (ForeignKeySpec<T> key : foreignKeys) {
      require(
          indexes.contains(key.index()),
          "needs " + key.index() + " for its foreign key " + Text.quote(key.def().name()));
    }
  }

  private void requireNewConstraint(String constraint) {
    require(
        !checks.containsKey(constraint)
            && foreignKeys.stream().noneMatch(key -> key.def().name().equals(constraint)),
        "has two constraints named " + Text.quote(constraint));
  }

  private void require(boolean fine, String complaint) {
    if (!fine) {
      throw Fault.refused("Table " + Text.quote(name) + " " + complaint + ".");
    }
  }

  private static <E> List<E> plus(List<E> list, E item) {
    return Stream.concat(list.stream(), Stream.of(item)).toList();
  }
}
