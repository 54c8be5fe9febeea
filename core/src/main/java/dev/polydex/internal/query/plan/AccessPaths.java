package dev.polydex.internal.query.plan;

import dev.polydex.internal.bytes.Keys;
import dev.polydex.internal.bytes.Span;
import dev.polydex.internal.query.Condition;
import dev.polydex.internal.query.Junction;
import dev.polydex.internal.query.Range;
import dev.polydex.internal.query.Window;
import dev.polydex.internal.query.scan.ScanContext;
import dev.polydex.internal.query.scan.ScanRange;
import dev.polydex.internal.storage.Cursor;
import dev.polydex.internal.table.BoundIndex;
import dev.polydex.internal.tree.Order;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The ways in which ranges of indexes can hold all of a condition's matches, with the means to find
 * the narrowest. There are no statistics: entries are counted up to a bound, and the count goes on
 * from there when the bound is raised. An instance belongs to one snapshot.
 *
 * <p>A <em>group</em> is one or more ranges of one index, whose common part takes one scan.
 */
abstract class AccessPaths<T> {
  /** The entries of the narrowest way, or {@code most} if there are more. */
  abstract long entries(long most);

  /** The number of ways that are worth trying. */
  abstract int ways();

  /**
   * Adds the groups of one way. Wherever a choice has fewer entries than {@code most}, it is taken;
   * elsewhere {@code way} decides.
   */
  abstract void collect(long most, int way, List<List<Range<T>>> groups);

  final List<List<Range<T>>> groups(long most, int way) {
    List<List<Range<T>>> groups = new ArrayList<>();
    collect(most, way, groups);
    return groups;
  }

  /** The access paths of a condition, or null if some matches could lie outside all its ranges. */
  static <T> @Nullable AccessPaths<T> of(ScanContext<T> context, Condition<T> condition) {
    List<AccessPaths<T>> parts = new ArrayList<>();
    if (condition.simplified() instanceof Junction<T> junction && junction.any) {
      for (Condition<T> part : junction.parts()) {
        AccessPaths<T> paths = of(context, part);
        if (paths == null) {
          return null;
        }
        parts.add(paths);
      }
      return new Disjunction<>(parts);
    }
    Map<BoundIndex<T>, List<Range<T>>> groups = new HashMap<>(4);
    for (Condition<T> part : condition.conjuncts()) {
      if (part instanceof Range<T> range) {
        BoundIndex<T> index = context.table.index(range.index());
        // Two ranges of a multi-valued index do not narrow each other: each may match another key.
        List<Range<T>> group = index.isMultiValued() ? null : groups.get(index);
        if (group == null) {
          group = new ArrayList<>(1);
          groups.put(index, group);
          parts.add(new Group<>(context, group, null));
        }
        group.add(range);
      } else if (part instanceof Junction<T>) {
        Optional.ofNullable(of(context, part)).ifPresent(parts::add);
      }
    }
    return parts.isEmpty() ? null : parts.size() == 1 ? parts.get(0) : new Choice<>(parts);
  }

  /** The one path that is just what a pass has left to go over. */
  static <T> AccessPaths<T> of(ScanContext<T> context, ScanRange<T> range) {
    return new Group<>(context, range.ranges(), range);
  }

  private static final class Group<T> extends AccessPaths<T> {
    private final ScanContext<T> context;
    private final List<Range<T>> ranges;
    private @Nullable ScanRange<T> range;
    private @Nullable List<Span> pieces;

    private long counted;
    private int piece;

    /** The last entry counted, if that was in the midst of a piece. */
    private byte @Nullable [] last;

    Group(ScanContext<T> context, List<Range<T>> ranges, @Nullable ScanRange<T> range) {
      this.context = context;
      this.ranges = ranges;
      this.range = range;
    }

    @Override
    long entries(long most) {
      range = range == null ? ScanRange.of(ranges, false) : range;
      pieces = pieces == null ? range.rest(context).pieces() : pieces;
      BoundIndex<T> index = context.table.index(range.index());
      if (range.isOfKeys() && (index.spec == null || index.isUnique())) {
        return Math.min(most, pieces.size());
      }
      while (counted < most && piece < pieces.size()) {
        countOn(index.order, pieces.get(piece), most);
      }
      return Math.min(most, counted);
    }

    /** An empty piece counts as one entry, since it takes a seek. */
    private void countOn(Order order, Span span, long most) {
      if (span.isAll() || order.isCounted()) {
        counted += Math.max(1, order.count(context.txn, span, Window.UNLIMITED));
        piece++;
        return;
      }
      Span rest = last == null ? span : span.above(Keys.after(last));
      try (Cursor cursor = context.txn.cursor(order.tree)) {
        long before = counted;
        boolean on = rest.enter(cursor, false);
        counted += on || last != null ? 0 : 1;
        while (on && ++counted < most) {
          on = rest.step(cursor, false);
        }
        context.steps += counted - before;
        last = on ? cursor.key().toArray() : null;
        piece += on ? 0 : 1;
      }
    }

    @Override
    int ways() {
      return 1;
    }

    @Override
    void collect(long most, int way, List<List<Range<T>>> groups) {
      groups.add(ranges);
    }
  }

  /** Of a disjunction: every part is needed. */
  private static final class Disjunction<T> extends AccessPaths<T> {
    private final List<AccessPaths<T>> parts;

    Disjunction(List<AccessPaths<T>> parts) {
      this.parts = parts;
    }

    @Override
    long entries(long most) {
      long sum = 0;
      for (int at = 0; at < parts.size() && sum < most; at++) {
        sum += parts.get(at).entries(most - sum);
      }
      return sum;
    }

    @Override
    int ways() {
      return parts.stream().mapToInt(AccessPaths::ways).max().orElse(1);
    }

    @Override
    void collect(long most, int way, List<List<Range<T>>> groups) {
      parts.forEach(part -> part.collect(most, way, groups));
    }
  }

  /** Of a conjunction: any one part will do. */
  private static final class Choice<T> extends AccessPaths<T> {
    private static final long FIRST_BOUND = 16;

    private final List<AccessPaths<T>> parts;
    private @Nullable AccessPaths<T> narrowest;
    private long entries;

    /** Every part is known to have at least this many. */
    private long bound;

    Choice(List<AccessPaths<T>> parts) {
      this.parts = parts;
    }

    /** Counts the parts in rounds, so that a wide one is counted little further than the rest. */
    @Override
    long entries(long most) {
      while (narrowest == null && bound < most) {
        bound = Math.min(most, Math.max(FIRST_BOUND, Window.sum(bound, bound / 2)));
        entries = bound;
        for (AccessPaths<T> part : parts) {
          long count = part.entries(entries);
          if (count < entries) {
            entries = count;
            narrowest = part;
          }
        }
      }
      return Math.min(most, entries);
    }

    @Override
    int ways() {
      return parts.size() * parts.stream().mapToInt(AccessPaths::ways).max().orElse(1);
    }

    @Override
    void collect(long most, int way, List<List<Range<T>>> groups) {
      entries(most);
      AccessPaths<T> chosen = narrowest != null ? narrowest : parts.get(way % parts.size());
      chosen.collect(most, way / parts.size(), groups);
    }
  }
}
