package dev.telestion.services.support;

import java.net.UnknownHostException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.Objects;
import java.util.concurrent.TimeoutException;

/** A failure whose message says all that an operator needs, so it has no stack trace. */
public final class ServiceProblem extends RuntimeException {
  public ServiceProblem(String message) {
    super(message, null, false, false);
  }

  @Override
  @SuppressWarnings("OverrideThrowableToString") // Operators need no class name.
  public String toString() {
    return String.valueOf(getMessage());
  }

  /** What went wrong, in a few words. */
  public static String describe(Throwable cause) {
    if (cause instanceof NoSuchFileException) {
      return "no such file or folder";
    } else if (cause instanceof AccessDeniedException) {
      return "permission denied";
    } else if (cause instanceof FileAlreadyExistsException) {
      return "a file is in the way";
    } else if (cause instanceof FileSystemException file && file.getReason() != null) {
      return file.getReason();
    } else if (cause instanceof UnknownHostException) {
      return "unknown host";
    } else if (cause instanceof TimeoutException) {
      return "no answer in time"; // Vert.x's own message quotes the URL's query.
    }
    return Objects.requireNonNullElse(cause.getMessage(), cause.getClass().getSimpleName());
  }
}
