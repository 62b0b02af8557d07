package dev.telestion.bus;

import java.time.Instant;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** What is counted for one event-bus address. Safe for use by any thread. */
public final class Traffic {
  public final String label;
  public final LongAdder messages = new LongAdder();
  public final LongAdder unheard = new LongAdder();
  public final LongAdder discarded = new LongAdder();
  public final LongAdder failedRequests = new LongAdder();
  public final LongAdder consumers = new LongAdder();
  volatile long lastMillis;

  // How many messages of outlets and programs have found nobody, and since when. Guarded by this.
  long unheardInARow;
  long unheardSince;
  long heardBefore;
  volatile boolean remarkedOn;

  public Traffic(String label) {
    this.label = label;
  }

  /** When the last message came. Null if none has. */
  public @Nullable Instant lastAt() {
    return lastMillis == 0 ? null : Instant.ofEpochMilli(lastMillis);
  }
}
