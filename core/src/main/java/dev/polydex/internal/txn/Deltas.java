package dev.polydex.internal.txn;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The changes of a transaction that listeners are to be told of after its commit. */
public final class Deltas {
  private List<Delta> announced = new ArrayList<>();

  Deltas() {}

  /** Keeps a change, if there is one. */
  public void announce(@Nullable Delta delta) {
    if (delta != null) {
      announced.add(delta);
    }
  }

  int size() {
    return announced.size();
  }

  /** Forgets all but the first few. It needs no heap, which may be why it is called. */
  void truncate(int size) {
    while (announced.size() > size) {
      announced.remove(announced.size() - 1);
    }
  }

  /** The changes announced since the last call. */
  List<Delta> take() {
    if (announced.isEmpty()) {
      return List.of();
    }
    List<Delta> taken = announced;
    announced = new ArrayList<>();
    return taken;
  }
}
