package dev.telestion.launcher.systemd;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Counts a unit's failed starts in a row, in its runtime folder. systemd before version 254 cannot
 * lengthen its pause between restarts, and a JVM every two seconds would keep a small board busy.
 */
final class FailedStarts {
  private static final long LONGEST_PAUSE_SECONDS = 60;

  /** Has one byte for each. Null outside a unit. */
  private final @Nullable File tally;

  FailedStarts(Map<String, String> environment) {
    String folder = environment.getOrDefault("RUNTIME_DIRECTORY", "").split(":", -1)[0];
    this.tally = folder.startsWith("/") ? new File(folder, "failed-starts") : null;
  }

  /**
   * Counts one more, and returns the pause that follows it. The first has none, so that 'systemctl
   * start' reports it at once.
   */
  Duration count() {
    if (tally == null) {
      return Duration.ZERO;
    }
    long earlier = tally.length();
    long seconds = earlier == 0 ? 0 : Math.min(1L << earlier, LONGEST_PAUSE_SECONDS);
    try {
      if (seconds < LONGEST_PAUSE_SECONDS) {
        Files.write(
            tally.toPath(), new byte[1], StandardOpenOption.CREATE, StandardOpenOption.APPEND);
      }
    } catch (IOException e) {
      // The pause then stays as it is.
    }
    return Duration.ofSeconds(seconds);
  }

  void forget() {
    if (tally != null) {
      boolean unused = tally.delete();
    }
  }
}
