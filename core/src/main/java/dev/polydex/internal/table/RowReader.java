package dev.polydex.internal.table;

import dev.polydex.internal.bytes.Frame;
import dev.polydex.internal.catalog.TableDef;
import dev.polydex.internal.codec.ElementReader;
import dev.polydex.internal.codec.ElementType;
import dev.polydex.internal.codec.LayoutMismatchException;
import dev.polydex.internal.codec.Reading;
import dev.polydex.internal.codec.binary.CodecException;
import dev.polydex.internal.codec.binary.DamagedBytesException;
import dev.polydex.internal.codec.layout.Value;
import dev.polydex.internal.codec.layout.Values;
import dev.polydex.internal.fault.Fault;
import dev.polydex.internal.feed.StoredChange.Encoded;
import dev.polydex.internal.message.Text;
import dev.polydex.internal.storage.Slice;
import dev.polydex.internal.tree.RowNames;
import dev.polydex.internal.tree.TableTrees;
import dev.polydex.internal.txn.Session;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Decodes a table's elements, each through the layout that it was written with. */
public final class RowReader<T> {
  private final TableDef table;
  private final RowNames names;
  private final List<ElementReader<T>> readers = new ArrayList<>();

  public RowReader(TableTrees trees, ElementType<T> type) {
    this.table = trees.def;
    this.names = trees.rows.names;
    Reading<T> reading = reading(table, type);
    for (int layout = 0; layout < table.layouts().size(); layout++) {
      readers.add(reading.reader(layout));
    }
  }

  /** How a type reads a stored table, or a fault that lists the differences. */
  public static <T> Reading<T> reading(TableDef table, ElementType<T> type) {
    try {
      return type.reading(table.layouts());
    } catch (LayoutMismatchException e) {
      throw Fault.schema(
          "Table "
              + Text.quote(table.name())
              + " cannot be read as "
              + type.type().getName()
              + ", and is left as it was. "
              + e.getMessage());
    }
  }

  /** Decodes an element where it lies. */
  public T decode(Session session, Frame frame) {
    try {
      return frame.decode(session.decoder, reader(frame.layout()));
    } catch (CodecException e) {
      throw unreadable(name(session, frame), e);
    }
  }

  /** Decodes a copy of an element's stored bytes. */
  public T decode(Session session, byte[] stored, int layout, long serial) {
    int offset = Frame.headerLength(layout, serial);
    return decode(session, new Encoded(layout, stored, offset, stored.length - offset));
  }

  /** Decodes an element that has no frame. */
  public T decode(Session session, Encoded element) {
    try {
      return session.decoder.decode(
          reader(element.layout()), element.bytes(), element.offset(), element.length());
    } catch (CodecException e) {
      throw unreadable("an element", e);
    }
  }

  /** Decodes what has just been encoded in the newest layout; a failure is the codec's own. */
  T readBack(Session session, byte[] encoded, int offset) {
    ElementReader<T> newest = reader(table.layouts().size() - 1);
    return session.decoder.decode(newest, encoded, offset, encoded.length - offset);
  }

  private ElementReader<T> reader(int layout) {
    if (layout >= readers.size()) {
      throw Fault.damaged(
          "An element of table " + Text.quote(table.name()) + " has an unknown layout.");
    }
    return readers.get(layout);
  }

  /** By its key; where that cannot be decoded, as a collated one, by the values that it holds. */
  private String name(Session session, Frame frame) {
    byte[] rowKey = frame.rowKey();
    Slice stored = names.plainly(rowKey) == null ? session.txn.get(table.rows(), rowKey) : null;
    if (stored != null) {
      try {
        Values values = new Values(table.layouts().get(frame.layout()));
        Value value = values.read(stored.toArray(), frame.payloadOffset(), frame.length());
        return "the element " + Text.show(plain(value));
      } catch (CodecException notEvenAsValues) {
        return names.of(rowKey);
      }
    }
    return names.of(rowKey);
  }

  private static Object plain(Value value) {
    if (value instanceof Value.Fields record) {
      Map<String, Object> fields = new LinkedHashMap<>();
      record.fields().forEach((name, field) -> fields.put(name, plain(field)));
      return fields;
    } else if (value instanceof Value.Variant variant) {
      return plain(variant.value());
    } else if (value instanceof Value.Constant constant) {
      return constant.name();
    }
    return value instanceof Value.Plain scalar ? scalar.value() : "...";
  }

  private Fault unreadable(String element, CodecException e) {
    return new Fault(
        e instanceof DamagedBytesException ? Fault.Kind.DAMAGED : Fault.Kind.REFUSED,
        "In table "
            + Text.quote(table.name())
            + ", "
            + element
            + " cannot be read. "
            + e.getMessage(),
        e.getCause());
  }
}
