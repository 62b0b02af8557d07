package dev.telestion.launcher.member.five;

import dev.telestion.bus.wire.ConsumerLanes;
import dev.telestion.common.Debugging;
import dev.telestion.common.ServiceFailure;
import dev.telestion.common.Threads;
import io.vertx.core.AbstractVerticle;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Vertx;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/**
 * Finds an event loop that is stuck. Vert.x deals its loops out in turn, so a deployment with as
 * many instances puts one on each, and each runs a timer.
 */
final class LoopPulses {
  private static final int BEAT_SECONDS = 2;
  private static final int STUCK_SECONDS = 20;

  private final Map<Thread, AtomicBoolean> beats = new ConcurrentHashMap<>();
  private volatile boolean stuck;

  /** Before the service is deployed, whose loop may be stuck from the start. */
  LoopPulses(Vertx vertx, int loops, ConsumerLanes lanes) {
    vertx.deployVerticle(Pulse::new, new DeploymentOptions().setInstances(loops));
    // A loop that is working off many messages is late for its timers, but not stuck.
    lanes.onDelivery(this::beat);
  }

  boolean isStuck() {
    return stuck;
  }

  /** While the service starts, its time-out decides. */
  void watch(Consumer<Throwable> onStuck) {
    Threads.start(
        "loop-watch",
        () -> {
          Thread thread = awaitStuckLoop();
          Throwable place = new IllegalStateException("stuck");
          place.setStackTrace(thread.getStackTrace());
          stuck = true;
          onStuck.accept(
              new ServiceFailure(
                  "its event loop has been stuck for "
                      + STUCK_SECONDS
                      + " s. Move blocking work off the loop",
                  place));
        });
  }

  // It counts its own rounds and reads no clock, so a suspended machine is not a stuck loop.
  private Thread awaitStuckLoop() {
    Map<Thread, Integer> silentSeconds = new HashMap<>();
    while (true) {
      LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(BEAT_SECONDS));
      for (Map.Entry<Thread, AtomicBoolean> loop : beats.entrySet()) {
        Thread thread = loop.getKey();
        if (loop.getValue().getAndSet(false) || Debugging.holds(thread)) {
          silentSeconds.remove(thread);
        } else if (silentSeconds.merge(thread, BEAT_SECONDS, Integer::sum) >= STUCK_SECONDS) {
          return thread;
        }
      }
    }
  }

  private void beat() {
    AtomicBoolean beat = beats.get(Thread.currentThread());
    if (beat != null) {
      beat.lazySet(true);
    }
  }

  private final class Pulse extends AbstractVerticle {
    @Override
    public void start() {
      beats.put(Thread.currentThread(), new AtomicBoolean(true));
      vertx.setPeriodic(TimeUnit.SECONDS.toMillis(BEAT_SECONDS), timer -> beat());
    }
  }
}
