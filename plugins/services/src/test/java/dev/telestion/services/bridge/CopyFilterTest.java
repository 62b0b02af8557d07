package dev.telestion.services.bridge;

import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.buffer.Buffer;
import java.util.List;
import org.junit.jupiter.api.Test;

class CopyFilterTest {
  private final CopyFilter filter = new CopyFilter(List.of("sat/+/cmd", "sat/one/+"));

  private boolean isCopy(String payload) {
    return filter.isCopy("sat/one/cmd", Buffer.buffer(payload));
  }

  @Test
  void repeatsPassOnceTheBrokerHasAnsweredWithoutACopy() {
    assertThat(isCopy("go")).isFalse();
    filter.asked();
    filter.answered();

    assertThat(List.of(isCopy("go"), isCopy("go"))).containsOnly(false);
  }

  @Test
  void aCopyIsAwaitedWhileTheBrokerIsStillSending() {
    isCopy("long");
    filter.asked();
    isCopy("fire");
    filter.answered();

    assertThat(List.of(isCopy("long"), isCopy("fire"))).containsOnly(true);
    assertThat(filter.awaitedTopic()).isEmpty();
  }
}
