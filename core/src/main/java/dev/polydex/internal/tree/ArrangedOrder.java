package dev.polydex.internal.tree;

import dev.polydex.internal.bytes.Frame;
import dev.polydex.internal.bytes.Keys;
import dev.polydex.internal.bytes.MinMaxKeys;
import dev.polydex.internal.bytes.Packer;
import dev.polydex.internal.bytes.Span;
import dev.polydex.internal.bytes.Unpacker;
import dev.polydex.internal.catalog.IndexDef;
import dev.polydex.internal.fault.Fault;
import dev.polydex.internal.spill.Spool;
import dev.polydex.internal.storage.Cursor;
import dev.polydex.internal.storage.Slice;
import dev.polydex.internal.storage.TreeTransaction;
import dev.polydex.internal.txn.Session;
import java.math.BigInteger;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * An order that the user arranges: sequenced, or with counts, random access.
 *
 * <pre>
 * entries  label    row key
 * places   row key  stamp (8), label
 *          (empty)  epoch (8)
 * </pre>
 *
 * <p>When a spot runs out of {@link Labels}, its neighbours get new ones in the same order. That
 * would mislead a reader who keeps a label, so each relabelling starts a new epoch, and a bookmark
 * from another epoch is found again through an element beside it. The stamp, new each time that the
 * user places an element, tells whether that element has stayed where it was.
 */
public final class ArrangedOrder extends Order {
  /** The boundary above every label. */
  @SuppressWarnings("MutablePublicArray") // Never changed.
  public static final byte[] END = {(byte) 0xFF};

  @SuppressWarnings("ArrayRecordComponent") // Never changed, and never compared.
  private record StampedLabel(long stamp, byte[] label) {}

  private final Rows rows;
  private final int places;

  ArrangedOrder(IndexDef def, String title, Rows rows) {
    super(def.id(), title, def.trees().get(0), def.kind().counted ? def.trees().get(2) : null);
    this.rows = rows;
    this.places = def.trees().get(1);
  }

  @Override
  public byte[] rowKey(Cursor entry) {
    return entry.value().toArray();
  }

  @Override
  public Frame open(Session session, Cursor entry, byte[] rowKey) {
    return found(rows.find(session, rowKey));
  }

  @Override
  public byte[][] entries(TreeTransaction txn, byte[] rowKey, Supplier<byte[][]> keys) {
    return new byte[][] {label(txn, rowKey)};
  }

  @Override
  public void stage(EncodedRow row, Supplier<byte[]> place, BiConsumer<byte[], byte[]> pairs) {
    pairs.accept(place.get(), row.rowKey());
  }

  @Override
  public void load(Session session, byte[] place, byte[] rowKey) {
    insert(session, rowKey, END);
  }

  @Override
  public void update(Session session, @Nullable EncodedRow before, @Nullable EncodedRow after) {
    if (before == null) {
      insert(session, Objects.requireNonNull(after).rowKey(), END);
    } else if (after == null) {
      session.vacated.include(remove(session.txn, before.rowKey()));
    } else if (!after.hasRowKey(before.rowKey())) {
      putBack(session, after, takeOut(session, before));
    }
  }

  /** Leaves the entry, so that the label stays taken and counted. */
  @Override
  public byte[] takeOut(Session session, EncodedRow before) {
    StampedLabel place = existingPlace(session.txn, before.rowKey());
    session.txn.delete(places, before.rowKey());
    return new Packer().id(place.stamp).bytes(place.label).toBytes();
  }

  @Override
  public void putBack(Session session, EncodedRow after, byte[] packed) {
    Unpacker in = Unpacker.ofOwn(packed);
    StampedLabel place = new StampedLabel(in.id(), in.bytes());
    session.txn.put(tree, place.label, after.rowKey());
    setPlace(session.txn, after.rowKey(), place);
  }

  @Override
  public boolean isEntryOf(TreeTransaction txn, Cursor entry, byte[] rowKey, byte[] stored) {
    return entry.key().compareTo(label(txn, rowKey)) == 0;
  }

  public byte[] label(TreeTransaction txn, byte[] rowKey) {
    return existingPlace(txn, rowKey).label;
  }

