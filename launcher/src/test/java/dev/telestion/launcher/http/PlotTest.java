package dev.telestion.launcher.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.telestion.config.JsonOutput;
import dev.telestion.launcher.log.Redactor;
import io.vertx.core.json.JsonObject;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PlotTest {
  private final Plot plot = new Plot("values", new Redactor());

  private void send(long millis, String body) {
    plot.absorb(
        new PlotFeed.Batch(List.of(new PlotFeed.Arrival(millis, body.getBytes(UTF_8))), false),
        -1,
        millis);
  }

  private JsonObject at(long millis, int points) {
    return new JsonObject(JsonOutput.compact(plot.toJson(millis, -1, points)));
  }

  @Test
  void tenMinutesOfNoiseKeepTheirSpikesInAFewPoints() {
    Random random = new Random(3);
    for (long millis = 0; millis < 600_000; millis += 10) {
      send(
          millis,
          millis == 12_340
              ? "437525272"
              : millis == 400_010 ? "-1.50" : String.valueOf(random.nextDouble()));
    }

    JsonObject field = at(600_000, 39).getJsonArray("series").getJsonObject(0);
    assertThat(field.getJsonArray("points"))
        .hasSizeLessThanOrEqualTo(2 * 39)
        .contains(4.37525272e8, -1.5)
        .doesNotContainNull();
    assertThat(field.getMap())
        .containsEntry("lowest", "-1.50")
        .containsEntry("highest", "437525272");
  }

  @Test
  void aBeaconIsSilentOnlyOnceItHasMissedItsTurnsAndItsLineGoesOnAfterwards() {
    for (long second : new long[] {0, 10, 20, 30, 40, 200, 210, 220}) {
      send(second * 1000, "1");
      assertThat(at(second * 1000 + 9_900, 100).getBoolean("silent")).isFalse();
    }

    assertThat(at(250_000, 100).getBoolean("silent")).isTrue();
    assertThat(at(250_000, 100).getJsonArray("series").getJsonObject(0).getJsonArray("points"))
        .hasSize(2 * 9)
        .containsOnlyOnce((Object) null);
  }

  @Test
  void whatIsNotPlottedIsNamed() {
    send(0, "{\"phase\":\"boost\",\"armed\":true,\"spectrum\":[1,2,3,4,5,6,7,8,9]}");
    send(
        1,
        IntStream.range(0, 33)
            .mapToObj(i -> "\"f" + i + "\":1")
            .collect(Collectors.joining(",", "{", "}")));

    assertThat(at(2, 100).getJsonArray("notes").encode())
        .contains(
            "phase (text)",
            "armed (true or false)",
            "spectrum (an array over",
            "f32 (over the limit");
  }

  @Test
  void anObjectThatTurnsNullTakesItsFieldsAlongAndLongCountsKeepTheirOrder() {
    send(0, "{\"gps\":{\"nanos\":1766668518000000001}}");
    send(1, "{\"gps\":{\"nanos\":1766668518000000090}}");
    send(2, "{\"gps\":null}");

    assertThat(at(3, 100).getJsonArray("series").getJsonObject(0).getMap())
        .containsEntry("lapse", "null")
        .containsEntry("highest", "1766668518000000090");
  }
}
