package dev.telestion.bus;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * How far one consumer is behind, weighed in bytes of heap. It is full at 1 MiB, which asks the
 * sources to pause. It refuses messages once it holds 16 MiB of their bytes, or more than the
 * {@link MemoryBudget} allows it. A message's weight has two parts: its size, which is its bytes
 * and its own objects, and an extra for whatever else it keeps alive, such as a parsed body. Only
 * the size counts for the 16 MiB, so that limit is the same for every kind of body. Thread-safe.
 */
public final class Backlog {
  private static final long FULL = 1 << 20;
  private static final long LIMIT = 16 << 20;
  private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(5);

  private final MemoryBudget budget;
  private final Runnable onReady;
  private final @Nullable LongUnaryOperator shedder;
  private final AtomicLong weight = new AtomicLong();
  private final AtomicLong extra = new AtomicLong();
  private volatile boolean joined;
  private volatile boolean recorded;
  private volatile boolean full;
  private volatile long fullSince;

  /** A fixed backlog, which cannot drop what it has taken. */
  public Backlog(Runnable onReady) {
    this(MemoryBudget.OF_THIS_JVM, onReady, null);
  }

  /** The shedder drops at least the weight that it is given, and returns what it has freed. */
  Backlog(MemoryBudget budget, Runnable onReady, @Nullable LongUnaryOperator shedder) {
    this.budget = budget;
    this.onReady = onReady;
    this.shedder = shedder;
  }

  /** A message costs its objects too, or empty ones would be unbounded. */
  public static long sizeOf(int bytes) {
    return bytes + 192L;
  }

  /** Refuses past a limit; up to it, takes a message of any size. */
  public boolean tryAdd(long size, long extraWeight) {
    long held = weight.get();
    if (held - extra.get() >= LIMIT || (isFixed() && held >= budget.fixedShare())) {
      budget.offered(size + extraWeight);
      return false;
    }
    add(size, extraWeight);
    return true;
  }

  public void add(long size, long extraWeight) {
    if (!joined) {
      budget.join(this);
      joined = true;
    }
    if (extraWeight != 0) {
      extra.addAndGet(extraWeight);
    }
    if (weight.addAndGet(size + extraWeight) >= fullAt() && !full) {
      fullSince = System.nanoTime();
      full = true;
      // The consumer may have caught up in the meantime.
      remove(0, 0);
    }
    budget.offered(size + extraWeight);
  }

  public void remove(long size, long extraWeight) {
    if (extraWeight != 0) {
      extra.addAndGet(-extraWeight);
    }
    long held = weight.addAndGet(-size - extraWeight);
    if (full && held <= fullAt() / 2) {
      full = false;
      onReady.run();
    }
  }

  public boolean isFull() {
    return full;
  }

  public long weight() {
    return weight.get();
  }

  /** Whether it has held its sources back for long, be it stuck or working off a backlog. */
  boolean isLagging() {
    return full && System.nanoTime() - fullSince > PATIENCE_NANOS;
  }

  boolean isFixed() {
    return shedder == null;
  }

  /** Whether it waits for a recorder. */
  boolean isRecorded() {
    return recorded;
  }

  void setRecorded(boolean value) {
    recorded = value;
  }

  long shed(long atLeast) {
    return shedder == null ? 0 : shedder.applyAsLong(atLeast);
  }

  /** Sources must be asked to pause well before anything is refused. */
  private long fullAt() {
    return isFixed() ? Math.min(FULL, budget.fixedShare() / 2) : FULL;
  }
}
