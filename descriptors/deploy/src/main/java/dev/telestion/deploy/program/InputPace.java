package dev.telestion.deploy.program;

import java.util.concurrent.TimeUnit;

/**
 * How many frames a program is given at once. That is one, so that a crash costs only one, unless
 * frames are published far faster than 1,000 a second and the program is quick enough for single
 * frames to slow it down. Then it is as many as the program handles in a few milliseconds.
 */
final class InputPace {
  /** A little above the promised 1,000 a second. */
  private static final long MICROS_PER_FRAME = 800;

  /** Frames of a slow stream often arrive in bursts, and so many of them are no flood yet. */
  private static final long LONGEST_BURST = 2_000;

  private static final long SLOW_FRAME_NANOS = TimeUnit.MICROSECONDS.toNanos(500);
  private static final long HANDOVER_NANOS = TimeUnit.MILLISECONDS.toNanos(4);

  /** How far the stream is ahead of one that has the promised rate, in microseconds. */
  private long lead;

  private long lastPublished;
  private int frames = 1;

  /** Notes the time at which the next frame was published. */
  void published(long micros) {
    long gap = Math.max(0, micros - lastPublished);
    lastPublished = micros;
    lead =
        Math.min(Math.max(0, lead - gap) + MICROS_PER_FRAME, 2 * LONGEST_BURST * MICROS_PER_FRAME);
  }

  /** Notes how long it took until the program had read so many frames. */
  void read(int count, long nanos) {
    long each = Math.max(1, nanos / count);
    boolean flood = lead > LONGEST_BURST * MICROS_PER_FRAME;
    frames =
        flood && each < SLOW_FRAME_NANOS ? (int) Math.min(2L * count, HANDOVER_NANOS / each) : 1;
  }

  int frames() {
    return frames;
  }
}
