package dev.telestion.launcher.supervisor;

import dev.telestion.launcher.log.Redactor;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/**
 * Something that an operator wants to know. The text may hold secrets until it is masked.
 *
 * @param service null for the station as a whole
 */
public record SupervisorEvent(
    Instant time, Level level, @Nullable String service, String text, @Nullable Throwable cause) {
  /** Only warnings and errors quote what a service has said. */
  public String masked(Redactor redactor) {
    return level == Level.INFO ? redactor.redactOwn(text) : redactor.redact(text);
  }
}
