package dev.polydex;

import static java.util.Comparator.comparing;
import static org.assertj.core.api.Assertions.assertThat;

import dev.polydex.internal.query.plan.Execution;
import dev.polydex.serialization.Key;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Random queries against {@code java.util}, and against the rule that a query costs a small
 * multiple of the best of its obvious plans. The cost of each of those is worked out on a list.
 */
class CostPropertyTest extends StoreFixture {
  private static final int SIZE = 12_000;
  private static final int FIELDS = 4;
  private static final int QUERIES = Boolean.getBoolean("polydex.tests.full") ? 5_000 : 70;
  private static final AtomicLong DECODED = new AtomicLong();

  /** The rule: so many times the elements that the best plan reads, and so many more. */
  private static final int MULTIPLE = 8;

  private static final int ALLOWANCE = 150;

  /** The entries that may be stepped over for each element that may be read. */
  private static final int STEPS_PER_READ = 16;

  enum Data {
    UNIFORM,
    SKEWED,
    CORRELATED
  }

  record Point(int id, List<Integer> fields) {
    Point {
      DECODED.incrementAndGet();
    }
  }

  /** A range of one field. */
  private record Part(int field, int from, int to) implements Predicate<Point> {
    @Override
    public boolean test(Point point) {
      return point.fields.get(field) >= from && point.fields.get(field) <= to;
    }
  }

  private final List<Index.Ordered<Point, Integer>> indexes =
      IntStream.range(0, FIELDS)
          .mapToObj(i -> Index.<Point, Integer>ordered("f" + i, Key.INT, p -> p.fields.get(i)))
          .toList();
  private final Index.OrderedUnique<Point, Integer> primary =
      Index.primary("id", Key.INT, Point::id);
  private final List<List<Point>> byField = new ArrayList<>();
  private Random random;
  private List<Point> points;
  private Table<Point> table;

  @ParameterizedTest
  @EnumSource
  void aQueryCostsASmallMultipleOfItsBestObviousPlan(Data data) {
    load(data);
    for (int i = 0; i < QUERIES; i++) {
      List<Part> parts = IntStream.range(0, 1 + random.nextInt(3)).mapToObj(n -> part()).toList();
      check(parts, random.nextInt(4) == 0, List.of(1, 10, 300, SIZE).get(random.nextInt(4)));
    }
  }

  @Test
  void aWayThatFindsItsMatchAtOnceDoesNotWaitLongForTwoThatDoNot() {
    load(Data.SKEWED);
    check(List.of(new Part(3, 0, 88), new Part(1, 0, 1648), new Part(2, 3590, 4347)), false, 1);
  }

  private void load(Data data) {
    random = new Random(data.name().hashCode());
    points = IntStream.range(0, SIZE).mapToObj(id -> point(data, id)).toList();
    table = store.table("points", Point.class, primary);
    table.load(points.stream());
    for (int field = 0; field < FIELDS; field++) {
      int f = field;
      table.addIndex(indexes.get(f));
      byField.add(points.stream().sorted(comparing(p -> p.fields.get(f))).toList());
    }
  }

  private Point point(Data data, int id) {
    return new Point(id, IntStream.range(0, FIELDS).mapToObj(f -> value(data, id, f)).toList());
  }

  private int value(Data data, int id, int field) {
    return switch (data) {
      case UNIFORM -> random.nextInt(field == 0 ? 20 : SIZE);
      case SKEWED -> (int) (Math.pow(random.nextDouble(), 2 + 6 * field) * SIZE);
      case CORRELATED -> List.of(id / 500, id, SIZE - id, id + random.nextInt(300)).get(field);
    };
  }

  private Part part() {
    int field = random.nextInt(FIELDS);
    int width = (int) Math.pow(SIZE, random.nextDouble());
    int from = random.nextInt(SIZE - width + 1);
    List<Point> sorted = byField.get(field);
    return new Part(
        field, sorted.get(from).fields.get(field), sorted.get(from + width - 1).fields.get(field));
  }

  private void check(List<Part> parts, boolean either, int limit) {
    Selection<Point> selection =
        parts.stream()
            .map(part -> table.by(indexes.get(part.field)).between(part.from, part.to))
            .reduce(either ? Selection::or : Selection::and)
            .orElseThrow();
    Predicate<Point> test =
        parts.stream()
            .<Predicate<Point>>map(part -> part)
            .reduce(either ? Predicate::or : Predicate::and)
            .orElseThrow();
    List<Long> widths = parts.stream().map(part -> points.stream().filter(part).count()).toList();
    long narrowest = widths.stream().reduce(either ? Long::sum : Long::min).orElseThrow();
    String text = parts + (either ? " or" : " and") + ", limit " + limit;
    List<Point> matches = points.stream().filter(test).toList();

    int field = random.nextInt(FIELDS);
    List<Point> index = byField.get(field);
    List<Point> range =
        index.stream()
            .filter(p -> either || parts.stream().allMatch(r -> r.field != field || r.test(p)))
            .toList();
    Selection<Point> ordered = selection.orderBy(indexes.get(field)).limit(limit);
    assertThat(
            costing(text + " by " + field, Math.min(narrowest, reads(range, test, limit)), ordered))
        .isEqualTo(index.stream().filter(test).limit(limit).toList());

    Selection<Point> byId = selection.orderBy(primary).limit(limit);
    assertThat(costing(text + " by id", Math.min(narrowest, reads(points, test, limit)), byId))
        .isEqualTo(matches.stream().limit(limit).toList());

    long best = either ? Math.min(narrowest, (long) limit * parts.size()) : narrowest;
    for (Part part : parts) {
      List<Point> driver = byField.get(part.field).stream().filter(part).toList();
      best = either ? best : Math.min(best, reads(driver, test, limit));
    }
    assertThat(costing(text, best, selection.limit(limit)))
        .hasSize(Math.min(limit, matches.size()))
        .doesNotHaveDuplicates()
        .allMatch(test);

    Comparator<Point> coarse = comparing(point -> point.fields.get(field) % 7);
    if (matches.size() < 2_000) {
      List<Point> sorted = matches.stream().sorted(coarse).limit(limit).toList();
      Selection<Point> top = selection.orderBy(primary).sorted(coarse).limit(limit);
      assertThat(top.stream().toList()).as(text).isEqualTo(sorted);
      assertThat(top.last()).as(text).isEqualTo(sorted.stream().reduce((a, b) -> b));
    }
  }

  /** The elements that a filtered pass reads until it has enough. */
  private static long reads(List<Point> pass, Predicate<Point> test, int limit) {
    int read = 0;
    for (int found = 0; read < pass.size() && found < limit; read++) {
      found += test.test(pass.get(read)) ? 1 : 0;
    }
    return read;
  }

  private List<Point> costing(String text, long best, Selection<Point> selection) {
    List<Point> found = new ArrayList<>();
    DECODED.set(0);
    long steps =
        table.open.read(
            (session, bound) -> {
              Execution<Point> execution = new Execution<>(session, bound);
              execution.forEach(selection.query, hit -> found.add(hit.element()));
              return execution.context.steps();
            });
    long allowed = MULTIPLE * best + ALLOWANCE;
    assertThat(DECODED.get()).as("reads of " + text).isLessThanOrEqualTo(allowed);
    assertThat(steps)
        .as("steps of " + text)
        .isBetween((long) found.size(), STEPS_PER_READ * allowed);
    return found;
  }
}
