package dev.polydex.internal.query.plan;

import dev.polydex.internal.query.Condition;
import dev.polydex.internal.query.Junction;
import dev.polydex.internal.query.Query;
import dev.polydex.internal.query.Range;
import dev.polydex.internal.query.Window;
import dev.polydex.internal.query.scan.Hit;
import dev.polydex.internal.query.scan.ScanContext;
import dev.polydex.internal.query.scan.ScanRange;
import dev.polydex.internal.query.scan.Sink;
import dev.polydex.internal.spec.IndexSpec;
import dev.polydex.internal.table.BoundIndex;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns a query into a tree of operators. */
public final class Planner<T> {
  /** A part with fewer entries than this drives a conjunction without a trial. */
  private static final long NARROW = 128;

  /** The most ways to drive a conjunction that are tried against each other. */
  private static final int TRIALS = 8;

  /** What each of them may read at first, so that all together cost what a narrow part may. */
  private static final long FIRST_READS = NARROW / TRIALS;

  /** About how many entries can be stepped over for the price of reading one element. */
  private static final long STEPS_PER_READ = 16;

  private final ScanContext<T> context;
  private final Query<T> query;
  private final Condition<T> condition;

  /**
   * Every list, count, page, iterator and bulk change starts here, and every element enters a plan
   * through {@link #condition}. So a conjunct that is added here holds for all of them.
   */
  private Planner(ScanContext<T> context, Query<T> query, boolean hidesExpired) {
    this.context = context;
    this.query = query;
    // First, so that no predicate of the user's is shown an expired element.
    Condition<T> asked = query.condition();
    this.condition = (hidesExpired ? new Condition.Unexpired<T>().and(asked) : asked).simplified();
  }

  /** For a plan that is run in this transaction alone. */
  public Planner(ScanContext<T> context, Query<T> query) {
    this(context, query, context.table.hasExpiredElements(context.session));
  }

  /** For a plan whose rest is run later, when more elements may have expired. */
  public static <T> Planner<T> resuming(ScanContext<T> context, Query<T> query) {
    return new Planner<>(context, query, context.table.expiry != null);
  }

  public Operator<T> plan() {
    Query.Ordering<T> ordering = query.ordering();
    Window window = query.window();
    if (ordering != null && ordering.sorting() != null) {
      return sorted(ordering.index(), ordering.sorting(), window);
    }
    boolean backward = window.startsReversed();
    Operator<T> matches =
        ordering == null
            ? unordered(condition, backward, window.reach())
            : Union.of(
                ordered(ordering.index(), bounds(ordering.index()), backward, window.reach()));
    return windowed(matches, window);
  }

  private Operator<T> windowed(Operator<T> matches, Window window) {
    Window inner = window.inner();
    return Limit.of(inner == null ? matches : new Reverse<>(windowed(matches, inner)), window);
  }

  /** The number of matches, or {@code most} if there are more. */
  long matches(long most) {
    if (condition instanceof Range<T> range) {
      return new IndexScan<>(ScanRange.of(List.of(range), false)).count(context, most);
    }
    if (condition.given(List.of()) instanceof Condition.Not<T> not
        && most >= context.size() / STEPS_PER_READ) {
      long others =
          unordered(not.negated(), false, Window.UNLIMITED).count(context, Window.UNLIMITED);
      return Math.min(most, context.size() - others);
    }
    return unordered(condition, false, most).count(context, most);
  }

  private Operator<T> sorted(@Nullable IndexSpec<T> index, Query.Sorting<T> asked, Window window) {
    // Under a small limit, the later steps of the window only choose among the first few.
    boolean few = window.reach() <= TopN.LARGEST;
    Window flat =
        window.inner() == null
            ? window
            : window.flatten(matches(few ? window.reach() : Window.UNLIMITED));
    boolean reversed = few ? window.startsReversed() : flat.reversed();
    Query.Sorting<T> sorting = reversed ? asked.reversed() : asked;
    Operator<T> source =
        Union.of(ordered(index, bounds(index), sorting.tiesBackward(), Window.UNLIMITED));
    long most = few ? window.reach() : flat.reach();
    ComparatorSort.Sort<T> sort =
        new ComparatorSort.Sort<>(
            source, condition, index, sorting, most, reversed != flat.reversed());
    return Limit.of(new ComparatorSort<>(sort), flat);
  }

  /** The conjuncts that are ranges of an index. */
  public List<Range<T>> bounds(@Nullable IndexSpec<T> spec) {
    BoundIndex<T> index = context.table.index(spec);
    List<Range<T>> bounds = new ArrayList<>(1);
    for (Condition<T> part : condition.conjuncts()) {
      if (part instanceof Range<T> range && context.table.index(range.index()) == index) {
        bounds.add(range);
      }
    }
    return bounds;
  }

