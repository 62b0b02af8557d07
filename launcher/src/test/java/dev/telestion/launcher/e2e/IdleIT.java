package dev.telestion.launcher.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.telestion.common.Folders;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class IdleIT extends HttpLab {
  private static final String PATROL = "telestion-patro";
  private static final String WORKERS = "vert.x-|telestion-(?!patro)";

  @Test
  void anIdleStationSleepsAndStillCountsWhatComesLater() throws IOException {
    int port = freePort();
    Launch launch =
        serve(
            stack(
                """
                'radio': {'main': 'service:telestion.udp', 'options': {'config': {'port': %d}}},
                'recorder': {'main': 'service:telestion.recorder'},
                'decoder': {'main': 'exec:cat', 'stdin': 'nothing', 'stdout': 'values'}
                """
                    .formatted(port)));
    launch.says("[radio] Started").says("[recorder] Started").says("[decoder] Started");

    launch.until(
        "a whole round of the patrol in which no other thread wakes",
        () -> sleepsForARound(launch));

    launch.signal("STOP");
    try (DatagramSocket radio = new DatagramSocket()) {
      for (int i = 0; i < 400; i++) {
        radio.send(
            new DatagramPacket(new byte[60_000], 60_000, InetAddress.getLoopbackAddress(), port));
      }
    }
    launch.signal("CONT").says("UDP buffer overflowed");
    await()
        .untilAsserted(() -> assertThat(ratesOf("tm")).startsWith(0.0).anyMatch(rate -> rate > 0));
  }

  private List<Double> ratesOf(String address) {
    return new JsonObject(get("/page/data").body())
        .getJsonArray("traffic").stream()
            .map(JsonObject.class::cast)
            .filter(series -> series.getString("address").equals(address))
            .flatMap(series -> series.getJsonArray("rates").stream())
            .map(rate -> ((Number) rate).doubleValue())
            .toList();
  }

  private static boolean sleepsForARound(Launch launch) throws IOException {
    awaitPatrol(launch);
    long before = wakesOf(launch, WORKERS);
    awaitPatrol(launch);
    return wakesOf(launch, WORKERS) == before;
  }

  private static void awaitPatrol(Launch launch) throws IOException {
    long before = wakesOf(launch, PATROL);
    await().until(() -> wakesOf(launch, PATROL) > before);
  }

  private static long wakesOf(Launch launch, String threadNames) throws IOException {
    long wakes = 0;
    for (Path thread : Folders.list(Path.of("/proc/" + launch.process.pid() + "/task"))) {
      try {
        Matcher status =
            Pattern.compile(
                    "(?s)Name:\\s+(?:" + threadNames + ").*\nvoluntary_ctxt_switches:\\s+(\\d+)")
                .matcher(Files.readString(thread.resolve("status")));
        wakes += status.lookingAt() ? Long.parseLong(status.group(1)) : 0;
      } catch (IOException ended) {
        // The sum then differs from the last, and another round follows.
      }
    }
    return wakes;
  }
}
