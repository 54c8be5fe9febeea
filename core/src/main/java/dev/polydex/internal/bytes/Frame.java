package dev.polydex.internal.bytes;

import dev.polydex.internal.codec.Decoder;
import dev.polydex.internal.codec.ElementReader;
import dev.polydex.internal.codec.layout.Layout;
import dev.polydex.internal.storage.Slice;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Objects;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * The header around a stored element, and a reusable view of one.
 *
 * <pre>CRC32C (4) | layout * 2 + moved (varint) | serial (varint) | payload</pre>
 *
 * <p>The checksum covers the row key and all that follows the checksum, so an element under a
 * damaged key is caught too.
 */
public final class Frame {
  private static final int CHECKSUM_LENGTH = Integer.BYTES;

  private final CRC32C crc = new CRC32C();
  private int layout;
  private boolean moved;
  private long serial;
  private @Nullable Slice holder;
  private byte @Nullable [] array;
  private long position;
  private int length;
  private int payloadOffset;
  private byte[] rowKey = Keys.START;
  private int keyLength;

  public static int headerLength(int layout, long serial) {
    return CHECKSUM_LENGTH + Varint.length(layout * 2L) + Varint.length(serial);
  }

  /** Fills in the header, for which {@code stored} has room before its payload. */
  public static void seal(byte[] stored, byte[] rowKey, int layout, boolean moved, long serial) {
    int offset = Varint.write(layout * 2L + (moved ? 1 : 0), stored, CHECKSUM_LENGTH);
    Varint.write(serial, stored, offset);
    CRC32C crc = new CRC32C();
    crc.update(rowKey, 0, rowKey.length);
    crc.update(stored, CHECKSUM_LENGTH, stored.length - CHECKSUM_LENGTH);
    ByteBuffer.wrap(stored).putInt((int) crc.getValue());
  }

  /** Looks at the element that fills {@code value} from {@code offset} on; false if damaged. */
  public boolean open(Slice value, int offset, byte[] rowKey, int keyLength) {
    int body = offset + CHECKSUM_LENGTH;
    if (value.length() < body) {
      return false;
    }
    crc.reset();
    crc.update(rowKey, 0, keyLength);
    value.checksum(crc, body, value.length() - body);
    if ((int) crc.getValue() != value.intAt(offset)) {
      return false;
    }
    long flags = Varint.read(value, body);
    if (flags < 0 || flags > Integer.MAX_VALUE) {
      return false;
    }
    layout = (int) (flags >> 1);
    moved = (flags & 1) != 0;
    serial = Varint.read(value, body + Varint.length(flags));
    if (serial < 0) {
      return false;
    }
    this.rowKey = rowKey;
    this.keyLength = keyLength;
    payloadOffset = headerLength(layout, serial);
    holder = value;
    array = value.array();
    position = value.position() + offset + payloadOffset;
    length = value.length() - offset - payloadOffset;
    return true;
  }

  /** The serial in a header that may be damaged, or 0 if there is no number in its place. */
  public static long claimedSerial(Slice value) {
    long flags = Varint.read(value, CHECKSUM_LENGTH);
    return flags < 0 ? 0 : Math.max(0, Varint.read(value, CHECKSUM_LENGTH + Varint.length(flags)));
  }

  /** A copy of the row key, for as long as the array that it was opened with is unchanged. */
  public byte[] rowKey() {
    return Arrays.copyOf(rowKey, keyLength);
  }

  /** The position of the element's layout among those of its table. */
  public int layout() {
    return layout;
  }

  /** Whether the element's row key has ever changed, so that a handle may not know it. */
  public boolean moved() {
    return moved;
  }

  public long serial() {
    return serial;
  }

  /** Decodes the payload, where it lies. */
  public <T> T decode(Decoder decoder, ElementReader<T> reader) {
    return array == null
        ? decoder.decode(reader, position, length)
        : decoder.decode(reader, array, (int) position, length);
  }

  /** Checks that the payload is one element of a layout. */
  public void check(Decoder decoder, Layout of) {
    if (array == null) {
      decoder.check(of, position, length);
    } else {
      decoder.check(of, array, (int) position, length);
    }
  }

  /** A copy of the header and the payload. Take it before the transaction reads anything else. */
  public byte[] stored() {
    Slice value = Objects.requireNonNull(holder);
    int size = payloadOffset + length;
    return value.toArray(value.length() - size, size);
  }

  /** Lets go of the element, which may be large and on the heap. */
  public void release() {
    holder = null;
    array = null;
    length = 0;
  }

  /** The length of the payload. */
  public int length() {
    return length;
  }

  /** The length of the header. */
  public int payloadOffset() {
    return payloadOffset;
  }
}
