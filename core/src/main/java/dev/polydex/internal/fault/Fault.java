package dev.polydex.internal.fault;

import org.jspecify.annotations.Nullable;

/**
 * A refusal or failure inside the engine. The API turns each into a public exception.
 *
 * <p>The engine catches its own faults in many places, as when it steps over an unreadable element.
 * A user's function runs inside those places and may call the store, and the public exception that
 * it lets through must not be mistaken for one of them.
 */
public class Fault extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** What a caller could do about a fault. */
  public enum Kind {
    /** The call was wrong, or cannot be served now. */
    REFUSED,
    /** An argument is wrong in itself, so that no retry and no repair of the store would help. */
    BAD_INPUT,
    /** A unique index, a check or a foreign key refuses a change. */
    CONSTRAINT,
    /** Stored bytes are not what was written. */
    DAMAGED,
    /** The code and the stored table disagree. */
    SCHEMA,
    /** A feed does not have the changes that a reader needs next. */
    FEED_GAP,
    /** The writer's turn did not come in time. */
    LOCK_TIMEOUT
  }

  private final Kind kind;

  public Fault(Kind kind, String message, @Nullable Throwable cause) {
    super(message, cause);
    this.kind = kind;
  }

  public static Fault refused(String message) {
    return new Fault(Kind.REFUSED, message, null);
  }

  public static Fault refused(String message, Throwable cause) {
    return new Fault(Kind.REFUSED, message, cause);
  }

  public static Fault badInput(String message) {
    return new Fault(Kind.BAD_INPUT, message, null);
  }

  public static Fault damaged(String message) {
    return new Fault(Kind.DAMAGED, message, null);
  }

  public static Fault schema(String message) {
    return new Fault(Kind.SCHEMA, message, null);
  }

  public Kind kind() {
    return kind;
  }
}
