package dev.telestion.launcher.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.telestion.archives.testing.WebHost;
import dev.telestion.archives.testing.Zips;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class FleetIT extends HttpLab {
  private static final Path EXAMPLE = Path.of("../examples/fleet").toAbsolutePath();
  private static final String TRUST = "--trust=publisher.public.asc";

  private final WebHost host = webHost(false);

  private void publish(Object folder, String name) throws IOException {
    telestion("pack", folder, "-o", "release/" + name).succeeds();
    telestion("sign", "release/" + name, "--key", "publisher.secret.asc").succeeds();
    for (String file : List.of(name, name + ".asc")) {
      host.serve("/mirror/" + file, Files.readAllBytes(dir.resolve("release/" + file)));
    }
  }

  private Launch site(String name, String place, int port) {
    return telestion(
        "run",
        place + "/station.zip::station",
        TRUST,
        "--CONFIG_FILE",
        EXAMPLE.resolve("sites.json"),
        "--CONFIG_KEY",
        name,
        "--hubPort",
        port);
  }

  @Test
  void theExampleRunsTwoSitesAndAHubFromOneRelease() throws IOException {
    telestion("keygen").succeeds();
    publish(EXAMPLE.resolve("station"), "station.zip");
    publish(EXAMPLE.resolve("decoder"), "decoder.zip");
    int port = freePort();

    Launch hub = site("hub", host.url("/mirror").toString(), port).says("[collector] Started");
    assertThat(host.callsTo("/mirror/decoder.zip")).isEmpty();
    site("north", host.url("/mirror").toString(), port).says("version 3.1");
    site("south", "release", port).says("version 3.1");

    hub.until(
        "both sites",
        () -> {
          Launch export = telestion("export", "data/hub");
          return export.exitCode() == 0
              && export.stdout().contains(",north,")
              && export.stdout().contains(",south,");
        });
    assertThat(telestion("status").succeeds().stdout())
        .containsPattern("broker .* 1\\.0\\.0 \\(\\w{12}\\)");
  }

  @Test
  void aDryRunTellsWhatTheReloadThenDoesAndTheLabelFollows() throws IOException {
    telestion("keygen").succeeds();
    String decoder = "{'main': 'exec:sleep', 'args': [600], 'version': '%s'}";
    writeJson("build/d.json", decoder.formatted("1.0"));
    publish("build", "d.zip");
    String members =
        "'decoder': {'main': '"
            + host.url("/mirror/d.zip")
            + "::d'}, 'kept': {'main': 'service:beacon'},"
            + "'tuned': {'main': 'service:beacon', 'options': {'config': {'db': {'password': '%s'}}}}, '%s': {'main': 'service:beacon', 'options': {'config': {'DATA_DIR': '%2$s'}}}";
    Launch station =
        serve(stack(members.formatted("hunter1", "old")), TRUST).says("[decoder] Started");
    station.event("STARTED", 3);
    String running = statusOf("decoder").getString("sha256");
    writeJson("build/d.json", decoder.formatted("2.0"));
    publish("build", "d.zip");
    stack(members.formatted("hunter2", "new"));

    JsonArray changes = telestion("reload", "--dry-run", "--json").json().getJsonArray("changes");

    assertThat(
            changes.stream()
                .map(JsonObject.class::cast)
                .map(change -> change.getString("service") + " " + change.getString("change")))
        .containsExactly("decoder restarted", "tuned restarted", "new added", "old removed");
    assertThat(changes.encode())
        .contains("from 1.0 (", "to 2.0 (", "db.password")
        .doesNotContain("hunter");
    assertThat(station.stderr()).doesNotContain("Stopped");
    assertThat(dir.resolve("new")).doesNotExist();
    assertThat(
            telestion("cache", "list")
                .succeeds()
                .stdout()
                .lines()
                .filter(line -> line.contains("in use")))
        .singleElement()
        .asString()
        .startsWith(running.substring(0, 12));
    assertThat(get("metrics").body()).contains("version=\"1.0\"");

    assertThat(telestion("reload", "--json").json().getJsonArray("changes")).isEqualTo(changes);
    assertThat(get("metrics").body()).contains("version=\"2.0\"").doesNotContain("version=\"1.0\"");
    assertThat(telestion("history", "decoder", "--json").succeeds().stdout())
        .contains("\"version\":\"1.0\"");
    assertThat(telestion("rollback").succeeds().stdout()).contains("version 2.0 (");
    assertThat(statusOf("decoder").getString("version")).isEqualTo("1.0");
    host.serve("/mirror/d.zip", Zips.version("forged"));
    telestion("reload", "--dry-run").fails(1, "would be refused");
  }

  @Test
  void pipesAreReadOnceAndStillServeAReload() throws IOException {
    telestion("keygen").succeeds();
    writeJson("build/d.json", "{'main': 'exec:sleep', 'args': ['${seconds}'], 'expand': true}");
    publish("build", "d.zip");
    String line =
        " release/d.zip::d --dev --no-nats --trust <(cat publisher.public.asc) --conf <(echo '{\"seconds\": 600}')";

    spawn("bash", "-c", "exec \"$0\" run" + line, command).says("Started");

    assertThat(telestion("reload").succeeds().stdout()).contains("nothing has changed");
    spawn("bash", "-c", "exec \"$0\" systemd" + line, command).fails(14, "is a pipe");
  }

  @Test
  void aUnitGetsTheVariablesThatTheStackUses() {
    writeJson(
        "s.json",
        "{'expand': true, 'services': {'a': {'main': 'exec:sleep', 'args': ['${seconds}']}, 'b': {'main': 'exec:true', 'enabled': '${wanted:-true}'}}}");
    env.putAll(Map.of("seconds", "600", "wanted", "false", "unrelated", "1"));

    assertThat(telestion("systemd", "s.json", "--no-nats").succeeds().stdout())
        .contains("seconds=600", "wanted=false")
        .doesNotContain("unrelated");
  }
}
