package dev.polydex;

import dev.polydex.internal.codec.binary.CodecException;
import dev.polydex.internal.codec.binary.DamagedBytesException;
import dev.polydex.internal.fault.Fault;
import dev.polydex.internal.key.encoding.KeyException;
import dev.polydex.internal.storage.StorageException;
import dev.polydex.internal.table.ConstraintFault;
import dev.polydex.internal.table.DuplicateKeyFault;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Where the exceptions of the lower layers become those of the API. */
final class ExceptionTranslator {
  static {
    // The switches below have a class of their own. If the first failure came near the end of a
    // stack, its initializer would overflow, and no failure could be translated ever after.
    translation(Fault.refused(""));
  }

  private ExceptionTranslator() {}

  /** Gives a user's own exception back as it is. */
  static RuntimeException translate(RuntimeException e) {
    PolydexException translated = translation(e);
    if (translated == null) {
      return e;
    }
    translated.setStackTrace(e.getStackTrace());
    return translated;
  }

  private static @Nullable PolydexException translation(RuntimeException e) {
    if (e instanceof DuplicateKeyFault duplicate) {
      return new DuplicateKeyException(duplicate);
    }
    if (e instanceof ConstraintFault violation) {
      return new ConstraintException(violation);
    }
    if (!(e instanceof Fault
        || e instanceof StorageException
        || e instanceof CodecException
        || e instanceof KeyException)) {
      return null;
    }
    String message = e.getMessage();
    Throwable cause =
        e.getCause() instanceof RuntimeException inner ? translate(inner) : e.getCause();
    if (e instanceof Fault fault) {
      return switch (fault.kind()) {
        case REFUSED, CONSTRAINT -> new PolydexException(message, cause);
        case BAD_INPUT -> new BadInputException(message, cause);
        case DAMAGED -> new CorruptionException(message, cause);
        case SCHEMA -> new SchemaException(message, cause);
        case LOCK_TIMEOUT -> new LockTimeoutException(message, cause);
        case FEED_GAP -> new FeedGapException(message, cause);
      };
    }
    if (e instanceof StorageException failure) {
      return switch (failure.kind()) {
        case REFUSED, CLOSED, ROLLED_BACK -> new PolydexException(message, cause);
        case DAMAGED -> new CorruptionException(message, cause);
        case OUTCOME_UNKNOWN -> new CommitUnknownException(message, cause);
      };
    }
    return e instanceof DamagedBytesException
        ? new CorruptionException(message, cause)
        : new PolydexException(message, cause);
  }

  static <R> R translating(Supplier<R> work) {
    try {
      return work.get();
    } catch (RuntimeException e) {
      throw translate(e);
    }
  }
}
