package dev.telestion.config;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.util.Objects;

/** The reason for a file error in words: the JDK often gives only the path. */
public final class IoFailures {
  private IoFailures() {}

  public static String reason(IOException error) {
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
    }
    return Objects.requireNonNullElse(error.getMessage(), error.getClass().getSimpleName());
  }
}
