package dev.telestion.api.internal;

import dev.telestion.api.internal.vertx.VerticleContext;
import java.util.LinkedHashMap;
import java.util.Map;
import org.slf4j.Logger;

/** Logs drops as sums, so that a flood of them does not become a flood of lines. Thread-safe. */
final class DropLog {
  private static final int MOST_REASONS = 32;

  private final VerticleContext context;
  private final Logger logger;
  private final Map<String, Long> unlogged = new LinkedHashMap<>();
  private boolean scheduled;

  DropLog(VerticleContext context, Logger logger) {
    this.context = context;
    this.logger = logger;
  }

  synchronized void add(long count, String reason) {
    boolean fits = unlogged.size() < MOST_REASONS || unlogged.containsKey(reason);
    unlogged.merge(fits ? reason : "further reasons", count, Long::sum);
    if (!scheduled) {
      scheduled = true;
      context.get().runOnContext(v -> flushAndPause());
    }
  }

  void flush() {
    Map<String, Long> sums;
    synchronized (this) {
      sums = new LinkedHashMap<>(unlogged);
      unlogged.clear();
    }
    sums.forEach(
        (reason, count) ->
            logger.warn("Dropped {} {}: {}", count, count == 1 ? "message" : "messages", reason));
  }

  private void flushAndPause() {
    synchronized (this) {
      scheduled = !unlogged.isEmpty();
      if (!scheduled) {
        return;
      }
    }
    flush();
    context.setTimer(1000, timer -> flushAndPause());
  }
}
