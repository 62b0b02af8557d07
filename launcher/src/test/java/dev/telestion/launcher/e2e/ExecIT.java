package dev.telestion.launcher.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExecIT extends Lab {
  private String shell(String name, String script, String fields) {
    write(name + ".sh", script);
    return "'%s': {'main': 'exec:sh', 'args': ['%s.sh'], %s}".formatted(name, name, fields);
  }

  @Test
  void aProgramGetsItsConfigTwiceAndNoneOfTheLaunchersVariables() throws IOException {
    writeJson("site.json", "{'north': {'rate': 5, 'dish': {'az': 7}, 'TOKEN': 'swordfish'}}");
    env.putAll(Map.of("CONFIG_FILE", "site.json", "CONFIG_KEY", "north", "WATCHDOG_USEC", "1"));
    String script =
        "env > env; cp \"$CONFIG_FILE\" seen.json; stat -c %a \"$CONFIG_FILE\"; echo \"token $TOKEN\" >&2";
    Launch launch = run(stack(shell("rotor", script, "'env': {'MODE': 'a $b'}"))).succeeds();

    List<String> variables = Files.readAllLines(dir.resolve("env"));
    assertThat(variables)
        .contains("rate=5", "SERVICE_NAME=rotor", "MODE=a $b")
        .noneMatch(
            line ->
                line.matches(
                    "(TELESTION_(?!STATION_SOCKET=)|JAVA_OPTS|WATCHDOG_|CONFIG_KEY|dish|LC_ALL).*"));
    JsonObject file = new JsonObject(Files.readString(dir.resolve("seen.json")));
    assertThat(file.getJsonObject("dish").getInteger("az")).isEqualTo(7);
    assertThat(launch.stderr()).contains("[rotor] 600", "[rotor] token ***");
    String configFile =
        variables.stream()
            .filter(line -> line.startsWith("CONFIG_FILE="))
            .findFirst()
            .orElseThrow();
    assertThat(Path.of(configFile.substring("CONFIG_FILE=".length()))).doesNotExist();
  }

  @Test
  void eachKindOfReadinessHoldsBackWhatComesAfter() {
    int port = freePort();
    int monitor = freePort();
    String gated =
        "echo waiting; until [ -e go ]; do sleep 0.02; done; exec nats-server -a 127.0.0.1 -p ";
    Launch launch =
        run(
            stack(
                String.join(
                    ",",
                    shell("broker", gated + port, "'ready': {'tcp': " + port + "}"),
                    shell(
                        "web",
                        gated + "-1 -m " + monitor,
                        "'ready': {'http': 'http://127.0.0.1:" + monitor + "/varz'}"),
                    shell(
                        "talker",
                        "until [ -e go ]; do sleep 0.02; done; echo 'Locked (1) on 437'; exec sleep 600",
                        "'ready': {'log': 'Locked (1)'}"),
                    "'last': {'main': 'Beacon', 'after': ['broker', 'web', 'talker']}")));
    launch.says("[broker] waiting");
    assertThat(telestion("status", "--json").json().getJsonArray("services"))
        .extracting(service -> ((JsonObject) service).getString("state"))
        .containsExactly("starting", "starting", "starting", "waiting");
    write("go", "");
    launch.started();
    launch.stop();
    assertThat(isListening(port)).isFalse();
  }

  @Test
  void aProgramThatEndsBeforeItIsReadyDidNotStart() {
    run(stack(shell("radio", "echo no such device; exit 3", "'ready': {'log': 'up'}")))
        .fails(15, "radio did not start", "code 3", "no such device");
  }

  @Test
  void aCrashLoopEndsAtItsLimit() {
    run(stack(shell("radio", "printf x >> runs; exit 9", "'maxRestarts': 2")))
        .fails(1, "radio failed", "code 9", "maxRestarts");
    assertThat(dir.resolve("runs")).hasContent("xxx");
  }

  @ParameterizedTest
  @ValueSource(strings = {"TERM", "KILL"})
  void noDescendantOutlivesTheLauncher(String signal) throws IOException {
    String script =
        """
        sleep 600 & echo $! >> pids
        (env -i sleep 600 & echo $! >> pids)
        (setsid sleep 600 & echo $! >> pids)
        trap '' TERM
        echo $$ >> pids; echo all up; exec sleep 600
        """;
    Launch launch = run(stack(shell("tree", script, "'stopTimeout': '300ms'"))).says("all up");
    List<Long> pids = Files.readAllLines(dir.resolve("pids")).stream().map(Long::valueOf).toList();
    assertThat(pids).hasSize(4).allMatch(Lab::isRunning);
    launch.signal(signal).exitCode();
    await().until(() -> pids.stream().noneMatch(Lab::isRunning));
  }

  @Test
  void aProgramFromAnArchiveRunsInAnUnpackedCopy() {
    write(
        "app.zip",
        Classes.zip(
            Map.of(),
            Map.of(
                "tool.json",
                "{\"main\": \"exec:bin/tool\"}",
                "bin/tool",
                "#!/bin/sh\ncat table.txt\n",
                "table.txt",
                "calibrated")));
    assertThat(run("app.zip::tool", "--SERVICE_NAME=tool").succeeds().stderr())
        .contains("[tool] calibrated");
  }

  @Test
  void secretsFromEnvFromAUrlAndInJsonAreMaskedInAProgramsOutput() {
    env.putAll(Map.of("PASSWORD", "quoted\"fish", "DB", "pg://me:urlfish@localhost/tm"));
    String script = "echo \"env $API_TOKEN, url urlfish\"; grep PASSWORD \"$CONFIG_FILE\"";
    Launch launch = run(stack(shell("a", script, "'env': {'API_TOKEN': 'envfish'}"))).succeeds();
    assertThat(launch.stderr()).contains("env ***, url ***", "\"PASSWORD\": \"***\"");
  }

  @Test
  void aProgramThatNeverGetsReadyIsReportedWithWhatWasAwaited() {
    run(stack(shell("a", "exec sleep 99", "'ready': {'log': 'up'}, 'startTimeout': '300ms'")))
        .fails(15, "its \"ready\" waits for a line of output with \"up\"");
  }

  @Test
  void whatAProgramWritesIntoItsArchiveDoesNotChangeItsNextStart() {
    String script =
        "#!/bin/sh\nls bin >> %s\ntouch bin/added\necho 'exit 0' > new; mv new bin/tool; exit 9\n"
            .formatted(dir.resolve("runs"));
    write(
        "app.zip",
        Classes.zip(
            Map.of(), Map.of("tool.json", "{\"main\": \"exec:bin/tool\"}", "bin/tool", script)));
    run(stack("'tool': {'main': 'app.zip::tool', 'maxRestarts': 2}")).fails(1, "code 9");
    assertThat(dir.resolve("runs")).hasContent("tool\ntool\ntool");
  }

  @Test
  void oneReaperServesAllProgramsAndIsReplacedIfItIsKilled() throws IOException {
    Path temporary = Files.createDirectory(dir.resolve("it's $(odd) \u00e4"));
    env.put("TMPDIR", temporary.toString());
    env.remove("XDG_RUNTIME_DIR");
    String script =
        "(setsid sleep 600 & echo $! >> pids); echo $$ >> pids; echo up; exec sleep 600";
    Launch launch =
        run(stack(shell("a", script, "") + "," + shell("b", script, "")), "--control", "socket")
            .says("[a] up")
            .says("[b] up");
    assertThat(reapersOf(launch)).hasSize(1);
    ProcessHandle first = reapersOf(launch).get(0);
    first.destroyForcibly();
    await().until(() -> reapersOf(launch).stream().anyMatch(next -> !next.equals(first)));
    // It has been told of all programs by the time that it is told of a restart.
    telestion("restart", "a", "--control", "socket").succeeds();
    await().until(() -> Files.readAllLines(dir.resolve("pids")).size() == 6);
    assertThat(temporary).isDirectoryContaining("glob:**/telestion-exec-*");

    launch.signal("KILL").exitCode();
    List<Long> pids = Files.readAllLines(dir.resolve("pids")).stream().map(Long::valueOf).toList();
    await().until(() -> pids.stream().noneMatch(Lab::isRunning));
    await()
        .untilAsserted(
            () -> assertThat(temporary).isDirectoryNotContaining("glob:**/telestion-exec-*"));
  }

  private static List<ProcessHandle> reapersOf(Launch launch) {
    return launch
        .process
        .children()
        .filter(child -> child.info().commandLine().orElse("").endsWith("telestion-reaper"))
        .toList();
  }

  @Test
  void aDescendantThatKeepsForkingAndExitingEndsToo() throws IOException {
    write("relay.sh", "[ -e go ] || exit; sh relay.sh &\n");
    write("go", "");
    try {
      String script = "(flock 9; sh relay.sh) 9>lock >/dev/null 2>&1; echo up; exec sleep 600";
      run(stack(shell("tree", script, "'stopTimeout': '5s'")))
          .says("[tree] up")
          .signal("TERM")
          .exitCode();
      // Each link of the chain holds the lock, and hands it on to the next.
      await().until(() -> spawn("flock", "-n", "lock", "true").exitCode() == 0);
    } finally {
      Files.delete(dir.resolve("go"));
    }
  }
}
