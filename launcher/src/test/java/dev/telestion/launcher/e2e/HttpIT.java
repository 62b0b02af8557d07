package dev.telestion.launcher.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.telestion.archives.testing.Tool;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;

class HttpIT extends HttpLab {
  @Test
  void theRoutesFollowTheStationEvenWhileAServiceBlocksItsEventLoop() throws IOException {
    Launch launch =
        serve(beacon("'options': {'config': {'startWhen': 'go', 'blockWhen': 'block'}}"));
    assertThat(get("/healthz").statusCode()).isEqualTo(200);
    assertThat(get("/readyz").statusCode()).isEqualTo(503);
    write("go", "");
    launch.until("readiness", () -> get("/readyz").statusCode() == 200);
    assertThat(new JsonObject(get("/status").body()))
        .isEqualTo(telestion("status", "--json").json());

    assertThat(request("HEAD", "/healthz").statusCode()).isEqualTo(200);
    assertThat(request("POST", "/status").statusCode()).isEqualTo(405);
    assertThat(get("/page/Routes.class").statusCode()).isEqualTo(404);
    assertThat(statusLineAs("localhost:1")).contains("200");
    assertThat(statusLineAs("example.org")).contains("403");

    write("block", "");
    launch.event("BLOCKING", 1);
    launch.until("the delay", () -> metric("telestion_event_loop_delay_seconds") > 0.5);
    assertThat(List.of("/", "/healthz", "/readyz", "/status"))
        .allMatch(path -> get(path).statusCode() == 200);
  }

  @Test
  void theMetricsPassPromtoolStayBoundedAndForgetRemovedMembers() {
    installChatter();
    String chatter = "'chatter': {'main': 'Chatter'}";
    Launch launch =
        serve(
            stack(
                chatter
                    + ", 'flaky': {'main': 'exec:false', 'optional': true}"
                    + ", 'a\\'b': {'main': 'Beacon', 'options': {'config': {'throwWhen': '.'}}}"),
            "--SAY=tm.hunter2",
            "--API_TOKEN=hunter2");
    launch.until(
        "the error", () -> metric("telestion_service_errors_total{service=\"a\\\"b\"}") == 1);
    launch.until(
        "the replies",
        () -> metric("telestion_eventbus_messages_total{address=\"(replies)\"}") == 300);
    launch.until(
        "a restart", () -> metric("telestion_service_restarts_total{service=\"flaky\"}") > 0);

    String text = get("/metrics").body();
    Tool.run(dir, text.getBytes(UTF_8), List.of("promtool", "check", "metrics"));
    assertThat(text)
        .contains("jvm_memory_used_bytes", "address=\"(other)\"")
        .doesNotContain("hunter2", "__vertx");
    assertThat(text.lines().filter(line -> line.startsWith("telestion_eventbus_messages_total")))
        .hasSize(102);
    assertThat(metric("telestion_service_state{service=\"chatter\",state=\"running\"}")).isOne();
    assertThat(metric("telestion_service_state{service=\"chatter\",state=\"failed\"}")).isZero();
    assertThat(metric("telestion_service_restarts_total{service=\"chatter\"}")).isZero();
    assertThat(metric("telestion_eventbus_unheard_total{address=\"nobody\"}")).isOne();
    assertThat(metric("telestion_eventbus_failed_requests_total{address=\"nobody\"}")).isOne();
    assertThat(metric("telestion_eventbus_consumers{address=\"channel.1\"}")).isOne();

    stack(chatter);
    telestion("reload").succeeds();
    assertThat(get("/metrics").body()).contains("\"chatter\"").doesNotContain("a\\\"b");
    launch.stop();
  }

  @Test
  void framesThatPassFromAnOutletStraightToAnInletAreCounted() {
    serve(
            stack(
                "'source': {'main': 'service:telestion.simulator'}, 'sink': {'main': 'service:telestion.monitor'}"),
            "--address=tm")
        .until("the frames", () -> metric("telestion_eventbus_messages_total{address=\"tm\"}") > 2);
  }

  @Test
  void aBadOrBusyPortIsAClearErrorAndNothingStarts() throws IOException {
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      Launch launch = run(beacon(""), "--http", taken.getLocalPort());
      launch.fails(14, "127.0.0.1:" + taken.getLocalPort(), "in use", "--http");
      assertThat(launch.stdout()).isEmpty();
    }
    run("service:hello", "--http", "eighty").fails(2, "--http", "[::1]:8080");
  }

  @Test
  void aRunWithoutItLoadsNeitherTheServerNorMicrometer() throws IOException {
    env.merge("JAVA_OPTS", " -Xlog:class+load:file=loaded", String::concat);
    runOnce(beacon(""));
    assertThat(Files.readAllLines(dir.resolve("loaded")))
        .filteredOn(line -> line.matches(".*(Beacon |micrometer|prometheus|StatusServer).*"))
        .singleElement()
        .asString()
        .contains("Beacon");
  }

  /** -1 if there is none. */
  private double metric(String series) {
    return get("/metrics")
        .body()
        .lines()
        .filter(line -> line.startsWith(series + " "))
        .mapToDouble(line -> Double.parseDouble(line.substring(series.length())))
        .findFirst()
        .orElse(-1);
  }

  private String statusLineAs(String host) throws IOException {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), base.getPort())) {
      String request = "GET /status HTTP/1.1\r\nHost: " + host + "\r\nConnection: close\r\n\r\n";
      socket.getOutputStream().write(request.getBytes(UTF_8));
      return new String(socket.getInputStream().readAllBytes(), UTF_8).lines().findFirst().get();
    }
  }
}
