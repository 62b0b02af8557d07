package dev.telestion.launcher.supervisor;

import dev.telestion.config.UserFacingException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A running service failed for good, or a control command failed. */
public final class ServiceFailure extends UserFacingException {
  public ServiceFailure(String message) {
    super(message, null);
  }

  public ServiceFailure(String message, @Nullable Throwable cause) {
    super(message, cause);
  }

  /** A failure in a few words. */
  public static String describe(Throwable cause) {
    if (cause instanceof ExceptionInInitializerError && cause.getCause() != null) {
      return describe(cause.getCause());
    }
    // Vert.x wraps a plain message in a throwable without a stack trace.
    boolean plain =
        cause instanceof UserFacingException
            || cause.getClass().getName().startsWith("io.vertx.core.impl.NoStackTrace");
    return plain
        ? Objects.requireNonNullElse(cause.getMessage(), "no reason given")
        : cause.toString();
  }
}
