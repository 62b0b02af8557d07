package dev.telestion.launcher.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.HttpServer;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Problems, alerts and the history, and releases that have to do their work. */
class WatchingIT extends Lab {
  private List<JsonObject> history(Object... more) {
    return telestion(Stream.concat(Stream.of("history", "--json"), Stream.of(more)).toArray())
        .succeeds()
        .stdout()
        .lines()
        .map(JsonObject::new)
        .toList();
  }

  private String release(String script) {
    write(
        "app.zip",
        Classes.zip(
            Map.of(),
            Map.of(
                "app.json",
                "{\"main\": \"exec:./run\", \"stdin\": \"tm\"}",
                "run",
                "#!/bin/sh\n" + script + "\n")));
    return "app.zip::app";
  }

  @Test
  void theManualsRecipeTellsAWebhookOfAnUnpluggedRadioAndOfAnInterruption() throws IOException {
    List<JsonObject> alerts = new CopyOnWriteArrayList<>();
    HttpServer hook =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    hook.createContext(
        "/",
        call -> {
          alerts.add(new JsonObject(new String(call.getRequestBody().readAllBytes(), UTF_8)));
          call.sendResponseHeaders(204, -1);
          call.close();
        });
    hook.start();
    try {
      String recipe =
          Files.readString(Path.of("../docs/watching.md"))
              .replaceFirst("(?s).*?```json\n(.*?)```.*", "$1");
      write(
          "station.json",
          recipe
              .replace(
                  "https://example.org/hook", "http://127.0.0.1:" + hook.getAddress().getPort())
              .replace("/dev/", "no/"));
      Launch first =
          run("station.json", "--SERVICE_NAME=north").until("the alert", () -> !alerts.isEmpty());
      assertThat(alerts.get(0).getMap())
          .containsEntry("station", "north")
          .containsEntry("service", "radio")
          .containsEntry("kind", "problem");
      assertThat(statusOf("radio").getString("problem"))
          .isEqualTo(alerts.get(0).getString("text"))
          .contains("ttyUSB0");
      assertThat(telestion("status").succeeds().stdout()).contains("running (outage)");
      first.kill();

      run("station.json")
          .until(
              "the news",
              () ->
                  alerts.stream().anyMatch(alert -> alert.getString("kind").equals("interrupted")))
          .stop();
    } finally {
      hook.stop(0);
    }
  }

  @Test
  void theHistoryHasAFailureWithItsLastLinesButNoSecretAndNoInterruptionForAReplica() {
    String station = stack("'tracker': {'main': 'exec:sh', 'args': ['tracker.sh']}");
    // It fails only once, since a crash at the moment of the stop would spoil the exit code.
    write("tracker.sh", "mkdir failed || exec sleep 600; seq 30; echo $PASSWORD; exit 1");
    Launch first = run(station, "--PASSWORD=hunter2hunter2").says("restarting in");
    await()
        .until(
            () -> history().stream().anyMatch(event -> event.getString("kind").equals("failed")));
    run("service:hello").says("Hello").stop();
    first.stop();

    JsonObject failure =
        history("tracker").stream()
            .filter(event -> event.getString("kind").equals("failed"))
            .findFirst()
            .orElseThrow();
    assertThat(failure.getJsonArray("log")).hasSize(20).contains("30");
    assertThat(telestion("history", "--since", "1h").succeeds().stdout())
        .contains("| 30", "The station has stopped")
        .doesNotContain("hunter2", "interrupted");
    assertThat(history("--since", "2999-01-01")).isEmpty();
    telestion("history", "trakcer").fails(1, "tracker");
  }

  @Test
  void onAFullDiskOnlyTheHistorysLinesAreLost() throws IOException {
    Files.createDirectory(dir.resolve("data"));
    String fillAndRun =
        "mount -t tmpfs -o size=64k none data; cat /dev/zero > data/ballast; exec \"$@\"";
    Launch launch =
        spawn(
                "unshare",
                "-rm",
                "sh",
                "-c",
                fillAndRun,
                "sh",
                command,
                "run",
                stack("'a': {'main': 'exec:cat', 'stdin': 'tm'}"),
                "--dev",
                "--no-nats")
            .says("Cannot write the history")
            .says("[a] Started");
    Path disk = Path.of("/proc/" + launch.process.pid() + "/cwd/data");
    Files.delete(disk.resolve("ballast"));

    telestion("restart", "a").succeeds();

    await()
        .untilAsserted(
            () ->
                assertThat(history("--DATA_DIR", disk))
                    .anyMatch(event -> event.getString("text").contains("restart a")));
  }

  @Test
  void aProvisionalReleaseGoesBackAfterARebootToTheLastThatHasWorkedWhichGetsTheWaitingFrames() {
    Object[] options = {"--trial=1s", "--SERVICE_NAME=s"};
    Launch launch = run(release("exec sed -u 's/^/one got /'"), options).says("provisionally");
    telestion("send", "tm", "a").succeeds();
    launch.says("has now worked on messages");
    for (String script :
        List.of(
            "echo two; exec cat",
            "echo three; read frame; while [ ! -e "
                + dir
                + "/die ]; do sleep 0.05; done; exit 1")) {
      release(script);
      telestion("reload", "--wait").succeeds();
    }
    launch.stop();

    Launch next =
        run("app.zip::app", "--trial=1m", "--SERVICE_NAME=s", "--unattended").says("] three");
    assertThat(statusOf("s").getString("releaseNote")).contains("provisional");
    telestion("send", "tm", "fatal").succeeds();
    telestion("send", "tm", "waiting").succeeds();
    write("die", "");

    next.says("one got waiting");
    assertThat(statusOf("s").getString("release")).isEqualTo("fallback");
  }

  @Test
  void aRestartOfTheMachineDuringATrialIsForgivenOnce() {
    run(release("echo one; exec cat"), "--trial=0s").says("] one").stop();
    release("echo two; exec cat");
    String boot = "mount --bind \"$0\" /proc/sys/kernel/random/boot_id && exec \"$@\"";
    for (String version : List.of("two", "two", "one")) {
      Path id = write("boot", UUID.randomUUID().toString());
      Launch launch =
          spawn(
                  "unshare",
                  "-rm",
                  "sh",
                  "-c",
                  boot,
                  id,
                  command,
                  "run",
                  "app.zip::app",
                  "--dev",
                  "--no-nats",
                  "--unattended")
              .says("] " + version);
      assertThat(
              statusOf(telestion("status", "--json").json().getString("name")).getString("release"))
          .isEqualTo(version.equals("two") ? "trial" : "fallback");
      launch.kill();
    }
  }

  @Test
  void aSenderThatCrashesBehindAFormatterIsNotFedItsOwnFailures() {
    Launch launch =
        run(
            stack(
                "'format': {'main': 'exec:cat', 'stdin': 'telestion.events', 'stdout': 'text'},"
                    + "'sender': {'main': 'exec:sh', 'args': ['-c', 'while read -r line; do case $line in *fatal*) exit 1;; esac; echo $line; done'], 'stdin': 'text'}"));
    launch.says("The station has started");
    telestion("send", "text", "fatal").succeeds();
    launch.says("restarting in");

    telestion("reload").succeeds();

    assertThat(launch.says("\"kind\":\"reloaded\"").stderr()).doesNotContain("\"kind\":\"failed\"");
  }
}
