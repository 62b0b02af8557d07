package dev.telestion.launcher.supervisor;

import dev.telestion.resolver.model.Supervision;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Whether and when a member that is down starts again. */
final class RestartPolicy {
  private static final long FIRST_DELAY_MILLIS = 100;
  private static final long LONGEST_DELAY_MILLIS = 30_000;

  private static final int MOST_STUCK_THREADS = 2;

  private RestartPolicy() {}

  /** Why it must stay down, if it must. */
  static @Nullable String obstacle(SupervisedMember supervised) {
    Supervision supervision = supervised.member().supervision();
    if (supervised.stuckThreads() >= MOST_STUCK_THREADS) {
      return "it has left two threads stuck, which only a restart of the launcher frees. With \"process\": true it could be killed";
    } else if (supervision.restart() == Supervision.Restart.NEVER) {
      return "its restart is \"never\"";
    }
    return supervised.recentRestarts() >= supervision.maxRestarts()
        ? "it has used up its maxRestarts of " + supervision.maxRestarts()
        : null;
  }

  static Duration delay(long steps) {
    return Duration.ofMillis(
        Math.min(LONGEST_DELAY_MILLIS, FIRST_DELAY_MILLIS << Math.min(steps, 20)));
  }
}