  /**
   * Passes in the order of an index: one over the index, and without bounds, one more by row key
   * for the elements that it leaves out.
   *
   * @param most the most results that will be taken
   */
  public List<IndexPass<T>> ordered(
      @Nullable IndexSpec<T> spec, List<Range<T>> bounds, boolean backward, long most) {
    if (bounds.size() > 1 && context.table.index(spec).isMultiValued()) {
      // Each range may match another key, so an element stands at its least key in any of them.
      List<Range.OfKeys<T>> all = bounds.stream().map(range -> (Range.OfKeys<T>) range).toList();
      return List.of(
          inOrder(List.of(Range.union(all)), condition.given(List.of()), backward, most));
    }
    if (!bounds.isEmpty()) {
      return List.of(inOrder(bounds, condition.given(bounds), backward, most));
    }
    Condition<T> rest = condition.given(List.of());
    IndexPass<T> present = inOrder(List.of(Range.all(spec)), rest, backward, most);
    if (context.order(spec) == context.table.rows) {
      return List.of(present);
    }
    ScanRange<T> rows = ScanRange.of(List.of(Range.all(null)), backward);
    IndexPass<T> leftOut = new OrderedScan<>(rows, rest, List.of(), spec, most, 0, 0);
    return backward ? List.of(leftOut, present) : List.of(present, leftOut);
  }

  private IndexPass<T> inOrder(
      List<Range<T>> bounds, Condition<T> rest, boolean backward, long most) {
    ScanRange<T> range = ScanRange.of(bounds, backward);
    if (rest.isAlways() || AccessPaths.of(context, rest) == null) {
      return Filter.of(new IndexScan<>(range), rest);
    }
    List<Range<T>> keys = new ArrayList<>();
    if (context.order(range.index()) == context.table.rows
        && range.whole(context).pieces().size() == 1) {
      for (Condition<T> part : rest.conjuncts()) {
        if (part instanceof Range<T> key && key.isInRowKeyOrder()) {
          keys.add(key);
        }
      }
    }
    return new OrderedScan<>(range, rest, keys, null, most, 0, 0);
  }

  /** A plan for a caller who takes at most {@code wanted} matches, in any order. */
  private Operator<T> unordered(Condition<T> asked, boolean backward, long wanted) {
    Condition<T> selected = asked.given(List.of());
    AccessPaths<T> paths = AccessPaths.of(context, selected);
    if (paths == null) {
      return driven(selected, List.of(List.of(Range.all(null))), backward);
    }
    if (paths.ways() == 1 || wanted >= context.size()) {
      return driven(selected, paths.groups(Window.UNLIMITED, 0), backward);
    }
    return tried(selected, paths, backward, wanted);
  }

  /**
   * Under a limit, a wide part whose matches come early beats a narrow one whose matches come late.
   * So each way gets the same rising number of reads, until one has found enough, or until the
   * narrowest is known to need little more than they have had.
   */
  private Operator<T> tried(
      Condition<T> selected, AccessPaths<T> paths, boolean backward, long wanted) {
    List<Trial<T>> trials = new ArrayList<>();
    for (long reads = Math.max(FIRST_READS, wanted); ; reads = Window.sum(reads, reads)) {
      long bound = Math.max(NARROW, Window.sum(reads, reads));
      if (paths.entries(bound) < bound) {
        return driven(selected, paths.groups(bound, 0), backward);
      }
      for (int way = 0; way < Math.min(TRIALS, paths.ways()); way++) {
        if (way == trials.size()) {
          trials.add(new Trial<>(driven(selected, paths.groups(bound, way), backward), wanted));
        }
        if (trials.get(way).succeedsWithin(context, reads)) {
          return trials.get(way).plan;
        }
      }
    }
  }

  /** A scan of each group, which leaves out what an earlier one has given. */
  private Operator<T> driven(Condition<T> selected, List<List<Range<T>>> groups, boolean backward) {
    // Those that need no test go first, since under a limit they waste nothing.
    List<List<Range<T>>> exactFirst = new ArrayList<>();
    List<List<Range<T>>> tested = new ArrayList<>();
    groups.forEach(group -> (selected.given(group).isAlways() ? exactFirst : tested).add(group));
    exactFirst.addAll(tested);
    List<Condition<T>> scanned = exactFirst.stream().map(Junction::<T>allOf).toList();
    List<IndexPass<T>> passes = new ArrayList<>(groups.size());
    for (List<Range<T>> group : exactFirst) {
      Condition<T> rest = selected.given(group);
      if (!passes.isEmpty()) {
        rest = rest.and(new Junction<>(true, scanned.subList(0, passes.size())).not());
      }
      passes.add(Filter.of(new IndexScan<>(ScanRange.of(group, backward)), rest));
    }
    if (backward) {
      Collections.reverse(passes);
    }
    return Union.of(passes);
  }

  /**
   * A plan that is run a little at a time, to see how soon it finds enough. An element that it
   * turns down unread costs it only a step.
   */
  private static final class Trial<T> implements Sink<T> {
    final Operator<T> plan;
    private @Nullable Operator<T> rest;
    private long lacking;
    private long steps;
    private long allowedReads;

    Trial(Operator<T> plan, long wanted) {
      this.plan = plan;
      this.rest = plan;
      this.lacking = wanted;
    }

    boolean succeedsWithin(ScanContext<T> context, long totalReads) {
      allowedReads = totalReads;
      rest = rest == null || lacking == 0 ? null : rest.run(context, lacking, this);
      return rest == null || lacking == 0;
    }

    @Override
    public boolean accept(Hit<T> hit) {
      return --lacking > 0 && miss(hit);
    }

    @Override
    public boolean miss(Hit<T> hit) {
      steps += hit.isDecoded() ? STEPS_PER_READ : 1;
      return steps / STEPS_PER_READ < allowedReads;
    }
  }
}
