package dev.telestion.launcher.http;

import java.util.Arrays;

/** Learns how long a stream usually pauses, so that only a longer pause counts as silence. */
final class Rhythm {
  /** Messages that are closer together than this are one beat. */
  private static final long BEAT_MILLIS = 500;

  private static final long SHORTEST_SILENCE_MILLIS = 5_000;
  private static final long WHILE_UNKNOWN_MILLIS = 30_000;
  private static final int PAUSES_KEPT = 16;

  private final long[] pauses = new long[PAUSES_KEPT];
  private long count;
  private long beat = -1;
  private long last = -1;
  private long patience = WHILE_UNKNOWN_MILLIS;

  void heard(long millis) {
    if (beat < 0) {
      beat = millis;
    } else if (millis - beat >= BEAT_MILLIS) {
      pauses[(int) (count++ % PAUSES_KEPT)] = millis - last;
      beat = millis;
      long[] sorted = pauses.clone();
      Arrays.sort(sorted);
      // One long pause is an outage, and a second makes it a habit.
      long usual = sorted[PAUSES_KEPT - (count < 3 ? 1 : 2)];
      patience = Math.max(SHORTEST_SILENCE_MILLIS, usual * 5 / 2);
    }
    last = millis;
  }

  /** Negative if nothing has been heard. */
  long last() {
    return last;
  }

  boolean isSilentAt(long millis) {
    return last >= 0 && millis - last > patience;
  }

  boolean isKnown() {
    return count > 0;
  }
}
