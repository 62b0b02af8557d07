package dev.telestion.launcher.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.telestion.archives.testing.TestCa;
import dev.telestion.archives.testing.WebHost;
import java.io.IOException;
import java.net.URI;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ConfigFilesIT extends Lab {
  @Test
  void whatMayNotBeMeantIsReported() {
    write("site.yaml", "services.radio.port: 25002\nname: north# the old one\n");
    write("site.properties", "addresses[0]=tm\nport=5 # spare\n");

    assertThat(
            telestion("config", "--CONFIG_FILE=site.yaml", "--conf=site.properties")
                .succeeds()
                .stderr())
        .contains(
            "site.yaml:1:1: \"services.radio.port\"",
            "site.yaml:2:7",
            "site.properties:1:",
            "site.properties:2:");
  }

  @Test
  void anOptionalStoreIsReadOverTheOperatorsCaAndKeepsItsValuesWhenItFails() throws IOException {
    WebHost host = webHost(true);
    URI url = host.serve("/site", "{\"site\": \"north\"}".getBytes(UTF_8));
    writeJson(
        "store.json",
        "{'type': 'http', 'optional': true, 'config': {'host': '127.0.0.1', 'port': %d, 'path': '/site', 'ssl': true}}"
            .formatted(url.getPort()));
    Launch station =
        run(beacon(""), "--config-store", "store.json", "--ca-cert", TestCa.CERTIFICATE);
    station.started();
    host.close();

    assertThat(telestion("reload").succeeds().stdout()).contains("nothing has changed");
    station.says("keeps its last values");
  }

  @Test
  void aSecretIsMaskedHoweverJsonEscapesItAndNoTextIsReordered() {
    write(
        "show.py",
        "import json, os\ns = json.dumps(os.environ['password'])\nprint(s, json.dumps(s), s.replace('f6', 'F6'), 'a\\u202eb')");
    writeJson("show.json", "{'main': 'exec:python3', 'args': ['show.py']}");

    assertThat(run("show.json", "--password", "Antennenh\u00f6he/\"1").succeeds().stderr())
        .contains("a\\u202eb")
        .doesNotContain("Antennenh");
  }

  @Test
  void membersShareATableAndOneThatIsTooLargeIsNamed() {
    String table =
        IntStream.range(0, 40_000)
            .mapToObj(n -> "'channel%06d': %d.5".formatted(n, n))
            .collect(Collectors.joining(",", "{'table': {", "}}"));
    String members =
        IntStream.range(0, 100)
            .mapToObj(n -> "'m" + n + "': {'main': 'service:telestion.monitor'}")
            .collect(Collectors.joining(","));
    env.put("JAVA_OPTS", "-Xmx64m");

    Launch station = run(stack(members), "--conf", writeJson("table.json", table));
    station
        .until("all to start", () -> station.stderr().split("] Started", -1).length > 100)
        .stop();

    run(
            "service:hello",
            "--conf",
            write("huge.json", "{\"t\": [" + "{},".repeat(2_500_000) + "1]}"))
        .fails(14, "huge.json", "-Xmx");
  }
}
