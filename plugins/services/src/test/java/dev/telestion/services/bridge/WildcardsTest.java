package dev.telestion.services.bridge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WildcardsTest {
  @ParameterizedTest
  @CsvSource({
    "NATS,a.*,a.b,true",
    "NATS,a.*,a.b.c,false",
    "NATS,a.>,a.b.c,true",
    "NATS,a.>,a,false",
    "NATS,a*,ab,false",
    "MQTT,a/+,a/,true",
    "MQTT,a/#,a,true",
    "MQTT,a/+/c,a/b/d,false",
    "MQTT,'#',$SYS/x,false",
    "MQTT,$SYS/#,$SYS/x,true",
    "MQTT,a/b,a,false"
  })
  void filtersMatchAsTheBrokersDefineIt(
      Wildcards syntax, String filter, String name, boolean matches) {
    assertThat(syntax.matches(filter, name)).isEqualTo(matches);
  }

  @ParameterizedTest
  @CsvSource({"NATS,a b", "NATS,a..b", "NATS,a.>.b", "MQTT,a/#/b", "MQTT,a+"})
  void anInvalidFilterIsRefused(Wildcards syntax, String filter) {
    assertThatThrownBy(() -> syntax.check(Map.of(), Map.of(filter, "tm")))
        .hasMessageContaining(filter);
  }

  @Test
  void nothingIsPublishedToAWildcard() {
    assertThatThrownBy(() -> Wildcards.NATS.check(Map.of("tm", "a.*"), Map.of()))
        .hasMessageContaining("without wildcards");
  }

  @Test
  void overlappingFiltersBecomeOne() {
    assertThat(Wildcards.MQTT.widened(List.of("a/+/c", "x/y", "a/b/+", "$SYS/#")))
        .containsExactly("x/y", "a/+/+", "$SYS/#");
    assertThat(Wildcards.MQTT.widened(List.of("a", "a/b", "a/#", "b/c")))
        .containsExactly("a/#", "b/c");
  }
}
