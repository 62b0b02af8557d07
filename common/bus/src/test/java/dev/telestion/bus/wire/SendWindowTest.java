package dev.telestion.bus.wire;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SendWindowTest {
  private static final long MILLI = 1_000_000;
  private final SendWindow window = new SendWindow();
  private long now = 1000 * MILLI;

  /** Sends a whole window, which the consumer confirms after so long for each message. */
  private int round(long nanosEach) {
    int width = window.widthAt(now, true);
    long sent = now;
    now += width * nanosEach;
    window.confirmed(width, sent, now, true);
    return width;
  }

  @Test
  void aQuickConsumerGetsThousandsAtOnceUntilThereIsAPause() {
    IntStream.range(0, 12).forEach(i -> round(1000));
    assertThat(round(1000)).isGreaterThan(2000);

    now += 1000 * MILLI;

    assertThat(round(1000)).isOne();
  }

  @Test
  void aSlowConsumerGetsOnlyWhatItHandlesInAMoment() {
    assertThat(IntStream.range(0, 50).map(i -> round(10 * MILLI)).max().orElseThrow())
        .isBetween(2, 10);
    assertThat(IntStream.range(0, 50).map(i -> round(200 * MILLI)).skip(5).max().orElseThrow())
        .isOne();
  }
}
