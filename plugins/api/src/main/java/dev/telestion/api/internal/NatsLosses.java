package dev.telestion.api.internal;

import dev.telestion.common.Threads;
import io.nats.client.Connection;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Counts what NATS loses of one verticle's messages. The server refuses a message only after the
 * fact, and confirms none; but once it has answered a ping, it has read all before that.
 */
final class NatsLosses implements NatsTroubles.Listener {
  private static final int MOST_SUBJECTS = 4096;
  private static final Duration PING_PATIENCE = Duration.ofSeconds(2);
  private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  final Set<String> subscribed = ConcurrentHashMap.newKeySet();
  private final VerticleScope scope;
  private final Connection connection;
  private final Set<String> published = ConcurrentHashMap.newKeySet();
  private final Executor confirmer =
      new ThreadPoolExecutor(
          0, 1, 10, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), Threads.factory("nats-confirm"));
  private volatile boolean connected = true;

  // Guarded by this.
  private long unconfirmed;
  private long reconnects;
  private boolean confirming;

  NatsLosses(VerticleScope scope, Connection connection) {
    this.scope = scope;
    this.connection = connection;
    if (connection.getOptions().getErrorListener() instanceof NatsTroubles troubles) {
      troubles.add(this);
      scope.atClose(
          () -> {
            troubles.remove(this);
            return Future.succeededFuture();
          });
    }
  }

  void publishesTo(String subject) {
    if (!published.contains(subject)) {
      if (published.size() >= MOST_SUBJECTS) {
        published.clear();
      }
      published.add(subject);
    }
  }

  /** Tells one connection to the server from the next. */
  long epoch() {
    return connection.getStatistics().getReconnects();
  }

  /** The client was given that many messages, the first of them in that epoch. */
  synchronized void handedOver(long count, long epoch) {
    reconnects = unconfirmed == 0 ? epoch : Math.min(reconnects, epoch);
    unconfirmed += count;
    if (!confirming) {
      confirming = true;
      confirmer.execute(this::confirmAll);
    }
  }

  private void confirmAll() {
    do {
      confirm();
      LockSupport.parkNanos(PAUSE_NANOS);
    } while (goesOn());
  }

  private synchronized boolean goesOn() {
    confirming = unconfirmed > 0;
    return confirming;
  }

  /** Blocks for one round trip, and counts what a broken connection has left in doubt. */
  void confirm() {
    long asked;
    synchronized (this) {
      asked = unconfirmed;
    }
    boolean answered = false;
    try {
      if (asked > 0 && connection.getStatus() == Connection.Status.CONNECTED) {
        connection.flush(PING_PATIENCE);
        answered = true;
      }
    } catch (TimeoutException | InterruptedException | IllegalStateException slowOrGone) {
      // The next round tells which.
    }
    synchronized (this) {
      if (epoch() != reconnects || connection.getStatus() != Connection.Status.CONNECTED) {
        scope.dropped(unconfirmed, "the NATS connection broke, and they may not have arrived");
        unconfirmed = 0;
      } else if (answered) {
        unconfirmed = Math.max(0, unconfirmed - asked);
      }
    }
  }

  @Override
  public boolean publishForbidden(String subject) {
    boolean ours = published.contains(subject);
    scope.dropped(ours ? 1 : 0, "NATS forbids this login to publish to " + subject);
    return ours;
  }

  @Override
  public boolean subscriptionForbidden(String subject) {
    if (!subscribed.contains(subject)) {
      return false;
    }
    String problem = "NATS forbids this login to subscribe to " + subject;
    scope.error(problem);
    scope.natsOutage(problem);
    return true;
  }

  @Override
  public void outage(@Nullable String description) {
    if (connected != (description == null)) {
      connected = description == null;
      scope.natsOutage(description);
      if (description != null && !subscribed.isEmpty()) {
        scope.error(description + ". What is published to its subscriptions meanwhile is lost");
      }
    }
  }
}
