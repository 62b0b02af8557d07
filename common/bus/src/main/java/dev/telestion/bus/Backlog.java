package dev.telestion.bus;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/** How far a consumer is behind, in bytes of memory. Thread-safe. */
public final class Backlog {
  private static final long FULL = 1 << 20;
  private static final long READY = FULL / 2;
  private static final long LIMIT = 16 << 20;
  private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(5);

  private final Runnable onReady;
  private final AtomicLong weight = new AtomicLong();
  private volatile boolean full;
  private volatile long fullSince;

  public Backlog(Runnable onReady) {
    this.onReady = onReady;
  }

  /** A message costs its objects too, or empty ones would be unbounded. */
  public static int weightOf(int bytes) {
    return bytes + 192;
  }

  /** Refuses past the limit; up to it, takes a message of any size. */
  public boolean tryAdd(long more) {
    if (weight.get() >= LIMIT) {
      return false;
    }
    add(more);
    return true;
  }

  public void add(long more) {
    if (weight.addAndGet(more) >= FULL && !full) {
      fullSince = System.nanoTime();
      full = true;
      // The consumer may have caught up in the meantime.
      remove(0);
    }
  }

  public void remove(long done) {
    if (weight.addAndGet(-done) <= READY && full) {
      full = false;
      onReady.run();
    }
  }

  public boolean isFull() {
    return full;
  }

  /** Whether it has held its sources back for long, be it stuck or working off a backlog. */
  boolean isLagging() {
    return full && System.nanoTime() - fullSince > PATIENCE_NANOS;
  }
}
