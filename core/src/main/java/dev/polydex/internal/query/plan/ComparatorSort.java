package dev.polydex.internal.query.plan;

import dev.polydex.internal.bytes.Frame;
import dev.polydex.internal.bytes.Keys;
import dev.polydex.internal.bytes.Packer;
import dev.polydex.internal.bytes.Ref;
import dev.polydex.internal.bytes.Unpacker;
import dev.polydex.internal.query.Condition;
import dev.polydex.internal.query.Query;
import dev.polydex.internal.query.Window;
import dev.polydex.internal.query.scan.Hit;
import dev.polydex.internal.query.scan.ScanContext;
import dev.polydex.internal.query.scan.Sink;
import dev.polydex.internal.spec.IndexSpec;
import dev.polydex.internal.spill.Pair;
import dev.polydex.internal.spill.Spool;
import dev.polydex.internal.table.BoundTable;
import dev.polydex.internal.tree.Order;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Sorts the matches of a condition by a user's comparator. Under a small limit it keeps only the
 * least few; else it spools them. It can hold no file once it is stopped, so it keeps the
 * identities of as many of the next results as fit, and sorts again for those beyond.
 */
final class ComparatorSort<T> implements Operator<T> {
  /** A guess at the heap that an element takes, decoded, for each stored byte. */
  private static final int SWELLING = 4;

  /**
   * A match.
   *
   * @param position its place in the order that breaks ties
   */
  @SuppressWarnings("ArrayRecordComponent") // Never changed, and never compared.
  private record Sortable<T>(T element, byte[] position, Ref ref) {}

  /**
   * What is to be sorted, and how.
   *
   * @param source the matches, in the order that breaks ties
   * @param index the index of that order
   * @param most how many of the least are wanted
   * @param turned whether they are wanted last first, which needs so few that no spool is used
   */
  record Sort<T>(
      Operator<T> source,
      Condition<T> condition,
      @Nullable IndexSpec<T> index,
      Query.Sorting<T> sorting,
      long most,
      boolean turned) {}

  private final Sort<T> sort;
  private final List<Ref> sorted;
  private final int next;

  /** Whether any matches may follow those that are sorted already. */
  private final boolean more;

  private final @Nullable Sortable<T> last;

  ComparatorSort(Sort<T> sort) {
    this(sort, List.of(), 0, true, null);
  }

  private ComparatorSort(
      Sort<T> sort, List<Ref> sorted, int next, boolean more, @Nullable Sortable<T> last) {
    this.sort = sort;
    this.sorted = sorted;
    this.next = next;
    this.more = more;
    this.last = last;
  }

  @Override
  public @Nullable Operator<T> run(ScanContext<T> context, long wanted, Sink<T> sink) {
    Predicate<Hit<T>> test = context.matcher(sort.condition);
    Hit<T> hit = new Hit<>(context, context.table.rows);
    for (int at = next; at < sorted.size(); at++) {
      byte[] rowKey = context.table.find(context.session, sorted.get(at));
      if (rowKey != null && test.test(hit.at(rowKey, rowKey)) && !sink.accept(hit)) {
        return new ComparatorSort<>(sort, sorted, at + 1, more, last);
      }
    }
    return more ? new Round(context, sink).run() : null;
  }

  /** The planner resolves a window on a sort by counting, so it never asks. */
  @Override
  public List<IndexPass<T>> passes(ScanContext<T> context) {
    throw new IllegalStateException("No index has the order of a comparator");
  }

  @Override
  public void explain(Explanation<T> out, long wanted) {
    sort.source.explain(out, Window.UNLIMITED);
    boolean few = sort.most <= TopN.LARGEST;
    out.line("sort by a comparator" + (few ? ", keeping the first " + sort.most : ""));
    if (sort.turned) {
      out.line("reverse");
    }
  }

  /** One sort of the matches that follow the last. */
  private final class Round {
    private final ScanContext<T> context;
    private final Sink<T> sink;
    private final Hit<T> result;
    private final List<Ref> following = new ArrayList<>();
    private long bytes;
    private boolean stopped;
    private @Nullable Sortable<T> reached;

