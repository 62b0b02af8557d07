package dev.telestion.launcher.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import org.junit.jupiter.api.Test;

class StackIT extends Lab {
  @Test
  void aStackInAnArchiveStartsInOrderAndStopsInReverse() {
    String station =
        "{'services': {'c': {'main': 'Beacon', 'after': ['inner']}, 'inner': {'main': 'service:inner'}}}";
    String inner =
        "{'services': {'b': {'main': 'Beacon', 'after': ['a']}, 'a': {'main': 'Beacon'}}}";
    write(
        "app.zip",
        Classes.zip(
            Classes.beacon("1"),
            Map.of(
                "station.json",
                station.replace('\'', '"'),
                "inner.json",
                inner.replace('\'', '"'))));
    Launch launch = run("app.zip::station");
    launch.event("STARTED", 3);
    assertThat(launch.stop().names("STARTED")).containsExactly("a", "b", "c");
    assertThat(launch.names("STOPPED")).containsExactly("c", "b", "a");
  }

  @Test
  void aStartThatHangsLosesItsPortAndIsTriedAgainIfOptional() {
    int port = freePort();
    Launch launch =
        run(
            stack(
                "'a': {'main': 'Beacon'}, 'slow': {'main': 'Beacon', 'optional': true, 'restart': 'never', 'startTimeout': '2s', 'options': {'config': {'startWhen': 'go', 'listen': "
                    + port
                    + "}}}"));
    launch.says("[slow] Did not start: it was still starting after 2s");
    assertThat(statusOf("slow").getString("state")).isEqualTo("failed");
    assertThat(isListening(port)).isFalse();
    write("go", "");
    telestion("start", "slow").succeeds();
    launch.until("the port", () -> isListening(port));
  }

  @Test
  void aStuckEventLoopHangsNeitherStatusNorTheStop() {
    Launch launch =
        run(
            stack(
                "'stuck': {'main': 'Beacon', 'stopTimeout': '200ms', 'options': {'config': {'blockWhen': 'now'}}}"));
    launch.says("[stuck] Started");
    write("now", "");
    launch.event("BLOCKING", 1);
    assertThat(statusOf("stuck").getString("state")).isEqualTo("running");
    launch.signal("TERM").fails(1, "stuck did not stop cleanly");
  }

  @Test
  void anUncaughtExceptionIsCountedForItsServiceWhichRunsOn() {
    Launch launch =
        run(
            stack(
                "'a': {'main': 'Beacon'}, 'b': {'main': 'Beacon', 'options': {'config': {'throwWhen': '.'}}}"));
    launch
        .says("[b] Uncaught java.lang.IllegalStateException: lost lock")
        .says("[b] Started")
        .says("[a] Started");
    assertThat(statusOf("b").getMap()).containsEntry("errors", 1).containsEntry("state", "running");
    assertThat(statusOf("a").getInteger("errors")).isZero();
    assertThat(telestion("status").succeeds().stdout())
        .containsPattern("b +running +\\d+s +0 +1 +0 +- +- +Beacon")
        .contains("lost lock");
  }

  @Test
  void controlCommandsFindALauncherByItsName() {
    telestion("status").fails(3, "No launcher");
    telestion("reload").fails(1, "No launcher");
    String station = stack("'a': {'main': 'Beacon'}");
    Launch north = run(station, "--SERVICE_NAME=north");
    Launch south = run(station, "--SERVICE_NAME=south");
    north.says("Started");
    south.says("Started");

    telestion("stop").fails(1, "--SERVICE_NAME north", "--SERVICE_NAME south");
    telestion("restart", "b", "--SERVICE_NAME", "north").fails(1, "no service \"b\"");
    telestion("restart", "a", "--SERVICE_NAME", "north").succeeds();
    assertThat(north.events("STARTED")).hasSize(2);
    telestion("stop", "--SERVICE_NAME", "north").succeeds();
    north.succeeds();
    telestion("stop", "a").succeeds();
    JsonObject status = telestion("status", "--json").json();
    assertThat(status.getString("name")).isEqualTo("south");
    assertThat(status.getJsonArray("services").getJsonObject(0).getString("state"))
        .isEqualTo("stopped");

    south.kill();
    telestion("status").fails(3);
    assertThat(dir.resolve("run/telestion")).isEmptyDirectory();
  }

  @Test
  void aStaleSocketIsTakenOverButNeitherALiveOneNorAFile() throws IOException {
    String beacon = beacon("");
    Path socket = dir.resolve("c.sock");
    Launch first = run(beacon, "--control", socket);
    first.started();
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(socket)))
        .isEqualTo("rw-------");
    run(beacon, "--control", socket).fails(14, "another launcher");
    first.kill();
    telestion("status", "--control", socket).fails(3);
    runOnce(beacon, "--control", socket);
    run(beacon, "--control", write("notes", "keep")).fails(14, "not a socket");
    assertThat(dir.resolve("notes")).hasContent("keep");
  }
}
