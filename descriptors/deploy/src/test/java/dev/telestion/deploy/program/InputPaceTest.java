package dev.telestion.deploy.program;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class InputPaceTest {
  /** The most frames that are given at once, out of 10,000. */
  private static int mostAtOnce(int burst, long microsBetweenBursts, long nanosEach) {
    InputPace pace = new InputPace();
    int most = 0;
    for (int frame = 0; frame < 10_000; ) {
      int count = pace.frames();
      most = Math.max(most, count);
      for (int i = 0; i < count; i++) {
        pace.published((frame++ / burst) * microsBetweenBursts);
      }
      pace.read(count, count * nanosEach);
    }
    return most;
  }

  @Test
  void aThousandFramesASecondGoOneByOneEvenInBursts() {
    assertThat(mostAtOnce(1, 1_000, 5_000)).isEqualTo(1);
    assertThat(mostAtOnce(1_000, 1_000_000, 5_000)).isEqualTo(1);
  }

  @Test
  void aFloodGoesInBatchesOnlyToAQuickProgram() {
    assertThat(mostAtOnce(1, 10, 5_000)).isEqualTo(800);
    assertThat(mostAtOnce(1, 10, 1_000_000)).isEqualTo(1);
  }
}
