package dev.telestion.bus.wire;

import java.util.concurrent.TimeUnit;

/**
 * How many messages may be on their way to a consumer in another process. They are lost if the
 * process dies or has to be killed, and a stop waits for them, so the window is only as wide as the
 * consumer needs. It starts at one message. It widens while messages wait and are confirmed
 * quickly, and it narrows when a confirmation is slow, or after a pause.
 */
final class SendWindow {
  private static final long QUICK_NANOS = TimeUnit.MILLISECONDS.toNanos(50);
  private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
  private static final int WIDEST = 8192;

  private int width = 1;
  private long lastConfirmed;

  /** The width for messages that are sent at this time. */
  int widthAt(long nanos, boolean nothingUnderWay) {
    if (nothingUnderWay && nanos - lastConfirmed > PAUSE_NANOS) {
      width = 1;
    }
    return width;
  }

  void confirmed(int count, long sentAt, long nanos, boolean moreWait) {
    lastConfirmed = nanos;
    if (nanos - sentAt > QUICK_NANOS) {
      width = Math.max(1, width / 2);
    } else if (moreWait) {
      width = Math.min(WIDEST, width + count);
    }
  }
}
