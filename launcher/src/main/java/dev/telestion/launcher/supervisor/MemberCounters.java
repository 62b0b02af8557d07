package dev.telestion.launcher.supervisor;

import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** What is counted for one member across its restarts. Safe for use by any thread. */
public final class MemberCounters {
  private final AtomicLong errors = new AtomicLong();
  private final AtomicLong drops = new AtomicLong();
  private final AtomicLong restarts = new AtomicLong();
  private volatile @Nullable String lastError;

  private volatile @Nullable String outage;

  public void showOutage(@Nullable String description) {
    outage = description;
  }

  /** Why the member, though it runs, cannot do its work. */
  public @Nullable String outage() {
    return outage;
  }

  public void countError(String description) {
    errors.incrementAndGet();
    lastError = description;
  }

  public void countDrops(long count) {
    drops.addAndGet(count);
  }

  void countRestart() {
    restarts.incrementAndGet();
  }

  void noteFailure(String description) {
    lastError = description;
  }

  public long errors() {
    return errors.get();
  }

  public long drops() {
    return drops.get();
  }

  public long restarts() {
    return restarts.get();
  }

  public @Nullable String lastError() {
    return lastError;
  }
}
