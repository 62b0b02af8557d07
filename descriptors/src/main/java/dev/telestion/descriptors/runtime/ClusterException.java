package dev.telestion.descriptors.runtime;

import dev.telestion.config.UserFacingException;

/** The cluster could not be joined. */
public final class ClusterException extends UserFacingException {
  public ClusterException(String message, Throwable cause) {
    super(message, cause);
  }
}
