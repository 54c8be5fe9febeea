package dev.polydex;

import org.jspecify.annotations.Nullable;

/**
 * Another writer has kept {@link Store#begin(java.time.Duration)} waiting until its time was up.
 * Nothing has begun, and the call may be tried again.
 */
public final class LockTimeoutException extends PolydexException {
  private static final long serialVersionUID = 1L;

  LockTimeoutException(@Nullable String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
