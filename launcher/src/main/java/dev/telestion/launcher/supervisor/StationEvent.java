package dev.telestion.launcher.supervisor;

import dev.telestion.resolver.plan.Member;
import java.time.Instant;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A step in the story of a station, for its bus and its history.
 *
 * @param service null for the station as a whole
 * @param text stands by itself. It may hold secrets until it is masked.
 * @param started the member that a start is of, for its version
 * @param withheldFrom the members that must not get it, since it could feed on itself there
 */
public record StationEvent(
    Instant time,
    Kind kind,
    @Nullable String service,
    String text,
    boolean isAlert,
    @Nullable Member started,
    Set<String> withheldFrom) {
  public enum Kind {
    STARTED,
    STOPPED,
    FAILED,
    PROBLEM,
    RECOVERED,
    RELOADED,
    FALLBACK,
    COMMAND,
    INTERRUPTED;

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** About the station as a whole. */
  public static StationEvent of(Instant time, Kind kind, String text) {
    return new StationEvent(
        time, kind, null, text, kind == Kind.FALLBACK || kind == Kind.INTERRUPTED, null, Set.of());
  }

  /** The operator has given this command, for one service or for all. */
  public static StationEvent command(String words, @Nullable String service) {
    return new StationEvent(
        Instant.now(),
        Kind.COMMAND,
        service,
        "The operator's command: " + words,
        /* isAlert= */ false,
        null,
        Set.of());
  }
}
