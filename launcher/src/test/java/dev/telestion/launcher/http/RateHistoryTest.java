package dev.telestion.launcher.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.InstanceOfAssertFactories.LIST;

import dev.telestion.bus.Traffic;
import java.util.List;
import org.junit.jupiter.api.Test;

class RateHistoryTest {
  private static final long SECOND = 1_000_000_000;

  private final Traffic traffic = new Traffic("tm");
  private final RateHistory history = new RateHistory(0);

  @Test
  void aLateSampleIsNoSpike() {
    traffic.messages.add(10);
    history.sample(List.of(traffic), SECOND);
    traffic.messages.add(40);
    history.sample(List.of(traffic), 5 * SECOND);
    assertThat(history.toJson().get(0))
        .containsEntry("total", 50L)
        .containsEntry("rates", List.of(10.0, 10.0));
  }

  @Test
  void onlyTheLatestSamplesAreKept() {
    for (int second = 1; second <= 500; second++) {
      traffic.messages.add(second);
      history.sample(List.of(traffic), second * SECOND);
    }
    assertThat(history.toJson().get(0).get("rates"))
        .asInstanceOf(LIST)
        .hasSize(RateHistory.SAMPLES)
        .endsWith(500.0);
  }

  @Test
  void secondsWithoutASampleCountAsSilent() {
    traffic.messages.add(10);
    history.sample(List.of(traffic), SECOND);
    traffic.messages.add(7);
    assertThat(history.restUntil(List.of(traffic), 3 * SECOND + SECOND / 4)).hasMillis(750);
    history.sample(List.of(traffic), 4 * SECOND);
    assertThat(history.toJson().get(0)).containsEntry("rates", List.of(10.0, 0.0, 0.0, 7.0));
  }
}
