package dev.polydex.internal.edit;

import dev.polydex.internal.bytes.Keys;
import dev.polydex.internal.bytes.Packer;
import dev.polydex.internal.bytes.Unpacker;
import dev.polydex.internal.catalog.ForeignKeyDef;
import dev.polydex.internal.message.Text;
import dev.polydex.internal.spec.ForeignKeySpec;
import dev.polydex.internal.spill.Spool;
import dev.polydex.internal.table.BoundIndex;
import dev.polydex.internal.table.BoundTable;
import dev.polydex.internal.table.ConstraintFault;
import dev.polydex.internal.table.OpenTable;
import dev.polydex.internal.table.Row;
import dev.polydex.internal.tree.EncodedRow;
import dev.polydex.internal.tree.ForeignKeyLink;
import dev.polydex.internal.txn.Session;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Removes elements and follows the foreign keys to them, as one atomic operation.
 *
 * <p>The keys still to be followed are on a stack of our own, so a chain can be of any depth. An
 * element is gone before its referrers are looked for, so a cycle ends. A restriction is judged
 * last, when its referrers may have gone too.
 */
public final class Removal {
  /** A foreign key, with the table that it refers to. */
  private record Edge(ForeignKeyLink link, BoundTable<?> parent) {}

  /** A key that is gone though something refers to it, and the element that had it. */
  @SuppressWarnings("ArrayRecordComponent") // Never changed, and never compared.
  private record LostKey(
      Edge edge, byte[] key, byte[] rowKey, byte[] stored, int layout, long serial) {}

  private static final byte[] UNREADABLE = {};

  private final Session session;
  private final Deque<LostKey> toFollow = new ArrayDeque<>();
  private final Spool toJudge;

  /** Whether referrers are removed or cleared as declared. If not, every foreign key restricts. */
  private final boolean follows;

  /** The edges that {@link #toJudge} names by number. */
  private final List<Edge> edges = new ArrayList<>();

  private Removal(Session session, Spool toJudge, boolean follows) {
    this.session = session;
    this.toJudge = toJudge;
    this.follows = follows;
  }

  public static <R> R run(Session session, Function<Removal, R> removals) {
    return run(session, true, removals);
  }

  /** Removes one element and changes no other, so it is refused if another refers to it. */
  public static <T> boolean alone(Editor<T> editor, ExistingRow<T> existing) {
    return run(editor.session, false, removal -> removal.remove(editor, existing));
  }

  private static <R> R run(Session session, boolean follows, Function<Removal, R> removals) {
    return session.savepoints.atomically(
        unused -> {
          try (Spool toJudge = session.spool()) {
            Removal removal = new Removal(session, toJudge, follows);
            R result = removals.apply(removal);
            toJudge.forEach(pair -> removal.judge(removal.unpack(pair.value())));
            return result;
          }
        });
  }

  /** Removes an element, readable or not. The result is always true. */
  public <T> boolean remove(Editor<T> editor, ExistingRow<T> existing) {
    editor.erase(existing);
    noteLostKeys(editor.table, existing);
    while (!toFollow.isEmpty()) {
      LostKey lost = toFollow.pop();
      byte[] referrer = referrer(lost);
      if (referrer != null) {
        follow(lost, childOf(lost), referrer);
      }
    }
    return true;
  }

  private void noteLostKeys(BoundTable<?> table, ExistingRow<?> removed) {
    EncodedRow gone = removed.encodedRow();
    byte[] stored = removed.ifReadable().isPresent() ? gone.stored() : UNREADABLE;
    for (ForeignKeyLink link : table.referrers) {
      for (byte[] key : gone.keys()[Objects.requireNonNull(link.parent).slot]) {
        LostKey lost =
            new LostKey(
                new Edge(link, table), key, gone.rowKey(), stored, gone.layout(), gone.serial());
        if (referrer(lost) == null) {
          continue;
        }
        if (!follows || link.def.onRemove() == ForeignKeyDef.OnRemove.RESTRICT) {
          toJudge.append(pack(lost));
        } else {
          toFollow.push(lost);
        }
      }
    }
  }

