package dev.telestion.common;

/** The command line is wrong. */
public final class UsageException extends UserFacingException {
  public UsageException(String message) {
    super(message, null);
  }
}
