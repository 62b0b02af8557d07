package dev.telestion.services.demo;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.telestion.services.StationTest;
import dev.telestion.testkit.Inbox;
import dev.telestion.testkit.LocalServer;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.JsonObject;
import io.vertx.junit5.VertxTestContext;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DemoTest extends StationTest {
  @Test
  void theGroundStationReceivesAndRecordsTheSimulatedFlight() throws IOException {
    int port = LocalServer.freePort();
    Inbox inbox = station.inbox("tm");

    station.deploy(
        "service:ground-station",
        JsonObject.of("port", port, "remote", "127.0.0.1:" + port, "rate", 200));

    assertThat(inbox.next(20))
        .map(frame -> ((Buffer) frame).toJsonObject().getInteger("sequence"))
        .isEqualTo(IntStream.range(0, 20).boxed().toList());
    Path recording = dataFiles(".rec").get(0);
    await()
        .until(() -> new String(Files.readAllBytes(recording), UTF_8).contains("\"sequence\":19,"));
  }

  @Test
  void theSimulatorPublishesToAnAddress(VertxTestContext test) {
    vertx
        .eventBus()
        .<Buffer>consumer(
            "flight",
            message ->
                test.verify(
                    () -> {
                      assertThat(message.body().toJsonObject().fieldNames())
                          .containsExactly("sequence", "time", "phase", "altitude", "velocity");
                      test.completeNow();
                    }));

    deploy("simulator", "address", "flight");
  }

  @Test
  void theFlightPassesThroughItsPhasesWithoutAJump() {
    List<Flight.State> states =
        IntStream.range(0, 14_000).mapToObj(i -> Flight.after(i / 100.0)).toList();

    assertThat(states.stream().map(Flight.State::phase).distinct())
        .containsExactly("countdown", "burn", "coast", "descent", "landed");
    assertThat(IntStream.range(1, states.size()))
        .allMatch(i -> Math.abs(states.get(i).altitude() - states.get(i - 1).altitude()) < 2.3);
  }

  @Test
  void theMonitorShowsBinaryFramesInHex() {
    assertThat(Monitor.preview(Buffer.buffer("alt 5"))).isEqualTo("alt 5");
    assertThat(Monitor.preview(Buffer.buffer("\033[2J"))).isEqualTo("1b 5b 32 4a");
    assertThat(Monitor.preview(Buffer.buffer(new byte[1000]))).hasSize(123).endsWith("00 ...");
  }
}
