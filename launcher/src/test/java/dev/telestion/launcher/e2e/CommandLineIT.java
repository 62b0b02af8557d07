package dev.telestion.launcher.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import org.junit.jupiter.api.Test;

class CommandLineIT extends Lab {
  @Test
  void helpAndVersionWorkForEveryCommand() {
    String help = telestion("--help").succeeds().stdout();
    var commands =
        help.lines()
            .filter(line -> line.matches("  [a-z]+ .*"))
            .map(line -> line.strip().split(" ", 2)[0])
            .toList();
    assertThat(commands).contains("run", "trust", "systemd");
    for (String name : commands) {
      assertThat(telestion(name, "--help").succeeds().stdout())
          .startsWith("Usage: telestion " + name);
    }
    assertThat(telestion("trust", "add", "--version").succeeds().stdout())
        .matches("telestion \\d+\\.\\d+\\.\\d+\n");
  }

  @Test
  void mistakesInUsageExitTwoAndShowNoValue() {
    telestion().fails(2, "Run a station:");
    telestion("stauts").fails(2, "Did you mean status");
    telestion("run", "--dev").fails(2, "ID", "telestion run --help");
    telestion("run", "service:hello", "--start-timeout", "soon").fails(2, "--start-timeout", "30s");
    assertThat(telestion("list", "--pasword=swordfish").fails(2, "--pasword").output())
        .doesNotContain("swordfish");
  }

  @Test
  void anOptionComesFromItsVariableUnlessTheFlagIsGiven() {
    writeJson("a/x.json", "{'main': 'A', 'description': 'From a'}");
    writeJson("b/x.json", "{'main': 'B', 'description': 'From b'}");
    writeJson("a/settings.json", "{'rate': 1}");
    env.put("TELESTION_SERVICE_PATH", "a:b");
    assertThat(telestion("list").succeeds().stdout())
        .contains("From a", "service:hello")
        .doesNotContain("settings");
    JsonArray listed = new JsonArray(telestion("list", "--json", "-cp", "b").succeeds().stdout());
    assertThat(listed)
        .contains(new JsonObject(Map.of("name", "x", "description", "From b", "file", "b/x.json")));
    env.put("TELESTION_DEV", "maybe");
    telestion("config").fails(2, "TELESTION_DEV");
  }

  @Test
  void configShowsOriginsAndKeepsSecretsAndStrayVariablesBack() {
    String beacon =
        beacon(
            "'options': {'config': {'db': {'port': 1}, 'pin': '0000'}}, 'configSchema': {'properties': {'pin': {'writeOnly': true}}}");
    write(
        "site.json", "{\r\n\"db\": {\"port\": 2}, // tuned\r\n}".getBytes(StandardCharsets.UTF_16));
    env.putAll(Map.of("CONFIG_FILE", "site.json", "pin", "4711", "STRAY", "1"));

    assertThat(telestion("config", beacon, "--db.port=3").succeeds().stdout())
        .containsPattern(
            "db.port +3 +command line\n +overrides +2 +site.json\n +overrides +1 +beacon.json\n")
        .doesNotContain("4711", "0000", "STRAY");
    assertThat(telestion("config", beacon, "--json", "--all", "--show-secrets").json().getMap())
        .containsEntry("pin", "4711")
        .containsEntry("STRAY", "1");
  }

  @Test
  void configShowsEachMemberOfAStack() {
    JsonObject services =
        telestion(
                "config",
                stack("'a': {'main': 'Beacon'}, 'b': {'main': 'Beacon'}"),
                "--json",
                "--services.a.k=v")
            .json()
            .getJsonObject("services");
    assertThat(services.getJsonObject("a").getMap())
        .isEqualTo(Map.of("SERVICE_NAME", "a", "k", "v"));
    assertThat(services.getJsonObject("b").getMap()).isEqualTo(Map.of("SERVICE_NAME", "b"));
  }

  @Test
  void checkStartsAndCreatesNothingAndReportsEveryProblem() {
    assertThat(telestion("check", beacon(""), "--dev").succeeds().stdout())
        .contains("OK")
        .doesNotContain("STARTING");
    assertThat(dir.resolve("data")).doesNotExist();
    telestion(
            "check",
            stack("'a': {'main': 'Absent'}, 'b': {'main': 'service:beacn', 'optinal': true}"))
        .fails(
            14,
            "4 problems",
            "Class Absent",
            "Did you mean beacon?",
            "Did you mean optional?",
            "NATS_URL, SERVICE_NAME, DATA_DIR");
    run("Absent").fails(15, "Class Absent", "service path");
  }

  @Test
  void aSystemPropertyReachesTheService() {
    Classes.compile(
            "Prop",
            "public class Prop extends io.vertx.core.AbstractVerticle { public void start() { System.out.println(System.getProperty(\"site\") + Long.getLong(\"n\")); vertx.undeploy(deploymentID()); } }")
        .forEach(this::write);
    env.put("JAVA_OPTS", "-Xss1m -Dn=7");
    assertThat(run("Prop", "-Dsite=a=b").succeeds().stdout()).isEqualTo("a=b7\n");
  }

  @Test
  void anIdentifierThatAKeyHasSwallowedIsExplained() {
    telestion("run", "--armed", "service:hello").fails(2, "Put it first");
  }
}
