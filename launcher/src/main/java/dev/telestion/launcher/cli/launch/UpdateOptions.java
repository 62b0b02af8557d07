package dev.telestion.launcher.cli.launch;

import dev.telestion.common.UsageException;
import dev.telestion.launcher.cli.common.HelpHeading;
import dev.telestion.launcher.supervisor.UpdateSettings;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options about new versions of archives. */
@HelpHeading("Updates")
final class UpdateOptions {
  @Option(
      names = "--unattended",
      description =
          "Start from the cache without waiting for a host or NATS, and update in the background.")
  boolean unattended;

  @Option(
      names = "--trial",
      paramLabel = "DURATION",
      description = "How long a new version must run before it counts as proven. Default: 60s.")
  Duration trial = UpdateSettings.DEFAULT_TRIAL;

  @Option(names = "--retry", description = "Give a version that is passed over another try.")
  boolean retry;

  @Option(
      names = "--update-every",
      paramLabel = "DURATION",
      description = "Ask the hosts this often, and reload when an archive has changed.")
  @Nullable Duration updateEvery;

  @Option(
      names = "--update-when-quiet",
      paramLabel = "ADDRESS",
      description = "Apply an automatic update only while this address is silent.")
  @Nullable String updateWhenQuiet;

  @Option(
      names = "--quiet-for",
      paramLabel = "DURATION",
      description = "How long it must have been silent. Default: 1m.")
  Duration quietFor = UpdateSettings.DEFAULT_QUIET;

  UpdateSettings settings() {
    if (updateEvery != null && updateEvery.isZero()) {
      throw new UsageException("--update-every must be longer than 0.");
    }
    return new UpdateSettings(trial, retry, unattended, updateEvery, updateWhenQuiet, quietFor);
  }
}
