package dev.telestion.archives.transport;

import dev.telestion.archives.transport.TransferException.Kind;
import java.io.InterruptedIOException;
import java.time.Duration;

/** How long one download waits for a silent host, and whether and when it tries again. */
final class RetryPolicy {
  private static final Duration BRIEF_SILENCE = Duration.ofSeconds(5);
  // Below the default time without progress, so that a stalled connection gets a second try.
  private static final Duration SILENCE = Duration.ofSeconds(7);
  private static final Duration SHORTEST_SILENCE = Duration.ofSeconds(2);
  private static final Duration LONGEST_SILENCE = Duration.ofSeconds(60);
  private static final Duration FIRST_PAUSE = Duration.ofMillis(100);
  private static final Duration LONGEST_PAUSE = Duration.ofSeconds(5);

  private static final int FREE_DROPS = 3;

  private final Duration allowance;
  private final Patience patience;
  private long lastProgress = System.nanoTime();
  private long furthest;
  private boolean underWay;
  private int failures;
  private int silences;
  private int drops;

  RetryPolicy(Duration allowance, Patience patience) {
    this.allowance = allowance;
    this.patience = patience;
  }

  void begin() {
    lastProgress = System.nanoTime();
  }

  /** Only bytes past the furthest so far are progress, since a host may always cut at one place. */
  void reached(long bytes) {
    if (bytes > furthest) {
      furthest = bytes;
      lastProgress = System.nanoTime();
      underWay = true;
      failures = 0;
      silences = 0;
    }
  }

  Duration longestSilence() {
    if (patience == Patience.BRIEF) {
      return BRIEF_SILENCE;
    }
    Duration longer =
        min(min(SILENCE.multipliedBy(1L << Math.min(silences, 4)), LONGEST_SILENCE), remaining());
    return max(failures == 0 ? SILENCE : SHORTEST_SILENCE, longer);
  }

  /** Waits until it is time for the next try, or throws the failure if there is to be none. */
  void pauseAfter(TransferException failure) throws TransferException, InterruptedIOException {
    // A host may close an idle connection just as it is used again (RFC 9112, 9.3.1).
    if (failure.kind() == Kind.DROPPED && ++drops <= FREE_DROPS) {
      return;
    }
    Duration remaining = remaining();
    if (!isWorthAnotherTry(failure.kind()) || failure.retryAfter().compareTo(remaining) >= 0) {
      throw failure;
    }
    Duration backOff = min(FIRST_PAUSE.multipliedBy(1L << Math.min(failures, 8)), LONGEST_PAUSE);
    failures++;
    silences += failure.kind() == Kind.SILENT ? 1 : 0;
    try {
      Thread.sleep(max(failure.retryAfter(), min(backOff, remaining)).toMillis() + 1);
    } catch (InterruptedException e) {
      throw interrupted();
    }
  }

  // Even with brief patience, a download that has begun is finished, and a host that has answered
  // once gets a second try.
  private boolean isWorthAnotherTry(Kind kind) {
    return kind.isTemporary()
        && (patience == Patience.FULL
            || (underWay && kind != Kind.SILENT)
            || (kind == Kind.CUT && failures == 0));
  }

  private Duration remaining() {
    return allowance.minusNanos(System.nanoTime() - lastProgress);
  }

  static InterruptedIOException interrupted() {
    Thread.currentThread().interrupt();
    return new InterruptedIOException("interrupted");
  }

  private static Duration min(Duration a, Duration b) {
    return a.compareTo(b) < 0 ? a : b;
  }

  private static Duration max(Duration a, Duration b) {
    return a.compareTo(b) > 0 ? a : b;
  }
}
