package dev.telestion.api.internal;

import java.util.concurrent.TimeUnit;

/** How far a consumer is behind, in bytes of memory. Thread-safe. */
final class Backlog {
  private static final long FULL = 1 << 20;
  private static final long READY = FULL / 2;
  private static final long LIMIT = 16 << 20;
  private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(5);

  private final Runnable onReady;
  private long weight;
  private volatile boolean full;
  private volatile long lastProgress;

  Backlog(Runnable onReady) {
    this.onReady = onReady;
  }

  /** A message costs its objects too, or empty ones would be unbounded. */
  static int weightOf(int bytes) {
    return bytes + 192;
  }

  /** Refuses past the limit; up to it, takes a message of any size. */
  synchronized boolean tryAdd(long more) {
    if (weight >= LIMIT) {
      return false;
    }
    weight += more;
    if (weight >= FULL && !full) {
      lastProgress = System.nanoTime();
      full = true;
    }
    return true;
  }

  void remove(long done) {
    boolean ready;
    synchronized (this) {
      weight -= done;
      lastProgress = System.nanoTime();
      ready = full && weight <= READY;
      if (ready) {
        full = false;
      }
    }
    if (ready) {
      onReady.run();
    }
  }

  boolean isFull() {
    return full;
  }

  boolean isStalled() {
    return full && System.nanoTime() - lastProgress > PATIENCE_NANOS;
  }
}
