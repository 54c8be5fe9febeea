package dev.polydex.internal.table;

import dev.polydex.internal.bytes.Frame;
import dev.polydex.internal.bytes.Keys;
import dev.polydex.internal.codec.binary.CodecException;
import dev.polydex.internal.fault.Fault;
import dev.polydex.internal.tree.EncodedRow;
import dev.polydex.internal.txn.Session;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * An element on its way into a table: encoded, and decoded again. Keys, checks and references are
 * taken from that copy, since it is all that any later operation will have.
 *
 * <p>No type is spared the decoding. A record's constructor and accessors can do anything, and
 * reflection does not show whether they do.
 */
public final class DraftRow<T> {
  final T given;
  public final T element;

  private final Session session;
  private final BoundTable<T> table;
  private final int layout;
  private final int headroom;
  private final byte[] encoded;

  /** Encodes an element; a wrong {@code likelySerial} only costs a copy. */
  public DraftRow(Session session, BoundTable<T> table, @Nullable T element, long likelySerial) {
    this.session = session;
    this.table = table;
    this.given = table.present(element);
    this.layout = table.def.layouts().size() - 1;
    this.headroom = Frame.headerLength(layout, likelySerial);
    try {
      this.encoded = session.encoder().encode(table.open.type, given, headroom);
    } catch (CodecException e) {
      throw refused(table, ". ", e);
    }
    try {
      this.element = table.reader.readBack(session, encoded, headroom);
    } catch (CodecException e) {
      throw refused(table, ", as it could not be read back. ", e);
    }
  }

  private static Fault refused(BoundTable<?> table, String reason, CodecException e) {
    return new Fault(
        Fault.Kind.REFUSED,
        "Cannot store the element in " + table.rows.title + reason + e.getMessage(),
        e.getCause());
  }

  /**
   * Runs the checks, takes the keys and frames the element. It writes nothing.
   *
   * @param moved whether the element has ever had another row key than this one
   */
  public Row<T> finish(long serial, Predicate<byte[]> moved) {
    if (!table.spec.checks().isEmpty()) {
      table.spec.checks().keySet().forEach(name -> table.check(name, element, given));
    }
    byte[][][] keys = table.keys(session, element, table.indexes);
    int slot = table.rows.slot;
    byte[] rowKey = slot < 0 ? Keys.ofNumber(serial) : table.primaryKey(element, keys[slot]);
    byte[] stored = withHeadroom(Frame.headerLength(layout, serial));
    boolean hasMoved = moved.test(rowKey);
    Frame.seal(stored, rowKey, layout, hasMoved, serial);
    EncodedRow encodedRow =
        new EncodedRow(
            rowKey, layout, serial, hasMoved, stored, keys, table.amounts(element, keys));
    return new Row<>(element, given, encodedRow);
  }

  private byte[] withHeadroom(int wanted) {
    if (wanted == headroom) {
      return encoded;
    }
    byte[] stored = new byte[encoded.length - headroom + wanted];
    System.arraycopy(encoded, headroom, stored, wanted, encoded.length - headroom);
    return stored;
  }
}
