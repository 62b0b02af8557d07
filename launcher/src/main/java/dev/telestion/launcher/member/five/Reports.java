package dev.telestion.launcher.member.five;

import dev.telestion.bus.DropCounter;
import dev.telestion.bus.wire.Wire;
import dev.telestion.bus.wire.WireMessage;
import dev.telestion.common.Failures;
import dev.telestion.common.Threads;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells the launcher what becomes of the verticle. Thread-safe. */
final class Reports implements DropCounter {
  private static final Logger LOG = LoggerFactory.getLogger(Reports.class);

  private final Wire wire;
  private final Map<String, Long> drops = new LinkedHashMap<>();
  private volatile boolean stopping;
  private volatile boolean stopped;

  Reports(Wire wire) {
    this.wire = wire;
  }

  void started() {
    wire.send(new WireMessage.Started());
  }

  void finished() {
    if (!stopping) {
      wire.send(new WireMessage.Finished());
    }
  }

  void failed(Throwable cause) {
    if (!stopping) {
      // The launcher gets only the text, so the frames are logged here.
      LOG.error("{}", Failures.describe(cause), cause);
      wire.send(new WireMessage.Failed(Failures.describe(cause)));
    }
  }

  void error(Throwable failure) {
    wire.send(new WireMessage.CountError(Failures.describe(failure)));
    LOG.error("Uncaught {}", Failures.describe(failure), failure);
  }

  /** They are reported as sums, since the wire may be what is full. */
  @Override
  public synchronized void dropped(long count, String reason) {
    if (drops.isEmpty()) {
      CompletableFuture.delayedExecutor(1, TimeUnit.SECONDS, Threads.perTask("drops"))
          .execute(this::reportDrops);
    }
    drops.merge(
        drops.size() < 32 || drops.containsKey(reason) ? reason : "further reasons",
        count,
        Long::sum);
  }

  void stopBegins() {
    stopping = true;
  }

  /** Closes the wire, which blocks. */
  void stopped(@Nullable Throwable failure) {
    stopped = true;
    reportDrops();
    if (failure != null) {
      LOG.error("Its stop failed", failure);
    }
    wire.send(new WireMessage.Stopped(failure == null ? null : Failures.describe(failure)));
    try {
      wire.close();
    } catch (IOException e) {
      LOG.debug("The launcher has gone", e);
    }
  }

  boolean hasStopped() {
    return stopped;
  }

  private synchronized void reportDrops() {
    drops.forEach(
        (reason, count) -> {
          wire.send(new WireMessage.CountDrops(count, /* isNoise= */ false));
          LOG.warn("Dropped {} {}: {}", count, count == 1 ? "message" : "messages", reason);
        });
    drops.clear();
  }
}
