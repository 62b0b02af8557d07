package dev.telestion.common;

import org.jspecify.annotations.Nullable;

/** A service or a control command failed. If that ends the launcher, it exits with 1. */
public final class ServiceFailure extends UserFacingException {
  public ServiceFailure(String message) {
    super(message, null);
  }

  public ServiceFailure(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