  public boolean contains(TreeTransaction txn, byte[] rowKey) {
    return txn.get(places, rowKey) != null;
  }

  /** Puts an element that has no place at a boundary, and gives the boundary just after it. */
  public byte[] insert(Session session, byte[] rowKey, byte[] boundary) {
    TreeTransaction txn = session.txn;
    BigInteger label;
    try (Cursor cursor = txn.cursor(tree)) {
      label =
          labelFor(
              boundary,
              cursor.lower(boundary) ? labelAt(cursor) : null,
              cursor.ceiling(boundary) ? labelAt(cursor) : null,
              session.vacated);
    }
    byte[] key = Labels.toBytes(label == null ? makeRoom(session, boundary) : label);
    put(txn, rowKey, new StampedLabel(ThreadLocalRandom.current().nextLong(), key));
    return Keys.after(key);
  }

  /**
   * A free label between two neighbours. At an end it lies beyond those of removed elements too, or
   * an iterator that has just passed one of them would take the new element to be behind it.
   */
  private static @Nullable BigInteger labelFor(
      byte[] boundary, @Nullable BigInteger low, @Nullable BigInteger high, MinMaxKeys vacated) {
    boolean atFront = low == null && (high != null || boundary.length == 0);
    byte[] outermost = atFront ? vacated.least() : vacated.greatest();
    if (outermost == null || (low != null && high != null)) {
      return Labels.between(low, high);
    }
    BigInteger gone = Labels.parse(outermost);
    return atFront
        ? Labels.between(null, high == null ? gone : high.min(gone))
        : Labels.between(low == null ? gone : low.max(gone), null);
  }

  /** Takes an element out of this order, and gives the label that it had. */
  public byte[] remove(TreeTransaction txn, byte[] rowKey) {
    byte[] label = label(txn, rowKey);
    delete(txn, label);
    txn.delete(places, rowKey);
    return label;
  }

  /** Spreads the labels around a boundary away from it, and gives a free one in their midst. */
  private BigInteger makeRoom(Session session, byte[] boundary) {
    TreeTransaction txn = session.txn;
    long reach = Labels.SMALLEST_REACH;
    BigInteger low = edge(txn, boundary, reach, true);
    BigInteger high = edge(txn, boundary, reach, false);
    while (!Labels.isRoomy(high.subtract(low), reach)) {
      reach *= 2;
      low = edge(txn, boundary, reach, true);
      high = edge(txn, boundary, reach, false);
    }
    BigInteger spacing = Labels.spacing(high.subtract(low), reach);
    Span window = new Span(Keys.after(Labels.toBytes(low)), Labels.toBytes(high));
    long above = count(txn, window.above(boundary), Long.MAX_VALUE);
    try (Spool moving = session.spool()) {
      forEach(txn, window, entry -> moving.add(entry.key().toArray(), rowKey(entry)));
      moving.forEach(entry -> delete(txn, entry.key()));
      // The label last given below the boundary, and above it.
      BigInteger[] last = {low, high.subtract(spacing.multiply(BigInteger.valueOf(above + 1)))};
      moving.forEach(
          entry -> {
            int side = Keys.compare(entry.key(), boundary) < 0 ? 0 : 1;
            last[side] = last[side].add(spacing);
            long stamp = existingPlace(txn, entry.value()).stamp;
            put(txn, entry.value(), new StampedLabel(stamp, Labels.toBytes(last[side])));
          });
    }
    txn.put(places, Keys.START, Keys.ofLong(ThreadLocalRandom.current().nextLong()));
    return low.add(high).shiftRight(1);
  }

  /** The label just outside the {@code reach} entries on one side of a boundary. */
  private BigInteger edge(TreeTransaction txn, byte[] boundary, long reach, boolean backward) {
    Span side = backward ? Span.ALL.below(boundary) : Span.ALL.above(boundary);
    try (Cursor cursor = txn.cursor(tree)) {
      boolean on = side.enter(cursor, backward);
      for (long passed = 0; on && passed < reach; passed++) {
        on = side.step(cursor, backward);
      }
      if (on) {
        return labelAt(cursor);
      }
      // Beyond the end there is all the room that is wanted.
      Span.ALL.enter(cursor, !backward);
      BigInteger room = Labels.ONE.multiply(BigInteger.valueOf(backward ? -reach : reach));
      return Labels.whole(labelAt(cursor)).add(room);
    }
  }

