package dev.telestion.launcher.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.telestion.archives.testing.GnuPg;
import dev.telestion.archives.testing.WebHost;
import dev.telestion.launcher.control.ControlClient;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ReloadIT extends Lab {
  private WebHost host;

  @BeforeEach
  void trustThePublisher() {
    host = webHost(false);
    env.put("TELESTION_TRUST", write("publisher.asc", GnuPg.PUBLISHER.publicKey()).toString());
  }

  private String publish(byte[] archive) {
    return host.publish(archive, GnuPg.PUBLISHER.sign(archive)) + "::beacon";
  }

  private static List<String> releases(Launch launch) {
    return launch.events("STARTED").stream().map(report -> report.getString("release")).toList();
  }

  @Test
  void aNewReleaseIsSwappedInARefusedOneIsNotAndABadOneIsRolledBack() {
    Launch launch =
        run(
            stack(
                "'steady': {'main': 'Beacon'}, 'decoder': {'main': '"
                    + publish(Classes.beaconZip("old"))
                    + "', 'after': ['steady']}"));
    launch.says("[decoder] Started");
    assertThat(telestion("reload").succeeds().stdout()).contains("nothing has changed");
    publish(Classes.beaconZip("new"));
    assertThat(telestion("reload").succeeds().stdout()).contains("restarted decoder; 1 unchanged");
    host.publish(Classes.beaconZip("old"), GnuPg.STRANGER.sign(Classes.beaconZip("old")));
    telestion("reload").fails(1, "runs on", GnuPg.STRANGER.fingerprint);
    publish(Classes.beaconZip("faulty"));
    telestion("reload").fails(1, "rolled back", "no carrier");

    assertThat(releases(launch)).containsExactly("1", "old", "new", "new");
    assertThat(statusOf("decoder").getMap())
        .containsEntry("state", "running")
        .containsEntry("signer", GnuPg.PUBLISHER.fingerprint);
  }

  @Test
  void afterARebootABadReleaseGivesWayToTheLastThatStartedAndOthersRunOn() {
    String station =
        stack(
            "'steady': {'main': 'Beacon'}, 'decoder': {'main': '"
                + publish(Classes.beaconZip("old"))
                + "', 'after': ['steady']}");
    run(station).says("[decoder] Started").stop();
    for (byte[] bad :
        List.of(
            Classes.beaconZip("faulty"),
            Classes.zip(Map.of(), Map.of("beacon.json", "{\"main\": \"Absent\"}")))) {
      publish(bad);
      Launch launch = run(station).says("[decoder] Started").stop();
      assertThat(releases(launch)).containsExactly("1", "old");
      assertThat(launch.stderr()).contains("FALLING BACK");
    }
  }

  @Test
  void aBadFirstReleaseHasNothingToGiveWayTo() {
    assertThat(
            run(publish(Classes.beaconZip("faulty")))
                .fails(15, "no carrier", "at Beacon.start")
                .stderr())
        .doesNotContain("FALLING BACK");
  }

  @Test
  void sighupRereadsTheConfigAndKeepsTheOldOneIfTheNewIsBad() {
    env.put("CONFIG_FILE", writeJson("site.json", "{'dish': 1}").toString());
    Launch launch = run(beacon("")).says("Started");
    writeJson("site.json", "{'dish': ");
    launch.signal("HUP").says("site.json:1:");
    writeJson("site.json", "{'dish': 2}");
    assertThat(launch.signal("HUP").event("STARTED", 2).getJsonObject("config").getInteger("dish"))
        .isEqualTo(2);
    writeJson("site.json", "{'SERVICE_NAME': 'other'}");
    telestion("reload").fails(1, "SERVICE_NAME has changed");
  }

  @Test
  void aReplacedPluginIsReloadedAndCanBeRolledBack() throws IOException {
    Path jar = write("plugins/beacon.jar", Classes.beaconZip("old"));
    Launch launch = run("service:beacon").says("Started");
    Files.move(write("next", Classes.beaconZip("new")), jar, StandardCopyOption.REPLACE_EXISTING);
    telestion("reload").succeeds();
    write("plugins/beacon.jar", Classes.beaconZip("faulty"));
    telestion("reload").fails(1, "the old version runs again");
    assertThat(releases(launch)).containsExactly("old", "new", "new");
  }

  @Test
  void twoHundredReloadsLeaveLoadersThreadsAndFilesFlat() {
    env.remove("TELESTION_TRUST");
    Launch launch =
        run(
                host.publish(release(0), null) + "::beacon",
                "--control",
                "c.sock",
                "--validation-policy",
                "none")
            .says("Started");
    ControlClient client = ControlClient.at(dir.resolve("c.sock")).orElseThrow();
    reload(client, 1, 20);
    int files = count(launch, "fd");
    int threads = count(launch, "task");
    reload(client, 21, 220);

    assertThat(launch.events("STARTED")).hasSize(221);
    await().untilAsserted(() -> assertThat(count(launch, "fd")).isLessThanOrEqualTo(files + 5));
    await()
        .untilAsserted(() -> assertThat(count(launch, "task")).isLessThanOrEqualTo(threads + 25));
    String histogram =
        spawn(
                System.getProperty("java.home") + "/bin/jcmd",
                launch.process.pid(),
                "GC.class_histogram")
            .succeeds()
            .stdout();
    String line =
        histogram
            .lines()
            .filter(row -> row.endsWith(".ServiceClassLoader"))
            .findFirst()
            .orElseThrow();
    assertThat(Integer.parseInt(line.strip().split(" +", 3)[1])).as("live loaders").isLessThan(15);
  }

  private void reload(ControlClient client, int first, int last) {
    for (int number = first; number <= last; number++) {
      host.publish(release(number), null);
      assertThat(client.command(Map.of("command", "reload"))).contains("restarted");
    }
  }

  private static byte[] release(int number) {
    return Classes.zip(
        Classes.beacon("1"),
        Map.of("beacon.json", "{\"main\": \"Beacon\"}", "release", "" + number));
  }

  private static int count(Launch launch, String what) {
    return new File("/proc/" + launch.process.pid() + "/" + what).list().length;
  }
}
