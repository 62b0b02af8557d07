package dev.telestion.launcher.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.telestion.archives.testing.GnuPg;
import dev.telestion.common.Folders;
import dev.telestion.launcher.systemd.UnitFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SystemdIT extends Lab {
  /** socat stands in for systemd's end of the socket. */
  private Launch listen(boolean abstractName) {
    String name = dir.resolve("notify").toString();
    env.put("NOTIFY_SOCKET", (abstractName ? "@" : "") + name);
    return spawn(
            "socat", "-d", "-d", "-u", (abstractName ? "ABSTRACT-RECV:" : "UNIX-RECV:") + name, "-")
        .says("starting data transfer");
  }

  private static int count(Launch systemd, String word) {
    return systemd.stdout().split(word, -1).length - 1;
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void systemdHearsEachPhaseInTurn(boolean abstractName) {
    Launch systemd = listen(abstractName);
    Launch launch =
        run(
            stack(
                "'a': {'main': 'Beacon'}, 'b': {'main': 'Beacon', 'options': {'config': {'startWhen': 'go'}}}"));
    assertThat(systemd.says("STATUS=1 of 2 running; b starting").stdout()).doesNotContain("READY");
    write("go", "");
    systemd.says("READY=1");
    write("station.json", "broken");
    telestion("reload").fails(1);
    launch.stop();
    assertThat(systemd.says("STOPPING=1").stdout())
        .containsSubsequence("READY=1", "RELOADING=1\nMONOTONIC_USEC=", "READY=1", "STOPPING=1");
  }

  @Test
  void withoutANativeLibraryItIsReadyAllTheSame() {
    Launch systemd = listen(false);
    env.put("JAVA_OPTS", "-Dos.arch=arm");
    run(beacon(""));
    systemd.says("READY=1");
  }

  @Test
  void aStationThatKeepsFailingToStartSaysWhyAndPauses() throws IOException {
    Launch systemd = listen(false);
    env.put("RUNTIME_DIRECTORY", Files.createDirectory(dir.resolve("unit")).toString());
    run("missing.json").fails(14);
    systemd.says("STATUS=Cannot start: There is no missing.json");

    Path tally = write("unit/failed-starts", "123456789");
    Launch again = run("missing.json").says("There is no missing.json");
    systemd.says("tries again in 60s: There is no missing.json");

    again.signal("TERM").fails(14);
    assertThat(tally).doesNotExist();
  }

  @Test
  void everyStationGetsAValidUserOfItsOwnUnlessItHasOne() throws IOException {
    List<String> names =
        List.of("north", "north.example", "a-name-of-more-than-23-letters", "chosen");
    names.forEach(name -> write("etc/telestion/" + name + "/station.json", "{}"));
    write("etc/systemd/system/telestion@chosen.service.d/override.conf", "[Service]\nUser=radio\n");
    env.put("TELESTION_GENERATOR_ROOT", dir.toString());

    spawn("sh", DIST.resolve("../../src/main/deb/telestion-generator").normalize(), "generated")
        .succeeds();

    List<String> dropIns = new ArrayList<>();
    for (Path unit : Folders.list(dir.resolve("generated"))) {
      dropIns.add(Files.readString(unit.resolve("0-user.conf")));
    }
    assertThat(dropIns)
        .hasSize(3)
        .doesNotHaveDuplicates()
        .contains("[Service]\nUser=station-north\n")
        .allMatch(text -> text.matches("(?s).*\nUser=[a-z][\\w-]{0,30}\n"));
  }

  @Test
  void aPortInAProgramsArgumentsIsOpened() {
    writeJson("rotor.json", "{'main': 'exec:true', 'args': ['--rot-file=/dev/ttymxc1']}");
    assertThat(telestion("systemd", "rotor.json", "--no-nats").succeeds().stdout())
        .contains("DeviceAllow=char-* rw", "dialout")
        .doesNotContain("PrivateDevices=yes");
  }

  @Test
  void aStuckMemberDoesNotStarveTheWatchdog() {
    Launch systemd = listen(false);
    env.put("WATCHDOG_USEC", "100000");
    run(beacon("'options': {'config': {'blockWhen': 'beacon.json'}}")).says("has been blocked");

    int fed = count(systemd, "WATCHDOG=1");
    systemd.until("more signs of life", () -> count(systemd, "WATCHDOG=1") > fed + 3);
  }

  @Test
  void aSlowStopGetsItsTime() {
    assertThat(
            analyzed(
                telestion("systemd", "service:hello", "--no-nats", "--stop-timeout", "10m")
                    .succeeds()
                    .stdout()))
        .contains("TimeoutStopSec: 12min", "OOMPolicy: continue");
    Launch systemd = listen(false);
    env.put("WATCHDOG_USEC", "100000");
    Launch launch = run(beacon("'options': {'config': {'stopWhen': 'now'}}"));
    launch.started();

    launch.signal("TERM");

    assertThat(systemd.says("EXTEND_TIMEOUT_USEC=").stdout())
        .containsSubsequence("STOPPING=1", "EXTEND_TIMEOUT_USEC=");
  }

  private String analyzed(String unit) {
    Path file = write("units/station.service", unit);
    assertThat(spawn("systemd-analyze", "verify", file).succeeds().output())
        .doesNotContain("station.service");
    spawn("systemd-analyze", "security", "--offline=true", "--threshold=30", file).succeeds();
    // At this level, verify prints the unit as systemd has understood it.
    return spawn("env", "SYSTEMD_LOG_LEVEL=debug", "systemd-analyze", "verify", file)
        .succeeds()
        .stdout();
  }

  @Test
  void awkwardArgumentsAndPathsReachSystemdUnchanged() {
    Classes.beacon("1").forEach((name, bytes) -> write("50% \"off\"/" + name, bytes));
    env.put("NATS_URL", "h:4222 $x %i");
    Launch launch =
        telestion(
            "systemd",
            "Beacon",
            "-cp",
            "50% \"off\"",
            "--SERVICE_NAME=north dish",
            "--note",
            "a \"b\" 100%i $HOME \\ ; @NAME@");
    assertThat(analyzed(launch.succeeds().stdout()))
        .contains(
            "\"--note=a \\\"b\\\" 100%i \\$\\$HOME \\\\ ; @NAME@\"",
            "Environment: NATS_URL=h:4222 $x %i\n",
            "Environment: DATA_DIR=/var/lib/telestion/north-dish\n",
            "WorkingDirectory: " + dir + "\n",
            "BindReadOnlyPaths: " + dir + ":");
  }

  @Test
  void theUnitSpellsOutTrustFromEverySourceAndHoldsNoSecret() {
    telestion("trust", "add", write("stored.asc", GnuPg.PUBLISHER.publicKey())).succeeds();
    env.putAll(
        Map.of(
            "TELESTION_TRUST",
            GnuPg.STRANGER.fingerprint,
            "TELESTION_OFFLINE",
            "1",
            "TELESTION_AUTH_TOKEN",
            "swordfish1",
            "NATS_PASSWORD",
            "swordfish2"));
    Launch launch =
        telestion(
            "systemd",
            "https://127.0.0.1:1/app.zip?sig=swordfish3::decoder",
            "--db.password=swordfish4",
            "--API_KEY",
            "swordfish5",
            "--proxy",
            "http://me:swordfish6@127.0.0.1:1",
            "--conf",
            "{\"token\": \"swordfish7\"}",
            "-Dvertx.httpServiceFactory.authPassword=swordfish8");
    String unit = launch.succeeds().stdout();

    assertThat(launch.output()).doesNotContain("swordfish");
    assertThat(unit)
        .contains(
            "--validation-policy=mandatory",
            "--trust=" + GnuPg.STRANGER.fingerprint,
            "--offline",
            "${TELESTION_SECRET_ID}",
            "\nEnvironmentFile=/etc/telestion/decoder/environment")
        .containsPattern("--trust=\\S+" + GnuPg.PUBLISHER.fingerprint)
        .containsPattern("BindReadOnlyPaths=\\S+" + GnuPg.PUBLISHER.fingerprint);
    for (String variable :
        List.of(
            "TELESTION_AUTH_TOKEN",
            "NATS_PASSWORD",
            "API_KEY",
            "TELESTION_PROXY",
            "TELESTION_CONF",
            "TELESTION_SECRET_DB_PASSWORD")) {
      assertThat(launch.stderr()).contains(variable);
    }
    assertThat(analyzed(unit)).contains("Type: notify");
  }

  @Test
  void aClustersFileAndALocalRepositoryAreInReach() {
    write("cluster.xml", "<hazelcast xmlns=\"http://www.hazelcast.com/schema/config\"/>");
    assertThat(telestion("systemd", "service:hello", "--dev", "--cluster").succeeds().stdout())
        .contains("WorkingDirectory=" + dir);
    Path repository = write("repository/x", "").getParent();
    assertThat(
            telestion("systemd", "service:hello", "--dev", "--repository", repository)
                .succeeds()
                .stdout())
        .contains("BindReadOnlyPaths=" + repository)
        .doesNotContain("WorkingDirectory");
  }

  @Test
  void theTemplateIsAsHardened() {
    assertThat(
            analyzed(
                UnitFile.template()
                    .replace("%i", "north")
                    .replace("/usr/bin/telestion", command.toString())))
        .contains("DynamicUser: yes", "DeviceAllow: char-* rw");
  }

  @Test
  void aMembersOwnDataDirIsWritable() {
    String station =
        stack("'a': {'main': 'Beacon', 'options': {'config': {'DATA_DIR': '/srv/tm'}}}");
    assertThat(telestion("systemd", station, "--no-nats").succeeds().stdout())
        .contains("\nReadWritePaths=/srv/tm\n");
  }

  @Test
  void anArchiveThatIsNotHereYetHidesNothingOfTheOtherMembers() {
    env.put("RATE", "5");
    String station =
        stack(
            """
            'far': {'main': 'http://127.0.0.1:%d/a.zip::a'},
            'near': {'main': 'exec:true', 'options': {'config': {'RATE': 1}},
                     'configSchema': {'properties': {'pin': {'writeOnly': true}}}}
            """
                .formatted(freePort()));
    Launch launch = telestion("systemd", station, "--no-nats", "--pin=swordfish").succeeds();
    assertThat(launch.stdout())
        .contains("\nEnvironment=RATE=5\n", "PATH=", "# Needs pin=")
        .doesNotContain("swordfish");
    assertThat(launch.stderr()).contains("telestion fetch");
  }
}
