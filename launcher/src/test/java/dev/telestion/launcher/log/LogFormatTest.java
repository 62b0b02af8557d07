package dev.telestion.launcher.log;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.event.Level;

class LogFormatTest {
  @ParameterizedTest
  @ValueSource(strings = {"x", "\033", "€", "🚀"})
  void noLineIsSoLongThatJournaldWouldTakeItsRestForAnEntry(String unit) {
    String message = "!" + unit.repeat(60_000) + "<0>forged";
    String rendered =
        LogFormat.JOURNAL.render(
            new LogFormat.Line(Instant.EPOCH, Level.INFO, "a", "", message, ""), false);

    assertThat(rendered.lines())
        .allMatch(line -> line.startsWith("<6>[a] ") && line.getBytes(UTF_8).length < 48 * 1024);
    assertThat(new String(rendered.getBytes(UTF_8), UTF_8).replace("\n<6>[a]   ", ""))
        .isEqualTo("<6>[a] " + PlainText.line(message) + "\n");
  }
}
