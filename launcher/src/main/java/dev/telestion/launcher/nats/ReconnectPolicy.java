package dev.telestion.launcher.nats;

import io.nats.client.Connection;
import io.nats.client.ReconnectDelayHandler;
import java.lang.reflect.Field;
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
    try {
      Field field = connection.getClass().getDeclaredField("serverAuthErrors");
      field.setAccessible(true);
      rejectedLogins = (Map<?, ?>) field.get(connection);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("This is not the NATS client that Telestion was built with", e);
    }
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
