package dev.telestion.launcher.supervisor;

import dev.telestion.common.Quantities;
import dev.telestion.resolver.model.Expectation;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Follows the addresses of one member's {@code expect}. */
final class ExpectationWatch {
  private static final int LEAST_INPUTS = 10;

  /** Input that comes after such a pause belongs to another pass, and is judged by itself. */
  private static final Duration SHORTEST_PAUSE = Duration.ofMinutes(10);

  final Expectation expected;
  private final ToLongFunction<String> messagesTo;
  private long outputs;
  private long inputs;
  private Duration silentSince;

  // The input that has had no output yet.
  private long unanswered;
  private Duration firstInput = Duration.ZERO;
  private Duration lastInput = Duration.ZERO;
  private boolean overdue;

  ExpectationWatch(Expectation expected, ToLongFunction<String> messagesTo, Duration now) {
    this.expected = expected;
    this.messagesTo = messagesTo;
    this.silentSince = now;
    var unused = look(now, /* running= */ false);
  }

  /** Returns how the member has failed, if it has. */
  @Nullable String look(Duration now, boolean running) {
    long out = messagesTo.applyAsLong(expected.address());
    long in = expected.whileAddress() == null ? 0 : messagesTo.applyAsLong(expected.whileAddress());
    boolean answered = out != outputs;
    silentSince = answered ? now : silentSince;
    // The member gets until the next look to answer the input that has made it overdue.
    boolean failed = overdue && running && !answered;
    if (answered || !running) {
      unanswered = 0;
    } else if (in != inputs) {
      Duration pause = Collections.max(List.of(SHORTEST_PAUSE, expected.within().multipliedBy(2)));
      if (unanswered == 0 || now.minus(lastInput).compareTo(pause) > 0) {
        unanswered = 0;
        firstInput = now;
      }
      unanswered += in - inputs;
      lastInput = now;
    }
    overdue =
        unanswered >= LEAST_INPUTS && lastInput.minus(firstInput).compareTo(expected.within()) >= 0;
    outputs = out;
    inputs = in;
    return failed
        ? "%d messages have come to %s over %s or more, and none to %s (expect)"
            .formatted(
                unanswered,
                expected.whileAddress(),
                Quantities.format(expected.within()),
                expected.address())
        : null;
  }

  boolean isOverdue() {
    return overdue;
  }

  /** How long the address may stay silent from now on; null if silence is no problem. */
  @Nullable Duration untilSilent(Duration now) {
    return expected.whileAddress() == null ? expected.within().minus(now.minus(silentSince)) : null;
  }
}
