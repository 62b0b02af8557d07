package dev.telestion.common;

import static java.util.Objects.requireNonNullElse;

import java.net.UnknownHostException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.util.concurrent.TimeoutException;

/** Puts exceptions into words for an operator. */
public final class Failures {
  public static final String OUT_OF_FILES =
      "The launcher is out of file descriptors, so a service may be leaking sockets or files. Give it \"process\": true, and the leak costs only that service.";

  private Failures() {}

  /** Why a file or network operation failed. The JDK's own message is often only a path. */
  public static String reason(Throwable error) {
    if (error instanceof NoSuchFileException) {
      return "no such file";
    } else if (error instanceof AccessDeniedException) {
      return "permission denied";
    } else if (error instanceof FileAlreadyExistsException) {
      return "a file of that name is in the way";
    } else if (error instanceof NotDirectoryException) {
      return "not a folder";
    } else if (error instanceof FileSystemException named && named.getReason() != null) {
      return named.getReason();
    } else if (error instanceof UnknownHostException) {
      return "unknown host";
    } else if (error instanceof TimeoutException) {
      return "no answer in time"; // Vert.x's own message quotes the URL's query.
    }
    return requireNonNullElse(error.getMessage(), error.getClass().getSimpleName());
  }

  public static boolean isOutOfFiles(Throwable error) {
    return String.valueOf(error.getMessage()).contains("Too many open files");
  }

  public static boolean isDiskFull(Throwable error) {
    return String.valueOf(error.getMessage()).matches("(?s).*(No space left|quota exceeded).*");
  }

  /** Whether a service's code does not fit a library that it shares with the launcher. */
  public static boolean isVersionClash(Throwable error) {
    StackTraceElement[] frames = error.getStackTrace();
    String evidence =
        error.getMessage()
            + " "
            + (error instanceof NoSuchFieldError && frames.length > 0
                ? frames[0].getClassName()
                : "");
    if (error instanceof IncompatibleClassChangeError || error instanceof VerifyError) {
      return evidence.matches("(?s).*(io.vertx|io.netty|com.fasterxml.jackson).*");
    }
    return error instanceof NoClassDefFoundError && evidence.matches("(?s).*io/vertx/core/.*");
  }

  /**
   * The advice for a failed file operation, unless its cause lies in the process and not the disk.
   */
  public static String remedy(Throwable error, String forTheDisk) {
    return isOutOfFiles(error) ? OUT_OF_FILES : forTheDisk;
  }

  /** Any failure of a service: its message, and its class where that says something. */
  public static String describe(Throwable cause) {
    if (cause instanceof ExceptionInInitializerError && cause.getCause() != null) {
      return describe(cause.getCause());
    }
    if (isVersionClash(cause)) {
      return cause
          + ". It seems to be built for other libraries than it runs on. Unless it brings Vert.x 5, those are the launcher's Vert.x 4.5, Netty 4.1 and Jackson 2. Rebuild it with clients of those versions, or run it as a program with exec:java";
    }
    // Vert.x wraps a plain message in a throwable without a stack trace.
    return cause.getClass().getName().startsWith("io.vertx.core.impl.NoStackTrace")
        ? requireNonNullElse(cause.getMessage(), "no reason given")
        : cause.toString();
  }
}
