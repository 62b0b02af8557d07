package dev.telestion.config;

import org.jspecify.annotations.Nullable;

/** Configuration, a descriptor or another file that the user wrote is bad or missing. */
public class ConfigException extends UserFacingException {
  public ConfigException(String message) {
    super(message, null);
  }

  public ConfigException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
