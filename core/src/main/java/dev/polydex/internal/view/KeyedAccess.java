package dev.polydex.internal.view;

import dev.polydex.internal.bytes.Span;
import dev.polydex.internal.change.BulkChange;
import dev.polydex.internal.edit.Editor;
import dev.polydex.internal.edit.ExistingRow;
import dev.polydex.internal.query.KeyLevel;
import dev.polydex.internal.query.Query;
import dev.polydex.internal.query.Range;
import dev.polydex.internal.query.result.KeyScan;
import dev.polydex.internal.query.result.QueryResults;
import dev.polydex.internal.query.scan.Hit;
import dev.polydex.internal.table.BoundIndex;
import dev.polydex.internal.table.BoundTable;
import dev.polydex.internal.table.OpenTable;
import dev.polydex.internal.table.UnexpiredPositions;
import dev.polydex.internal.tree.TotalsOrder;
import java.util.Collection;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The operations on a keyed index, or on one part of its composite key. */
public final class KeyedAccess<T, K> extends IndexAccess<T> {
  private final KeyLevel<T> level;

  /** Makes public exceptions of the failures that come outside any transaction. */
  private final UnaryOperator<RuntimeException> translator;

  public KeyedAccess(
      OpenTable<T> open, KeyLevel<T> level, UnaryOperator<RuntimeException> translator) {
    super(open, level.index());
    this.level = level;
    this.translator = translator;
  }

  @Override
  Span extent() {
    return level.all();
  }

  public Query<T> equalTo(@Nullable K key) {
    return select(keys -> keys.equalTo(key), level.keyForm());
  }

  public Query<T> in(Collection<?> keys) {
    return Query.of(open, translating(() -> level.anyOf(keys)));
  }

  public boolean contains(@Nullable K key) {
    return QueryResults.count(select(keys -> keys.equalTo(key), Range.Form.ENTRIES).limit(1)) > 0;
  }

  public Optional<T> floor(K key) {
    Query<T> below = select(keys -> keys.below(key, true), Range.Form.ENTRIES);
    return QueryResults.first(below.reversed(), Hit::element);
  }

  public Optional<T> ceiling(K key) {
    return QueryResults.first(
        select(keys -> keys.above(key, true), Range.Form.ENTRIES), Hit::element);
  }

  public KeyedAccess<T, Object> within(@Nullable Object[] parts) {
    return new KeyedAccess<>(open, translating(() -> level.within(parts)), translator);
  }

  public Optional<T> nth(long position) {
    if (position < 0) {
      throw outOfRange(position, QueryResults.count(all()));
    }
    return open.read(
        (session, bound) ->
            Optional.ofNullable(rowKeyAt(session, bound, position))
                .map(rowKey -> bound.element(session, rowKey)));
  }

  /** The number of elements below a key, with or without those that have it. */
  public long rank(K key, boolean included) {
    return open.read(
        (session, bound) ->
            new UnexpiredPositions<>(session, bound, index).rank(level.below(key, included).to()));
  }

  public long remove(@Nullable K key) {
    if (!index.kind().unique || level.depth() >= 0) {
      Query<T> query = equalTo(key);
      return Editor.write(open, editor -> BulkChange.remove(editor, query));
    }
    return Editor.write(
        open,
        editor -> {
          Optional<ExistingRow<T>> found = find(editor, key);
          found.ifPresent(editor::discard);
          return found.isPresent() ? 1L : 0L;
        });
  }

  /** Removes the element with a key from a unique index, and gives it. */
  Optional<T> take(@Nullable K key) {
    return Editor.write(open, editor -> find(editor, key).map(editor::take));
  }

  /** The count and the sum of a key in a totals index. */
  public TotalsOrder.Sum sum(@Nullable K key) {
    return open.read(
        (session, bound) -> {
          BoundIndex<T> summed = bound.index(index);
          byte[] group = summed.encode(session, key);
          if (group == null) {
            return TotalsOrder.Sum.NONE;
          }
          TotalsOrder totals = (TotalsOrder) summed.order;
          return bound.expiry == null
              ? totals.sum(session.txn, group)
              : bound.expiry.sum(session, totals, group);
        });
  }

  public Map<K, T> asMap() {
    return new LiveMap<>(this, Span.ALL, false);
  }

  public NavigableMap<K, T> asNavigableMap() {
    return new LiveSortedMap<>(this, Span.ALL, false);
  }

  @SuppressWarnings({"unchecked", "NullAway"}) // They are this index's, and null only if nullable.
  public Stream<K> keys(Query<T> query) {
    return translating(
        () -> {
          query.requireOf(open);
          return QueryResults.stream(KeyScan.iterator(level, query))
              .map(key -> (K) key.orElse(null));
        });
  }

  /** The hottest path: the key is encoded into scratch memory, and the element decoded in place. */
  public Optional<T> get(@Nullable K key) {
    return open.transactions.read(
        session -> {
          BoundTable<T> bound = open.in(session);
          BoundIndex<T> keyed = bound.index(index);
          T element = keyed.get(session, key, bound.reader);
          return element == null || bound.hasExpired(session, element)
              ? Optional.empty()
              : Optional.of(element);
        });
  }

  public Optional<T> modify(@Nullable K key, UnaryOperator<T> function) {
    return Editor.write(
        open, editor -> find(editor, key).map(found -> editor.modify(found, function)));
  }

  private Optional<ExistingRow<T>> find(Editor<T> editor, @Nullable K key) {
    BoundIndex<T> keyed = editor.table.index(index);
    byte[] encoded = keyed.encode(editor.session, key);
    return encoded != null ? editor.find(keyed.keyed(), encoded) : Optional.empty();
  }

  public Query<T> select(Function<KeyLevel<T>, Span> span, Range.Form form) {
    return Query.of(open, Range.of(index, translating(() -> span.apply(level)), form));
  }

  <R> R translating(Supplier<R> work) {
    try {
      return work.get();
    } catch (RuntimeException e) {
      throw translator.apply(e);
    }
  }
}
