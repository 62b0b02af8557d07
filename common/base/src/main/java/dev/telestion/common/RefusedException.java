package dev.telestion.common;

import org.jspecify.annotations.Nullable;

/** An archive was refused. */
public class RefusedException extends UserFacingException {
  public RefusedException(String message) {
    super(message, null);
  }

  public RefusedException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
