package dev.telestion.launcher.nats;

import dev.telestion.config.UserFacingException;

/** NATS could not be joined. It has no cause, because the client's messages quote logins. */
public final class NatsException extends UserFacingException {
  NatsException(String message) {
    super(message, null);
  }
}