  /** Deals with one referrer of a lost key, and comes back for the next. */
  private <C> void follow(LostKey lost, OpenTable<C> child, byte[] referrer) {
    child.checkGuard();
    Editor<C> editor = new Editor<>(session, child.in(session));
    boolean cascade = lost.edge.link.def.onRemove() == ForeignKeyDef.OnRemove.CASCADE;
    ExistingRow<C> existing = editor.at(referrer).foundAt(lost.edge.link.child, lost.key);
    if (cascade) {
      editor.erase(existing);
    } else {
      clear(lost, editor, existing);
    }
    if (referrer(lost) != null) {
      toFollow.push(lost);
    }
    if (cascade) {
      noteLostKeys(editor.table, existing);
    }
  }

  private <C> void clear(LostKey lost, Editor<C> editor, ExistingRow<C> referrer) {
    ForeignKeyLink link = lost.edge.link;
    ForeignKeySpec<C> key =
        editor.table.spec.foreignKeys().stream()
            .filter(declared -> declared.def().equals(link.def))
            .findFirst()
            .orElseThrow();
    BiFunction<C, Object, C> clear = Objects.requireNonNull(key.clear());
    BoundIndex<C> index = editor.table.index(key.index());
    Row<C> cleared =
        editor.change(
            referrer,
            element ->
                clear.apply(element, Objects.requireNonNull(index.keyValue(element, lost.key))));
    if (Keys.contains(cleared.encodedRow().keys()[link.child.slot], lost.key)) {
      throw new ConstraintFault(
          "The clearing function of "
              + link.title
              + " left the reference in "
              + Text.show(cleared.element())
              + ".",
          link.def.name(),
          cleared.given());
    }
  }

  private OpenTable<?> childOf(LostKey lost) {
    String name = lost.edge.link.childTable.name();
    OpenTable<?> child = lost.edge.parent.open.siblings.get(name);
    if (child == null) {
      throw violation(lost, "Open table " + Text.quote(name) + " first, so that it can follow.");
    }
    return child;
  }

  private void judge(LostKey lost) {
    Eviction.evictReferrers(session, lost.edge.parent, lost.edge.link, lost.key);
    if (referrer(lost) != null) {
      throw violation(lost, "Remove or change what refers to it first.");
    }
  }

  private byte @Nullable [] referrer(LostKey lost) {
    return lost.edge.link.firstReferrer(session.txn, lost.key);
  }

  private ConstraintFault violation(LostKey lost, String advice) {
    ForeignKeyLink link = lost.edge.link;
    BoundTable<?> parent = lost.edge.parent;
    Object element =
        lost.stored.length == 0
            ? parent.rows.names.of(lost.rowKey)
            : parent.reader.decode(session, lost.stored, lost.layout, lost.serial);
    return new ConstraintFault(
        "The "
            + link.title
            + " refers to "
            + Text.show(element)
            + ", which therefore cannot be removed. "
            + advice,
        link.def.name(),
        element);
  }

  private byte[] pack(LostKey lost) {
    if (!edges.contains(lost.edge)) {
      edges.add(lost.edge);
    }
    Packer out = new Packer().number(edges.indexOf(lost.edge)).bytes(lost.key).bytes(lost.rowKey);
    return out.bytes(lost.stored).number(lost.layout).number(lost.serial).toBytes();
  }

  private LostKey unpack(byte[] packed) {
    Unpacker in = Unpacker.ofOwn(packed);
    Edge edge = edges.get(in.number(edges.size() - 1));
    return new LostKey(
        edge, in.bytes(), in.bytes(), in.bytes(), in.number(Integer.MAX_VALUE), in.number());
  }
}
