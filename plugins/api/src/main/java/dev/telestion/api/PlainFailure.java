package dev.telestion.api;

/** A failure that its message explains in full, so it shows neither its class nor any frames. */
final class PlainFailure extends RuntimeException {
  PlainFailure(String message) {
    super(message, null, false, false);
  }

  @Override
  @SuppressWarnings("OverrideThrowableToString") // Logs and errors print this, not the message.
  public String toString() {
    return String.valueOf(getMessage());
  }
}
