package dev.polydex.endurance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polydex.PolydexException;
import dev.polydex.Store;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The stack or the heap runs out at any point of a call, and the store goes on working. */
class ExhaustionTest {
  @TempDir Path temp;

  @Test
  void aStackOverflowAtAnyDepthLeavesNothingHeldOrHalfDone() throws IOException {
    try (Program program = new Program(temp, List.of(), Overflows.class, temp.resolve("bank"))) {
      assertThat(program.finish()).singleElement().asString().matches("\\d{3,} stack overflows");
    }
  }

  @Test
  void aFullHeapInsideNestedBlocksLeavesNothingHeldOrHalfDone() throws IOException {
    List<String> heap = List.of("-Xmx16m");
    try (Program program = new Program(temp, heap, FullHeaps.class, temp.resolve("bank"))) {
      assertThat(program.finish()).last().asString().matches("[1-9]\\d* full heaps");
    }
  }

  private static void assertUsable(Bank bank) {
    Crowd.await(Crowd.start(() -> bank.transfer(new Random(1))));
    bank.audit();
    assertThat(bank.store.stats().oldestReader()).as("a reader left open").isEmpty();
  }

  /** Makes each kind of call from the end of the stack, and from each frame above till it fits. */
  static final class Overflows {
    private static final int STACK_BYTES = 512 << 10;

    private final Bank bank;
    private final Store store;
    private final Random random = new Random(1);
    private long overflows;
    private int successes;

    private Overflows(Bank bank) {
      this.bank = bank;
      this.store = bank.store;
    }

    public static void main(String[] args) {
      try (Bank bank = Bank.open(Path.of(args[0]))) {
        Overflows test = new Overflows(bank);
        CompletableFuture.runAsync(test::run, job -> new Thread(null, job, "", STACK_BYTES).start())
            .join();
        System.out.println(test.overflows + " stack overflows");
      }
    }

    private void run() {
      // First, so that this JVM's first failure comes at the end of the stack.
      descend(this::beRefused);
      List<Runnable> reads =
          List.of(
              () -> bank.has(1),
              () -> bank.accounts.all().limit(2).forEach(account -> bank.has(account.id())),
              () -> store.read(() -> bank.has(1)));
      List<Runnable> writes =
          List.of(
              () -> store.write(() -> {}),
              () -> bank.add(1, 0),
              () -> bank.transfer(random),
              () -> store.write(() -> bank.transfer(random)),
              () -> bank.accounts.all().limit(3).modifyAll(account -> account));
      Runnable queued = () -> store.writeAsync(() -> bank.move(random)).join();
      // Each round finds more of the code compiled, and so frames of other sizes.
      for (int round = Effort.of(2, 10); round > 0; round--) {
        for (Runnable read : reads) {
          sweep(read);
          store.read(() -> sweep(read));
          assertUsable(bank);
        }
        for (Runnable write : writes) {
          sweep(write);
          store.write(() -> sweep(() -> store.write(write::run)));
          assertUsable(bank);
        }
        sweep(queued);
        assertThatThrownBy(this::nestForEver).isInstanceOf(StackOverflowError.class);
        assertUsable(bank);
      }
    }

    private void sweep(Runnable call) {
      call.run(); // A class whose initializer overflows is lost for good, in any Java program.
      successes = 0;
      descend(call);
    }

    @SuppressWarnings("InfiniteRecursion") // It is meant to overflow.
    private void descend(Runnable call) {
      try {
        descend(call);
      } catch (StackOverflowError end) {
        // This is the deepest frame.
      }
      try {
        if (successes < 20) {
          call.run();
          successes++;
        }
      } catch (StackOverflowError e) {
        overflows++;
      } catch (PolydexException | InternalError e) {
        // The JDK wraps an overflow that strikes while it links a lambda, and links it next time.
        if (!(e.getCause() instanceof StackOverflowError)) {
          throw e;
        }
      }
    }

    private void beRefused() {
      try {
        store.read(() -> store.write(() -> {}));
      } catch (PolydexException expected) {
        return;
      }
      throw new AssertionError("A write inside a read was not refused");
    }

    private void nestForEver() {
      store.write(
          () -> {
            bank.add(1, 1);
            nestForEver();
          });
    }
  }

  /** Fills the heap, and keeps it full while the blocks around are rolled back or committed. */
  static final class FullHeaps {
    private final Random random = new Random(1);
    private Object[] ballast;

    @SuppressWarnings("UnusedVariable") // It only takes up room.
    private Object[] reserve;

    public static void main(String[] args) {
      FullHeaps test = new FullHeaps();
      int failures = 0;
      try (Bank bank = Bank.open(Path.of(args[0]))) {
        assertUsable(bank);
        for (int round = 0; round < Effort.of(3, 150); round++) {
          try {
            test.transferInAFullHeap(bank, round % 3, round / 3);
          } catch (OutOfMemoryError e) {
            failures++;
          } finally {
            test.ballast = null;
          }
          assertUsable(bank);
        }
      }
      System.out.println(failures + " full heaps");
    }

    private void transferInAFullHeap(Bank bank, int depth, int spare) {
      if (depth == 0) {
        fill(spare);
        bank.transfer(random);
        return;
      }
      bank.store.write(
          () -> {
            bank.add(1, 1);
            transferInAFullHeap(bank, depth - 1, spare);
            bank.add(2, -1);
          });
    }

    /** Leaves room for a few small objects, so that each round gets a little further. */
    private void fill(int spare) {
      reserve = new Object[1 + 4 * spare];
      for (int size = 1 << 16; size > 0; size >>= 4) {
        try {
          while (true) {
            Object[] more = new Object[size];
            more[0] = ballast;
            ballast = more;
          }
        } catch (OutOfMemoryError full) {
          // Smaller pieces may still fit.
        }
      }
      reserve = null;
    }
  }
}
