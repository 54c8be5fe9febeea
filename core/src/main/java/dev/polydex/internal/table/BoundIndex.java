package dev.polydex.internal.table;

import dev.polydex.internal.bytes.Frame;
import dev.polydex.internal.fault.Fault;
import dev.polydex.internal.message.Text;
import dev.polydex.internal.spec.IndexSpec;
import dev.polydex.internal.spec.KeySpec;
import dev.polydex.internal.spec.SpecLimits;
import dev.polydex.internal.tree.KeyedOrder;
import dev.polydex.internal.tree.Order;
import dev.polydex.internal.tree.Rows;
import dev.polydex.internal.tree.TotalsOrder;
import dev.polydex.internal.txn.Session;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A declared index joined to its stored order. */
public final class BoundIndex<T> {
  private static final byte[][] NO_KEYS = {};

  /** Null for the row order of a table that has no primary index. */
  public final @Nullable IndexSpec<T> spec;

  public final Order order;

  /** The index as messages name it. */
  public final String title;

  private final @Nullable KeySpec<T> key;

  BoundIndex(@Nullable IndexSpec<T> spec, Order order, Rows rows) {
    this.spec = spec;
    this.order = order;
    this.title = spec == null ? rows.title : spec + " of " + rows.title;
    this.key = spec == null || spec.kind().arranged ? null : spec.key();
  }

  public boolean isUnique() {
    return spec != null && spec.kind().unique;
  }

  /** Whether an element can have several entries. */
  public boolean isMultiValued() {
    return key != null && key.multiValued();
  }

  /** The order of a keyed index. */
  public KeyedOrder keyed() {
    return (KeyedOrder) order;
  }

  /** An element's encoded keys, ascending; none if the index is arranged. */
  public byte[][] keys(Session session, T element) {
    if (key == null) {
      return NO_KEYS;
    }
    byte[][] keys;
    try {
      keys = key.keys(element, session.keys);
    } catch (RuntimeException e) {
      throw threw(e, element);
    }
    for (byte[] encoded : keys) {
      if (encoded.length > SpecLimits.KEY_BYTES) {
        throw Fault.refused(
            "A key of "
                + title
                + " takes "
                + encoded.length
                + " bytes; the limit is "
                + SpecLimits.KEY_BYTES
                + ". Index a shorter key, such as a digest.");
      }
    }
    return keys;
  }

  /**
   * Throws unless an element has the key of the entry that led to it. It runs the key function
   * once, looks nothing up, and overwrites {@code session.keys}.
   *
   * @param entry the entry's key in the tree
   */
  public void confirm(Session session, byte[] entry, byte[] rowKey, T element) {
    if (key != null) {
      int end = entry.length - (isUnique() ? 0 : rowKey.length);
      if (!has(session, element, entry, keyed().keyOffset(), end)) {
        throw order.wrongKey(rowKey);
      }
    }
  }

  /** The element with a key in this unique index, expired or not. */
  public @Nullable T get(Session session, @Nullable Object value, RowReader<T> reader) {
    Frame frame = write(session, value) ? keyed().find(session, session.keys) : null;
    if (frame == null) {
      return null;
    }
    if (order instanceof Rows) {
      // The checksum covers the row key, so damage cannot lead this one astray.
      return reader.decode(session, frame);
    }
    byte[] sought = session.keys.toArray();
    T element = reader.decode(session, frame);
    if (!has(session, element, sought, 0, sought.length)) {
      throw order.outOfStep();
    }
    return element;
  }

  private boolean has(Session session, T element, byte[] bytes, int from, int to) {
    try {
      return Objects.requireNonNull(key).has(element, bytes, from, to, session.keys);
    } catch (RuntimeException e) {
      throw threw(e, element);
    }
  }

  private Fault threw(RuntimeException e, T element) {
    return Fault.refused(
        "The key function of " + title + " threw " + e + " for " + Text.show(element) + ".", e);
  }

  /** An element's key as the user's function gives it. Only for a single-valued index. */
  @Nullable Object onlyKey(T element) {
    try {
      return Objects.requireNonNull(key).only(element);
    } catch (RuntimeException e) {
      throw threw(e, element);
    }
  }

  /** What an element adds to its group's sum. Only for a totals index. */
  public BigDecimal amount(T element) {
    Number amount;
    try {
      amount = Objects.requireNonNull(Objects.requireNonNull(key).amount()).apply(element);
    } catch (RuntimeException e) {
      throw Fault.refused(
          "The amount function of " + title + " threw " + e + " for " + Text.show(element) + ".",
          e);
    }
    if (amount == null) {
      return BigDecimal.ZERO;
    }
    if (amount instanceof Long
        || amount instanceof Integer
        || amount instanceof Short
        || amount instanceof Byte) {
      return BigDecimal.valueOf(amount.longValue());
    }
    if (!((amount instanceof BigInteger whole ? new BigDecimal(whole) : amount)
        instanceof BigDecimal exact)) {
      throw badAmount(
          element,
          "is a "
              + amount.getClass().getSimpleName()
              + ", which has no exact sum. Give a whole number or a BigDecimal.");
    }
    if (exact.scale() > TotalsOrder.DIGITS
        || (long) exact.precision() - exact.scale() > TotalsOrder.DIGITS) {
      throw badAmount(
          element, "has over " + TotalsOrder.DIGITS + " digits on one side of the point.");
    }
    return TotalsOrder.normal(exact);
  }

  private Fault badAmount(T element, String complaint) {
    return Fault.refused("The amount of " + Text.show(element) + " in " + title + " " + complaint);
  }

  /** A key's bytes, or null if no element can have it. */
  public byte @Nullable [] encode(Session session, @Nullable Object value) {
    return write(session, value) ? session.keys.toArray() : null;
  }

  /** Encodes a key into {@code session.keys}; false if no element can have it. */
  private boolean write(Session session, @Nullable Object value) {
    try {
      return Objects.requireNonNull(key).write(value, session.keys);
    } catch (ClassCastException e) {
      // Once the cast is compiled, the JVM throws this without a message.
      String type = value == null ? "null" : value.getClass().getTypeName();
      throw Fault.refused(
          "The key " + Text.show(value) + " of type " + type + " does not fit " + title + ".", e);
    }
  }

  /** The keys of an element's entries, ascending. */
  public byte[][] entries(Session session, byte[] rowKey, Supplier<T> element) {
    return order.entries(session.txn, rowKey, () -> keys(session, element.get()));
  }

  /** The one of an element's keys that has this encoding, as the user's function gave it. */
  public @Nullable Object keyValue(T element, byte[] encoded) {
    return Objects.requireNonNull(key).valueOf(element, encoded);
  }
}
