package dev.polydex.spring;

import dev.polydex.BadInputException;
import dev.polydex.CommitUnknownException;
import dev.polydex.ConstraintException;
import dev.polydex.CorruptionException;
import dev.polydex.LockTimeoutException;
import dev.polydex.PolydexException;
import dev.polydex.SchemaException;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.CannotAcquireLockException;
import org.springframework.dao.DataAccessException;
import org.springframework.dao.DataAccessResourceFailureException;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.dao.DuplicateKeyException;
import org.springframework.dao.InvalidDataAccessApiUsageException;
import org.springframework.dao.InvalidDataAccessResourceUsageException;
import org.springframework.dao.UncategorizedDataAccessException;
import org.springframework.dao.support.PersistenceExceptionTranslator;

/**
 * Turns what leaves a {@code @Repository} bean into Spring's exceptions. Each has the message of
 * the {@link PolydexException}, and that exception as its cause.
 */
public final class PolydexExceptionTranslator implements PersistenceExceptionTranslator {
  /** Makes a translator, which has no state. */
  public PolydexExceptionTranslator() {}

  @Override
  public @Nullable DataAccessException translateExceptionIfPossible(RuntimeException e) {
    if (!(e instanceof PolydexException)) {
      return null;
    }
    String message = String.valueOf(e.getMessage());
    if (e instanceof dev.polydex.DuplicateKeyException) {
      return new DuplicateKeyException(message, e);
    }
    if (e instanceof ConstraintException) {
      return new DataIntegrityViolationException(message, e);
    }
    if (e instanceof BadInputException) {
      return new InvalidDataAccessApiUsageException(message, e);
    }
    if (e instanceof LockTimeoutException) {
      return new CannotAcquireLockException(message, e);
    }
    if (e instanceof SchemaException) {
      return new InvalidDataAccessResourceUsageException(message, e);
    }
    if (e instanceof CorruptionException || e instanceof CommitUnknownException) {
      return new DataAccessResourceFailureException(message, e);
    }
    return new UncategorizedPolydexException(message, e);
  }

  private static final class UncategorizedPolydexException
      extends UncategorizedDataAccessException {
    private static final long serialVersionUID = 1L;

    UncategorizedPolydexException(String message, Throwable cause) {
      super(message, cause);
    }
  }
}
