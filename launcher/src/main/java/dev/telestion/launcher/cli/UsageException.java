package dev.telestion.launcher.cli;

import dev.telestion.config.UserFacingException;

/** The command line is wrong. */
final class UsageException extends UserFacingException {
  UsageException(String message) {
    super(message, null);
  }
}
