package dev.telestion.launcher.supervisor;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How a station treats new versions of its archives.
 *
 * @param trial how long a new version has to run without failing
 * @param retry whether the start gives a version that was passed over another try
 * @param every how often to ask the hosts, if at all
 * @param quietAddress the address that must be silent before an automatic update, if any
 */
public record UpdateSettings(
    Duration trial,
    boolean retry,
    boolean unattended,
    @Nullable Duration every,
    @Nullable String quietAddress,
    Duration quietFor) {
  public static final Duration DEFAULT_TRIAL = Duration.ofSeconds(60);
  public static final Duration DEFAULT_QUIET = Duration.ofMinutes(1);

  /** Whether running archives are replaced without an operator. */
  public boolean followsPublishers() {
    return unattended || every != null;
  }
}