  @Override
  public byte[] bookmark(TreeTransaction txn, byte[] boundary) {
    Packer bookmark = new Packer().id(epoch(txn)).bytes(boundary);
    try (Cursor cursor = txn.cursor(tree)) {
      byte[] left = cursor.lower(boundary) ? rowKey(cursor) : Keys.START;
      byte[] right = cursor.ceiling(boundary) ? rowKey(cursor) : Keys.START;
      // A boundary made at an element keeps to it, whatever is later put just before that element.
      bookmark.flag(right.length > 0 && cursor.key().compareTo(boundary) == 0);
      for (byte[] rowKey : List.of(left, right)) {
        bookmark.bytes(rowKey).id(rowKey.length == 0 ? 0 : existingPlace(txn, rowKey).stamp);
      }
    }
    return bookmark.toBytes();
  }

  @Override
  public byte[] locate(TreeTransaction txn, byte[] bookmark) {
    Unpacker in =
        new Unpacker(bookmark, () -> Fault.refused("That is no position in the " + title + "."));
    long epoch = in.id();
    byte[] boundary = in.bytes();
    if (epoch == epoch(txn)) {
      return boundary;
    }
    boolean keepsRight = in.flag();
    byte[] left = in.bytes();
    byte[] leftLabel = labelIfUnmoved(txn, left, in.id());
    byte[] right = in.bytes();
    byte[] rightLabel = labelIfUnmoved(txn, right, in.id());
    if (leftLabel != null && !(keepsRight && rightLabel != null)) {
      return Keys.after(leftLabel);
    }
    if (rightLabel != null) {
      return rightLabel;
    }
    if (left.length == 0 || right.length == 0 || txn.size(tree) == 0) {
      return left.length == 0 ? Keys.START : END;
    }
    throw Fault.refused(
        "The position in the "
            + title
            + " is lost: the elements on both sides of it were moved or removed, and hundreds were"
            + " inserted at one spot. Start again from the beginning.");
  }

  private byte @Nullable [] labelIfUnmoved(TreeTransaction txn, byte[] rowKey, long stamp) {
    StampedLabel place = rowKey.length == 0 ? null : place(txn, rowKey);
    return place != null && place.stamp == stamp ? place.label : null;
  }

  /** Keeps the epoch, so that bookmarks stay good. */
  @Override
  public void clear(TreeTransaction txn) {
    long epoch = epoch(txn);
    super.clear(txn);
    txn.clear(places);
    txn.put(places, Keys.START, Keys.ofLong(epoch));
  }

  /** The number of elements that have a place. */
  public long placed(TreeTransaction txn) {
    return txn.size(places) - (contains(txn, Keys.START) ? 1 : 0);
  }

  private long epoch(TreeTransaction txn) {
    StampedLabel epoch = place(txn, Keys.START);
    return epoch == null ? 0 : epoch.stamp;
  }

  private static BigInteger labelAt(Cursor cursor) {
    return Labels.parse(cursor.key().toArray());
  }

  private void put(TreeTransaction txn, byte[] rowKey, StampedLabel place) {
    add(txn, place.label, rowKey);
    setPlace(txn, rowKey, place);
  }

  private void setPlace(TreeTransaction txn, byte[] rowKey, StampedLabel place) {
    txn.put(places, rowKey, Keys.concat(Keys.ofLong(place.stamp), place.label));
  }

  private StampedLabel existingPlace(TreeTransaction txn, byte[] rowKey) {
    StampedLabel place = place(txn, rowKey);
    if (place == null) {
      throw outOfStep();
    }
    return place;
  }

  private @Nullable StampedLabel place(TreeTransaction txn, byte[] rowKey) {
    Slice value = txn.get(places, rowKey);
    if (value == null) {
      return null;
    }
    if (value.length() < Long.BYTES) {
      throw outOfStep();
    }
    return new StampedLabel(
        value.longAt(0), value.toArray(Long.BYTES, value.length() - Long.BYTES));
  }
}
