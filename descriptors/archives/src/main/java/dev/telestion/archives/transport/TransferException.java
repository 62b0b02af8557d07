package dev.telestion.archives.transport;

import dev.telestion.config.Secrets;
import java.net.URI;
import java.time.Duration;

/** A download failed. The message is the cause alone, without the URL and free of secrets. */
public final class TransferException extends Exception {
  public enum Kind {
    /** No connection came about, directly or through the proxy. */
    UNREACHABLE,
    SILENT,
    /** The connection ended before any answer. */
    DROPPED,
    /** The connection broke, or the answer was not what it claimed to be. */
    CUT,
    /** 5xx, 408 or 429. */
    BUSY,
    /** TLS or the proxy's login failed, which trying again does not mend. */
    HANDSHAKE_FAILED,
    /** 403, 404 or 410. */
    ABSENT,
    /** Any other final answer. */
    DENIED,
    TOO_LARGE;

    public boolean isTemporary() {
      return this == UNREACHABLE
          || this == SILENT
          || this == DROPPED
          || this == CUT
          || this == BUSY;
    }
  }

  private final Kind kind;
  private final String remedy;
  private final Duration retryAfter;
  private boolean isForbidden;

  TransferException(Kind kind, String cause, String remedy) {
    this(kind, cause, remedy, Duration.ZERO);
  }

  TransferException(Kind kind, String cause, String remedy, Duration retryAfter) {
    super(cause);
    this.kind = kind;
    this.remedy = remedy;
    this.retryAfter = retryAfter;
  }

  public Kind kind() {
    return kind;
  }

  TransferException asForbidden() {
    isForbidden = true;
    return this;
  }

  /** Unlike 403, which a filtering proxy answers too, this says that the host lacks the file. */
  public boolean isNotFound() {
    return kind == Kind.ABSENT && !isForbidden;
  }

  public String remedy() {
    return remedy;
  }

  Duration retryAfter() {
    return retryAfter;
  }

  /** The whole message for a user. */
  public String describe(String what, URI url) {
    return "Cannot fetch "
        + what
        + " "
        + Secrets.redactUrls(url.toString())
        + ": "
        + getMessage()
        + ".\n"
        + remedy;
  }
}
