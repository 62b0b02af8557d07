package dev.telestion.common;

import org.jspecify.annotations.Nullable;

/**
 * A failure whose message is all that a user needs: what failed, where, and what to do. It is
 * printed without a stack trace, so it must hold no secret.
 */
public abstract class UserFacingException extends RuntimeException {
  protected UserFacingException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }

  @Override
  @SuppressWarnings("OverrideThrowableToString") // Logs print this, and a user needs no class name.
  public String toString() {
    return String.valueOf(getMessage());
  }
}
