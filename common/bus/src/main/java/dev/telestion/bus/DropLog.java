package dev.telestion.bus;

import dev.telestion.bus.vertx.VerticleContext;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;

/** Logs drops as sums, so that a flood of them does not become a flood of lines. Thread-safe. */
public final class DropLog {
  private static final int MOST_REASONS = 32;

  private final VerticleContext context;
  private final Consumer<String> warn;
  private final Map<String, Long> unlogged = new LinkedHashMap<>();
  private boolean scheduled;

  public DropLog(VerticleContext context, Consumer<String> warn) {
    this.context = context;
    this.warn = warn;
  }

  /** A counter that logs here. */
  public DropCounter counting(DropTally tally) {
    return new DropCounter() {
      @Override
      public void dropped(long count, String reason) {
        count(count, reason, /* isNoise= */ false);
      }

      @Override
      public void skipped(long count, String reason) {
        count(count, reason, /* isNoise= */ true);
      }

      private void count(long count, String reason, boolean isNoise) {
        if (count > 0) {
          tally.countDrops(count, isNoise);
          add(count, reason);
        }
      }
    };
  }

  private synchronized void add(long count, String reason) {
    boolean fits = unlogged.size() < MOST_REASONS || unlogged.containsKey(reason);
    unlogged.merge(fits ? reason : "further reasons", count, Long::sum);
    if (!scheduled) {
      scheduled = true;
      context.run(this::flushAndPause);
    }
  }

  public void flush() {
    Map<String, Long> sums;
    synchronized (this) {
      sums = new LinkedHashMap<>(unlogged);
      unlogged.clear();
    }
    sums.forEach(
        (reason, count) ->
            warn.accept("Dropped " + count + (count == 1 ? " message: " : " messages: ") + reason));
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
