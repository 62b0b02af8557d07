package dev.telestion.common;

import org.jspecify.annotations.Nullable;

/** Configuration, a descriptor or another file that the user wrote is bad or missing: exit 14. */
public class BadInputException extends UserFacingException {
  public BadInputException(String message) {
    super(message, null);
  }

  public BadInputException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
