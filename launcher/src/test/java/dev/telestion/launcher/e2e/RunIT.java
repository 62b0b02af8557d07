package dev.telestion.launcher.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.json.JsonObject;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RunIT extends Lab {
  @ParameterizedTest
  @ValueSource(strings = {"TERM", "INT"})
  void aSignalStopsTheServiceAndExitsZero(String signal) {
    Launch launch =
        spawn("env", "--default-signal", command, "run", beacon(""), "--dev", "--no-nats");
    launch.started();
    assertThat(launch.signal(signal).succeeds().events("STOPPED")).hasSize(1);
  }

  @Test
  void aSignalDuringTheStartLetsItFinishAndThenStopsIt() {
    Launch launch = run(beacon("'options': {'config': {'startWhen': 'go'}}"));
    launch.event("STARTING", 1);
    launch.signal("TERM").says("Stopping");
    write("go", "");
    assertThat(launch.succeeds().stdout()).containsSubsequence("STARTED", "STOPPED");
  }

  @Test
  void aSecondSignalEndsTheLauncherAtOnce() {
    Launch launch =
        run(beacon("'stopTimeout': '10m', 'options': {'config': {'stopWhen': 'never'}}"));
    launch.started();
    launch.signal("TERM").event("STOPPING", 1);
    launch.signal("TERM").fails(1, "Second signal");
  }

  @Test
  void aFailedStartShowsOnlyTheServicesOwnFrames() {
    String beacon = beacon("'options': {'config': {'throwAtStart': true}}");
    assertThat(run(beacon).fails(15, "no carrier", "at Beacon.start(").stderr())
        .doesNotContain("io.vertx");
    Launch verbose = run(beacon, "--verbose");
    assertThat(verbose.exitCode()).isEqualTo(15);
    assertThat(verbose.stderr()).contains("at io.vertx");
  }

  @Test
  void aServiceThatExitsTheJvmStopsTheOthersAndIsAFailure() {
    Launch launch =
        run(
            stack(
                "'log': {'main': 'Beacon'}, 'rude': {'main': 'Beacon', 'after': ['log'], 'options': {'config': {'exitWhen': 'now'}}}"));
    launch.says("[rude] Started");
    write("now", "");
    assertThat(launch.fails(1, "System.exit at Beacon").names("STOPPED")).containsExactly("log");
  }

  @Test
  void aServiceThatUndeploysItselfEndsTheLauncherCleanly() {
    assertThat(run(beacon("'options': {'config': {'undeployWhen': '.'}}")).succeeds().stderr())
        .contains("Finished");
  }

  @Test
  void anArchiveRunsUnderItsOwnLoaderAndSoDoesWhatItDeploys() {
    String outer =
        "{\"main\": \"Beacon\", \"options\": {\"config\": {\"deploy\": \"service:inner\", \"deployOptions\": {\"instances\": 2}}}}";
    String inner = "{\"main\": \"Beacon\", \"options\": {\"config\": {\"log\": \"from within\"}}}";
    write(
        "app.zip",
        Classes.zip(Classes.beacon("7"), Map.of("outer.json", outer, "inner.json", inner)));
    beacon("");
    Launch launch = run("app.zip::outer", "--SERVICE_NAME", "dish");
    assertThat(launch.event("DEPLOYED", 1).getString("error")).isNull();
    launch.stop();

    int loader = launch.started().getInteger("loader");
    assertThat(launch.events("STARTED"))
        .hasSize(3)
        .allSatisfy(
            report -> {
              assertThat(report.getString("release")).isEqualTo("7");
              assertThat(report.getInteger("loader")).isEqualTo(loader);
              assertThat(report.getInteger("contextLoader")).isEqualTo(loader);
            });
    assertThat(launch.events("STOPPED")).hasSize(3);
    assertThat(launch.stderr()).contains("[dish] from within");
  }

  @Test
  void aServiceCanDeployALocalArchiveAndAProgram() {
    write("lib/app.zip", Classes.beaconZip("2"));
    writeJson(
        "tool.json",
        "{'main': 'exec:sh', 'args': ['-c', 'echo $$ > pid; echo tool is up; exec sleep 600']}");
    Launch launch =
        run(
            stack(
                """
            'a': {'main': 'Beacon', 'options': {'config': {'deploy': 'lib/app.zip::beacon'}}},
            'b': {'main': 'Beacon', 'options': {'config': {'deploy': 'tool.json'}}}"""));
    launch.event("DEPLOYED", 2);
    launch.says("[b] tool is up").stop();
    assertThat(launch.events("STARTED"))
        .extracting(report -> report.getString("release"))
        .containsExactlyInAnyOrder("1", "1", "2");
    assertThat(isRunning(Long.parseLong(spawn("cat", "pid").succeeds().stdout().strip())))
        .isFalse();
  }

  @Test
  void textOutsideAsciiSurvivesWithoutALocale() {
    write("run.sh", "SITE=Würzburg exec \"$1\" run service:beacon --dev --no-nats --dish=Ø3m");
    beacon("");
    env.put("LC_ALL", "C");
    JsonObject config = spawn("sh", "run.sh", command).started().getJsonObject("config");
    assertThat(config.getMap())
        .containsEntry("SITE", "Würzburg")
        .containsEntry("dish", "Ø3m")
        .containsEntry("LC_ALL", "C");
    assertThat(config.fieldNames())
        .noneMatch(key -> key.startsWith("TELESTION_") || key.equals("JAVA_OPTS"));
  }

  @Test
  void logsNameTheServiceKeepSecretsAndCannotBeForged() {
    String beacon =
        beacon(
            "'options': {'config': {'log': 'pw is swordfish\\n<3>fake \\u001b[2J', 'apiKey': 'swordfish'}}");
    Launch journal = run(beacon, "--SERVICE_NAME=dish", "--log-format", "journal");
    journal.started();
    assertThat(journal.stop().stderr().lines())
        .contains("<6>[dish] pw is ***", "<6>[dish]   <3>fake \\u001b[2J");

    env.put("TELESTION_LOG_FORMAT", "json");
    Launch json = run(beacon, "--SERVICE_NAME=dish");
    json.started();
    JsonObject first = json.stop().stderr().lines().map(JsonObject::new).toList().get(0);
    assertThat(first.getString("service")).isEqualTo("dish");
    assertThat(first.getString("message")).startsWith("pw is ***\n<3>fake");
  }

  @Test
  void theSecretsOfWhatAServiceDeploysAreMaskedToo() {
    writeJson(
        "inner.json",
        "{'main': 'Beacon', 'options': {'config': {'token': 'swordfish', 'log': 'sent swordfish'}}}");
    assertThat(
            run(beacon("'options': {'config': {'deploy': 'service:inner'}}"))
                .says("] sent")
                .stderr())
        .contains("sent ***");
  }

  @Test
  void aDataDirThatCannotBeMadeIsAConfigurationError() {
    write("taken", "");
    run(beacon(""), "--DATA_DIR", "taken/data").fails(14, "DATA_DIR taken/data");
    telestion("check", "service:beacon", "--dev", "--DATA_DIR", "taken/data")
        .fails(14, "DATA_DIR taken/data");
  }

  @Test
  void theDeathOfAServicesOwnThreadIsLoggedWithoutSecrets() {
    Classes.compile(
            "Reader",
            """
            public class Reader extends io.vertx.core.AbstractVerticle {
              public void start() {
                String token = config().getString("token");
                new Thread(() -> { throw new IllegalStateException(token); }, "serial").start();
              }
            }
            """)
        .forEach(this::write);
    Launch launch = run("Reader", "--token=swordfish").says("at Reader.");
    assertThat(launch.stop().stderr())
        .contains(
            "ERROR [dev-0] The thread serial has died of java.lang.IllegalStateException: ***")
        .doesNotContain("swordfish");
  }
}
