package dev.telestion.common;

/** NATS or the cluster could not be joined. */
public final class JoinException extends UserFacingException {
  public JoinException(String message) {
    super(message, null);
  }

  public JoinException(String message, Throwable cause) {
    super(message, cause);
  }
}
