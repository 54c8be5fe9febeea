package dev.polydex.internal.spill;

import dev.polydex.internal.bytes.Keys;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Reads several runs as one. Equal pairs come in the order of their runs. */
final class Merge implements AutoCloseable {
  /** The next pair of a run, still without its value, which may be large. */
  private record RunHead(Pair pair, int run) implements Comparable<RunHead> {
    @Override
    public int compareTo(RunHead other) {
      int order = pair.compareTo(other.pair);
      return order != 0 ? order : Integer.compare(run, other.run);
    }
  }

  private final List<Run.Reader> readers = new ArrayList<>();
  private final PriorityQueue<RunHead> heads = new PriorityQueue<>();
  private final BiFunction<byte[], byte[], Pair> pairs;

  Merge(BiFunction<byte[], byte[], Pair> pairs) {
    this.pairs = pairs;
  }

  void open(List<Run> runs) throws IOException {
    for (Run run : runs) {
      readers.add(run.new Reader());
      advance(readers.size() - 1);
    }
  }

  @Nullable Pair next() throws IOException {
    RunHead head = heads.poll();
    if (head == null) {
      return null;
    }
    head.pair.value = readers.get(head.run).next();
    advance(head.run);
    return head.pair;
  }

  private void advance(int run) throws IOException {
    Run.Reader reader = readers.get(run);
    if (reader.hasNext()) {
      heads.add(new RunHead(pairs.apply(reader.next(), Keys.START), run));
    }
  }

  @Override
  public void close() throws IOException {
    for (Run.Reader reader : readers) {
      reader.close();
    }
  }
}