    Round(ScanContext<T> context, Sink<T> sink) {
      this.context = context;
      this.sink = sink;
      this.result = new Hit<>(context, context.table.rows);
    }

    @Nullable Operator<T> run() {
      boolean finished = sort.most <= TopN.LARGEST ? inMemory() : spooled();
      return stopped ? new ComparatorSort<>(sort, following, 0, !finished, reached) : null;
    }

    private boolean inMemory() {
      TopN<Sortable<T>> top = new TopN<>(this::compare, (int) sort.most);
      forEachMatch(top::add);
      List<Sortable<T>> least = top.sorted();
      if (sort.turned) {
        Collections.reverse(least);
      }
      for (int at = 0; at < least.size() && (!stopped || sink.resumes()); at++) {
        deliver(least.get(at));
      }
      return true;
    }

    private boolean spooled() {
      try (Spool spool = new Spool(context.session.spillDirectory(), Spooled::new)) {
        forEachMatch(match -> spool.add(pack(match), Keys.START));
        return spool.visit(pair -> deliver(matchOf(pair)));
      }
    }

    private void forEachMatch(Consumer<Sortable<T>> consumer) {
      Order order = context.order(sort.index);
      Sink<T> all =
          Sink.once(
              hit -> {
                // Those that the index leaves out come after the others.
                byte[] part = {(byte) (hit.order == order ? 0 : 1)};
                Sortable<T> match =
                    new Sortable<>(hit.element(), Keys.concat(part, hit.entryKey()), hit.ref());
                if (last == null || compare(match, last) > 0) {
                  consumer.accept(match);
                }
                return true;
              });
      sort.source.run(context, Window.UNLIMITED, all);
    }

    /** Gives a match to the sink, or keeps it if that has stopped. Says whether to go on. */
    private boolean deliver(Sortable<T> match) {
      byte[] rowKey = match.ref.rowKey();
      reached = match;
      if (stopped) {
        following.add(match.ref);
        bytes += SortedRemainder.weight(Keys.START, rowKey);
      } else {
        stopped = !sink.accept(result.at(rowKey, rowKey));
      }
      return !stopped || (sink.resumes() && bytes < SortedRemainder.MOST_BYTES);
    }

    private int compare(Sortable<T> a, Sortable<T> b) {
      int order = context.callback(() -> sort.sorting.comparator().compare(a.element, b.element));
      if (order != 0) {
        return order;
      }
      return sort.sorting.tiesBackward()
          ? Keys.compare(b.position, a.position)
          : Keys.compare(a.position, b.position);
    }

    private byte[] pack(Sortable<T> match) {
      Frame frame =
          context
              .order(sort.index)
              .found(context.table.rows.find(context.session, match.ref.rowKey()));
      Packer out = new Packer().number(match.ref.serial()).bytes(frame.stored());
      out.number(frame.layout());
      return out.bytes(match.position).bytes(match.ref.rowKey()).toBytes();
    }

    @SuppressWarnings("unchecked") // A spool holds pairs of one kind.
    private Sortable<T> matchOf(Pair pair) {
      return ((Spooled) pair).match;
    }

    /** A pair whose key is a packed match, and which sorts by that. */
    private final class Spooled extends Pair {
      private final Sortable<T> match;

      Spooled(byte[] key, byte[] value) {
        super(key, value);
        BoundTable<T> table = context.table;
        Unpacker in = Unpacker.ofOwn(key);
        long serial = in.number();
        T element =
            table.reader.decode(context.session, in.bytes(), in.number(Integer.MAX_VALUE), serial);
        this.match =
            new Sortable<>(element, in.bytes(), new Ref(table.def.id(), serial, in.bytes()));
      }

      @Override
      protected long weight() {
        return super.weight() * SWELLING;
      }

      @Override
      public int compareTo(Pair other) {
        return compare(match, matchOf(other));
      }
    }
  }
}
