package dev.telestion.launcher.supervisor;

import java.util.Locale;

public enum State {
  WAITING,
  STARTING,
  RUNNING,
  BACKOFF,
  STOPPING,
  STOPPED,
  FAILED;

  /** Whether an instance exists. */
  boolean isActive() {
    return this == STARTING || this == RUNNING || this == STOPPING;
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
