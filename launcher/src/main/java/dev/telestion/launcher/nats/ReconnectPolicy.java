package dev.telestion.launcher.nats;

import dev.telestion.common.HiddenField;
import io.nats.client.Connection;
import io.nats.client.ReconnectDelayHandler;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** Runs before each round of reconnecting: sets the pause, and keeps the client from giving up. */
final class ReconnectPolicy implements ReconnectDelayHandler {
  private static final long LONGEST_PAUSE_MILLIS = 1000;

  private volatile @Nullable Map<?, ?> rejectedLogins;

  /**
   * The client closes for good when a server rejects its login twice, and has no option against
   * that. But a broker that came back with the wrong users is repaired in time, and the station
   * must then rejoin it. So the client's list of rejections is emptied before each round.
   */
  void watch(Connection connection) {
    rejectedLogins = HiddenField.of(connection.getClass(), "serverAuthErrors").get(connection);
  }

  @Override
  public Duration getWaitTime(long rounds) {
    Map<?, ?> rejected = rejectedLogins;
    if (rejected != null) {
      rejected.clear();
    }
    long pause = Math.min(rounds * 100, LONGEST_PAUSE_MILLIS);
    return Duration.ofMillis(pause + ThreadLocalRandom.current().nextLong(1, 50));
  }
}
