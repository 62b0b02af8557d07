package dev.telestion.launcher.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.telestion.archives.testing.WebHost;
import dev.telestion.archives.trust.HashedFile;
import dev.telestion.common.Folders;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tasks, members for a pass, and the states that months without a visit lead to. */
class SeasonIT extends Lab {
  private static String shell(String name, String script, String fields) {
    return "'%s': {'main': 'exec:sh', 'args': ['-c', '%s']%s}"
        .formatted(name, script, fields.isEmpty() ? "" : ", " + fields);
  }

  @Test
  void aTrackerStartsTheStackOfAPassInItsOwnStation() {
    writeJson(
        "pass.json",
        "{'services': {"
            + shell("modem", "exec sleep 600", "'start': 'manual'")
            + ", "
            + shell("link", "exec sleep 600", "'after': ['modem']")
            + "}}");
    write(
        "track.sh",
        "until [ -e rises ]; do sleep 0.05; done; " + command + " start pass; exec sleep 600");
    String id =
        stack(
            "'pass': {'main': 'service:pass'}, 'tracker': {'main': 'exec:sh', 'args': ['track.sh']}");
    Launch station = run(id, "--control", "north.sock").says("[tracker] Started");
    assertThat(telestion("status", "pass", "--control", "north.sock").succeeds().stdout())
        .containsPattern("link +stopped \\(manual\\)")
        .doesNotContain("tracker");

    write("rises", "");
    station.says("[tracker] pass is running.");

    JsonObject link =
        telestion("status", "link", "--json", "--control", "north.sock")
            .json()
            .getJsonArray("services")
            .getJsonObject(0);
    assertThat(
            ProcessHandle.of(link.getLong("pid")).orElseThrow().info().commandLine().orElseThrow())
        .contains("sleep 600");
    telestion("stop", "pass", "--control", "north.sock").succeeds();
    assertThat(station.stderr()).containsSubsequence("[link] Stopped", "[modem] Stopped");
  }

  @ParameterizedTest
  @ValueSource(strings = {"INT", "QUIT"})
  void theStopSignalArrivesEvenIfTheLauncherIgnoresIt(String signal) {
    write("modem.sh", "trap 'echo flushed; exit' " + signal + "; sleep 600 & echo listening; wait");
    writeJson(
        "modem.json", "{'main': 'exec:sh', 'args': ['modem.sh'], 'stopSignal': '" + signal + "'}");
    Launch station =
        spawn(
            "sh",
            "-c",
            "trap '' INT; exec \"$@\"",
            "sh",
            command,
            "run",
            "modem.json",
            "--dev",
            "--no-nats");

    assertThat(station.says("listening").stop().stderr()).contains("flushed");
  }

  @Test
  void aCommandSaysWhenAProgramIsReadyAndWhyItIsNotWell() {
    write("app/well.sh", "#!/bin/sh\ntest -e well || { echo no lock; exit 3; }")
        .toFile()
        .setExecutable(true);
    writeJson(
        "app/s.json",
        "{'main': 'exec:sh', 'args': ['-c', 'echo up; exec sleep 600'], 'ready': {'exec': ['./well.sh']}, 'health': {'exec': ['./well.sh']}}");
    Launch station = run("app/s.json").says("] up");
    assertThat(station.stderr()).doesNotContain("Started");

    Path well = write("well", "");
    station.says("Started");
    assertThat(well.toFile().delete()).isTrue();

    station.says("it exited with code 3; its last output: no lock");
  }

  @Test
  void noSecretReachesTheCommandLineOfAProbe() {
    writeJson(
        "s.json",
        "{'main': 'exec:true', 'expand': true, 'ready': {'exec': ['test', '${password}']}}");
    telestion("check", "s.json", "--dev", "--password", "hunter22").fails(14, "secret");
  }

  @Test
  void eachCommandNamesTheOtherWhereItIsTheOneThatHelps() {
    write("decoder.sh", "echo decoding; exec sleep 600");
    write("units.sh", "");
    String member = "'decoder': {'main': 'exec:sh', 'args': ['decoder.sh']}";
    run(stack(member)).says("] decoding");
    assertThat(telestion("reload").succeeds().stdout()).doesNotContain("units.sh");

    write("units.sh", "SCALE=2");
    assertThat(telestion("reload").succeeds().stdout())
        .contains("units.sh", "telestion restart decoder");
    write("decoder.sh", "exec sleep 601");
    assertThat(telestion("restart", "decoder").succeeds().stdout()).doesNotContain("reload");
    stack(member + " ");
    assertThat(telestion("restart", "decoder").succeeds().stdout())
        .contains("station.json", "telestion reload");
  }

  @Test
  void checkNamesEachReasonWhyAProgramWouldNotRun() throws IOException {
    byte[] foreign = Files.readAllBytes(Path.of("/bin/true"));
    foreign[18] = 8;
    write("app/mips", foreign).toFile().setExecutable(true);
    write("app/marked.py", "\ufeff#!/usr/bin/env python3\n").toFile().setExecutable(true);
    write("app/bare.py", "print(1)\n").toFile().setExecutable(true);
    writeJson(
        "app/s.json",
        """
        {'services': {'a': {'main': 'exec:./mips'}, 'b': {'main': 'exec:./marked.py'}, 'c': {'main': 'exec:./bare.py'},
          'd': {'main': 'exec:python3', 'args': ['bare.py'], 'options': {'instances': 2}}}}""");

    telestion("check", "app/s.json", "--dev", "--DATA_DIR=~/flights")
        .fails(
            14,
            "another processor: MIPS",
            "byte-order mark",
            "#! line, so",
            "\"workingDir\"",
            "\"instances\" has no effect",
            "no shell has expanded");
  }

