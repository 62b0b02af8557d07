package dev.telestion.common;

import org.jspecify.annotations.Nullable;

/** An archive, signature or key could not be fetched. */
public class FetchException extends UserFacingException {
  public FetchException(String message) {
    super(message, null);
  }

  public FetchException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
