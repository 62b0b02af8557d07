package dev.telestion.archives.transport;

import dev.telestion.common.http.Origin;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The hosts that have asked to be left alone (RFC 9110, 10.2.3). It holds for the whole process,
 * since each look for updates makes its clients anew. An operator's command does not wait for it.
 */
final class RetryAfter {
  private static final Duration LONGEST = Duration.ofDays(1);
  private static final Map<Origin, Long> UNTIL = new ConcurrentHashMap<>();

  private RetryAfter() {}

  static void note(Origin host, Duration pause) {
    if (!pause.isZero()) {
      UNTIL.put(host, System.nanoTime() + Collections.min(List.of(pause, LONGEST)).toNanos());
    }
  }

  /** Fails as the host's own answer would. */
  static void requireOver(Origin host) throws TransferException {
    Duration left =
        Duration.ofNanos(UNTIL.getOrDefault(host, System.nanoTime()) - System.nanoTime());
    if (left.toMillis() > 0) {
      throw new TransferException(
          TransferException.Kind.BUSY,
          host
              + " has asked to wait (Retry-After), and "
              + (left.toSeconds() + 1)
              + " s of that are left",
          "'telestion reload' asks at once.",
          left);
    }
  }
}
