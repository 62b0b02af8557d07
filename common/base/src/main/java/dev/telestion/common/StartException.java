package dev.telestion.common;

import org.jspecify.annotations.Nullable;

/** A service did not start, or cannot: its class is missing, or its source does not compile. */
public class StartException extends UserFacingException {
  public StartException(String message) {
    super(message, null);
  }

  public StartException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