  @Test
  void aRestartMendsWhatTheProgramHasChangedAndLeavesTheRest() {
    write(
        "app/run.sh",
        """
        echo "RUN $(stat -c %i.%Z.%z table | tr -d ' ') $(cat table value link/kept) $(ls | wc -l) $(./helper)"
        echo 9 >value; rm -r link; ln -s "$HOME/outside" link; mkdir -p junk/deep; chmod 0 junk helper; exit 1
        """);
    write("app/table", "t");
    write("app/value", "1");
    write("app/link/kept", "k");
    write("app/helper", "#!/bin/sh\necho helped");
    writeJson("app/app.json", "{'main': 'exec:sh', 'args': ['run.sh'], 'maxRestarts': 2}");
    Path outside = write("outside/kept", "mine");
    telestion("pack", "app", "-o", "app.zip").succeeds();

    Launch station = run("app.zip::app");
    station.exitCode();

    List<String> runs =
        station
            .stderr()
            .lines()
            .filter(line -> line.contains("] RUN"))
            .map(line -> line.split("RUN", 2)[1])
            .toList();
    assertThat(runs).hasSize(3).containsOnly(runs.get(0));
    assertThat(runs.get(0)).endsWith(" t1k 6 helped");
    assertThat(outside).hasContent("mine");
  }

  @Test
  void aStationBootsFromItsCacheWhenNotEvenAFolderCanBeMade() throws IOException {
    write("app/decode.sh", "#!/bin/sh\necho decoding; exec sleep 600");
    writeJson("app/app.json", "{'main': 'exec:./decode.sh'}");
    telestion("pack", "app", "-o", "app.zip").succeeds();
    WebHost host = webHost(false);
    String url =
        host.serve("/app.zip", Files.readAllBytes(dir.resolve("app.zip")))
            + "#sha256="
            + HashedFile.read(dir.resolve("app.zip")).sha256();
    write("Script.java", "public class Script extends io.vertx.core.AbstractVerticle {}");
    String id =
        stack(
            """
        'recorder': {'main': 'service:telestion.recorder'},
        'forward': {'main': 'service:telestion.http-forward', 'options': {'config': {'url': 'http://127.0.0.1:%d/'}}},
        'radio': {'main': 'service:telestion.serial', 'options': {'config': {'device': 'no-radio'}}},
        'apart': {'main': 'service:beacon', 'process': true}, 'source': {'main': 'Script.java'},
        'decoder': {'main': '%s'}"""
                .formatted(freePort(), url + "::app"));
    telestion("fetch", id).succeeds();
    host.close();
    env.remove("XDG_RUNTIME_DIR");
    env.putAll(Map.of("XDG_CACHE_HOME", dir + "/disk/cache", "TMPDIR", dir + "/disk/tmp"));
    String fill =
        """
        mkdir disk; mount -t tmpfs -o size=1m,nr_inodes=100 none disk; cp -a cache disk; mkdir disk/tmp disk/filler
        cat /dev/zero >disk/filler/large || true; n=0; while touch disk/filler/$n; do n=$((n + 1)); done; exec "$@"
        """;

    Launch station =
        spawn(
            "unshare",
            "-rm",
            "sh",
            "-ec",
            fill,
            "sh",
            command,
            "run",
            id,
            "--dev",
            "--no-nats",
            "--unattended",
            "--DATA_DIR=disk/data",
            "--http=0",
            "--control=c.sock");

    station
        .says("] decoding")
        .says("[source] Started")
        .says("not plugged in")
        .says("The status page")
        .started();
    env.put("TELESTION_CONTROL", "c.sock");
    telestion("restart", "decoder").succeeds();
    for (String writer : List.of("recorder", "forward")) {
      assertThat(statusOf(writer).getString("outage")).contains("No space left");
    }
    Folders.delete(Path.of("/proc/" + station.process.pid() + "/root" + dir + "/disk/filler"));
    station
        .until("the recorder to resume", () -> statusOf("recorder").getString("outage") == null)
        .stop();
  }

  @Test
  void eachProcessHasAShortCommandLineThatSaysWhatItIs() {
    env.put("JAVA_OPTS", "-XX:TieredStopAtLevel=1 -Dodd=a\"b\\c#d");
    Launch station = run(stack("'apart': {'main': 'service:beacon', 'process': true}"));
    station.started();

    List<String> lines =
        Stream.concat(Stream.of(station.process.toHandle()), station.process.descendants())
            .map(
                process ->
                    spawn("ps", "-o", "args=", "-p", process.pid()).succeeds().stdout().strip())
            .toList();

    assertThat(lines)
        .allMatch(line -> line.length() < 80)
        .anyMatch(line -> line.matches("telestion .* --member apart"))
        .anyMatch(line -> line.matches("telestion .* run service:station.*"));
  }
}
