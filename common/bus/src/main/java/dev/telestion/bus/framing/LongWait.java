package dev.telestion.bus.framing;

import java.time.Duration;
import java.util.function.Consumer;

/**
 * A deframer's wait for a frame that is many times longer than any so far. If noise has hit the
 * length field, the good frames behind it are held up for as long as that lasts. Thread-safe.
 */
public final class LongWait {
  /** A long frame that is real has usually arrived by then. */
  public static final Duration PATIENCE = Duration.ofSeconds(3);

  private final long length;
  private final int longestSoFar;
  private volatile boolean over;

  LongWait(long length, int longestSoFar) {
    this.length = length;
    this.longestSoFar = longestSoFar;
  }

  void end() {
    over = true;
  }

  /** Tells the user, unless the wait is over. Call it once the {@link #PATIENCE} has passed. */
  public void warnUnlessOver(Consumer<String> warn) {
    if (!over) {
      warn.accept(
          "Waiting for a frame of "
              + length
              + " bytes"
              + (longestSoFar == 0 ? "" : ", although the longest so far had " + longestSoFar)
              + ". If its length field is damaged, the frames behind it are held up or lost. Set maxFrameSize to the size of your longest frame, and such a length is skipped at once.");
    }
  }
}
