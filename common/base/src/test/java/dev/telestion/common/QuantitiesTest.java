package dev.telestion.common;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.time.Duration;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class QuantitiesTest {
  @Test
  void unitsAreRead() {
    assertThat(Quantities.duration("500ms")).hasMillis(500);
    assertThat(Quantities.duration("1.5 s")).hasMillis(1_500);
    assertThat(Quantities.duration("5m")).hasMinutes(5);
    assertThat(Quantities.size("10MiB")).isEqualTo(10 << 20);
    assertThat(Quantities.size("2GB")).isEqualTo(2_000_000_000);
    assertThat(Quantities.size("512")).isEqualTo(512);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "30", "-1s", "1,5s", "soon", "9999999999999999999d"})
  void anAmbiguousOrAbsurdDurationIsRefused(String text) {
    assertThatIllegalArgumentException().isThrownBy(() -> Quantities.duration(text));
  }

  @Property(seed = "5", tries = 200)
  void aFormattedDurationIsReadBack(@ForAll @IntRange(min = 0) int millis) {
    for (Duration duration :
        new Duration[] {Duration.ofMillis(millis), Duration.ofSeconds(millis)}) {
      assertThat(Quantities.duration(Quantities.format(duration))).isEqualTo(duration);
    }
  }
}
