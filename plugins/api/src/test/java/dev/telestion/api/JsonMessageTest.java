package dev.telestion.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.DecodeException;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.time.Instant;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JsonMessageTest {
  record Reading(int value) implements JsonMessage {}

  record Report(
      String name, List<Reading> readings, Instant at, Buffer raw, JsonObject extra, JsonArray more)
      implements JsonMessage {}

  @Test
  void aRecordIsAPlainJsonObject() {
    assertThat(new Reading(21).json().encode()).isEqualTo("{\"value\":21}");
  }

  @Test
  void aMessageDecodesFromEachOfItsForms() {
    Report report =
        new Report(
            "größe",
            List.of(new Reading(1)),
            Instant.ofEpochSecond(5, 7),
            Buffer.buffer(new byte[] {0, -1}),
            JsonObject.of("a", 1),
            JsonArray.of(2, "b"));
    JsonObject json = report.json().put("addedLater", true);

    for (Object body :
        List.of(json, json.copy(), json.encode(), json.toBuffer(), json.toBuffer().getBytes())) {
      assertThat(JsonMessage.from(body, Report.class)).isEqualTo(report);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "hunter2",
        "null",
        "[]",
        "7",
        "{}",
        "{\"value\":null}",
        "{\"value\":1.5}",
        "{\"value\":\"hunter2\"}",
        "{\"value\":1} x"
      })
  void aBodyOfAnotherFormIsRefusedWithoutBeingQuoted(String body) {
    assertThatThrownBy(() -> JsonMessage.from(body, Reading.class))
        .isInstanceOf(DecodeException.class)
        .hasMessageContaining("Reading")
        .hasMessageNotContaining("hunter2");
  }

  @Property(seed = "1", tries = 300)
  void noBytesReachTheHandlerOrEscapeAsAnException(@ForAll byte[] body) {
    assertThat(JsonMessage.on(Reading.class, body, reading -> {})).isFalse();
  }
}
