package dev.telestion.launcher.supervisor;

import java.time.Instant;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** What is counted for one member across its restarts. Safe for use by any thread. */
public final class MemberCounters {
  private final AtomicLong errors = new AtomicLong();
  private final AtomicLong drops = new AtomicLong();
  private final AtomicLong restarts = new AtomicLong();
  private final AtomicLong noise = new AtomicLong();
  private final Runnable onChange;
  private volatile @Nullable String lastError;
  private volatile @Nullable Instant lastErrorAt;

  private volatile @Nullable String outage;

  MemberCounters(Runnable onChange) {
    this.onChange = onChange;
  }

  public void showOutage(@Nullable String description) {
    outage = description;
    onChange.run();
  }

  /** Why the member, though it runs, cannot do its work. */
  public @Nullable String outage() {
    return outage;
  }

  public void countError(String description) {
    errors.incrementAndGet();
    noteFailure(description);
  }

  public void countDrops(long count, boolean isNoise) {
    (isNoise ? noise : drops).addAndGet(count);
    onChange.run();
  }

  void countRestart() {
    restarts.incrementAndGet();
  }

  void noteFailure(String description) {
    lastErrorAt = Instant.now();
    lastError = description;
  }

  public long errors() {
    return errors.get();
  }

  public long drops() {
    return drops.get() + noise.get();
  }

  /** The drops that are no noise. */
  long losses() {
    return drops.get();
  }

  public @Nullable Instant lastErrorAt() {
    return lastErrorAt;
  }

  public long restarts() {
    return restarts.get();
  }

  public @Nullable String lastError() {
    return lastError;
  }
}
