package dev.telestion.launcher.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.telestion.archives.testing.GnuPg;
import dev.telestion.archives.testing.TestCa;
import dev.telestion.common.Folders;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Members misbehave beside a numbered stream, which the recorder must get whole. */
class IsolationIT extends Lab {
  private final int port = freePort();
  private final AtomicBoolean streaming = new AtomicBoolean(true);
  private CompletableFuture<Integer> sent;

  private String station(String recorderConfig, String members) {
    Classes.compile("Trouble", Classes.source("Trouble")).forEach(this::write);
    return stack(
        """
        'recorder': {'main': 'service:telestion.recorder', 'options': {'config': {%s}}},
        'tcp': {'main': 'service:telestion.tcp', 'options': {'config': {'port': %d, 'framing': 'line'}}, 'after': ['recorder']}
        %s"""
            .formatted(recorderConfig, port, members));
  }

  private static String trouble(String name, String fields) {
    return ", '%1$s': {'main': 'Trouble', 'options': {'config': {'orders': '%1$s'}}%2$s}"
        .formatted(name, fields);
  }

  private String load(String name, String role, String fields) {
    Classes.compile("Load", Classes.source("Load")).forEach(this::write);
    return ", '%s': {'main': 'Load', 'options': {'config': {'role': '%s'}}%s}"
        .formatted(name, role, fields);
  }

  private static ProcessHandle ownProcessOf(Launch launch) {
    return launch
        .process
        .children()
        .filter(child -> child.info().command().orElse("").endsWith("java"))
        .findFirst()
        .orElseThrow();
  }

  private Launch stream(Launch launch) {
    launch.until(
        "all members",
        () -> {
          Launch status = telestion("status", "--json");
          return status.exitCode() == 0 && status.json().getString("state").equals("running");
        });
    sent =
        CompletableFuture.supplyAsync(
            () -> {
              try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
                int count = 0;
                while (streaming.get() || count < 10) {
                  socket.getOutputStream().write(("n" + count++ + "\n").getBytes(UTF_8));
                  LockSupport.parkNanos(Duration.ofMillis(2).toNanos());
                }
                return count;
              } catch (IOException e) {
                throw new AssertionError(e);
              }
            },
            task -> new Thread(task).start());
    return launch;
  }

  private List<String> recorded(Object folder) {
    return telestion("export", folder, "--format", "csv")
        .succeeds()
        .stdout()
        .lines()
        .skip(1)
        .map(row -> row.substring(row.lastIndexOf(',') + 1))
        .toList();
  }

  private void assertEveryFrameIsRecorded() {
    streaming.set(false);
    int count = sent.join();
    await().until(() -> recorded("data").contains("n" + (count - 1)));
    assertThat(recorded("data"))
        .isEqualTo(IntStream.range(0, count).mapToObj(number -> "n" + number).toList());
  }

  private void awaitRun(String member, int restarts) {
    await()
        .pollInterval(Duration.ofMillis(500))
        .untilAsserted(
            () ->
                assertThat(statusOf(member).getMap())
                    .containsEntry("restarts", restarts)
                    .containsEntry("state", "running"));
  }

  private long pidOf(String member) {
    String reply = telestion("send", member, "who", "--request").succeeds().stdout();
    return Long.parseLong(reply.replaceAll("(?s).*pid (\\d+).*", "$1"));
  }

  @Test
  void aLeakAnExitAndAKillEachCostAMemberInItsOwnProcessOneRestart() {
    Launch launch =
        stream(run(station("", trouble("apart", ", 'process': {'javaOptions': ['-Xmx48m']}"))));
    assertThat(pidOf("apart")).isNotEqualTo(launch.process.pid());

    telestion("send", "apart", "leak").succeeds();
    awaitRun("apart", 1);
    assertThat(statusOf("apart").getString("lastError")).contains("memory");
    telestion("send", "apart", "exit").succeeds();
    awaitRun("apart", 2);
    ProcessHandle.of(pidOf("apart")).orElseThrow().destroyForcibly();
    awaitRun("apart", 3);
    assertEveryFrameIsRecorded();

    long last = pidOf("apart");
    launch.kill();
    await().until(() -> !isRunning(last));
  }

  @Test
  void aMemberWhoseLoopIsStuckFailsAndGetsASoundOne() {
    Launch launch =
        stream(run(station("", trouble("inside", "") + trouble("apart", ", 'process': true"))));

    telestion("send", "inside", "block").succeeds();
    telestion("send", "apart", "block").succeeds();
    launch.says("stuck");
    awaitRun("inside", 1);
    awaitRun("apart", 1);

    assertThat(pidOf("inside")).isEqualTo(launch.process.pid());
    assertThat(statusOf("recorder").getInteger("restarts")).isZero();
    assertEveryFrameIsRecorded();
    launch.stop();
  }

  @Test
  void framesWaitWhileTheRecorderIsSwapped() {
    stream(run(station("", "")));

    for (int i = 1; i <= 3; i++) {
      station("'note': " + i, "");
      assertThat(telestion("reload").succeeds().stdout()).contains("recorder");
    }

    assertEveryFrameIsRecorded();
  }

  @Test
  void framesWaitWhileTheRecorderMovesIntoAProcessOfItsOwnAndBack() throws IOException {
    Launch launch = stream(run(station("", "")));
    String inside = Files.readString(dir.resolve("station.json"));
    String apart =
        inside.replace("telestion.recorder\",", "telestion.recorder\", \"process\": true,");
    for (String next : List.of(apart, inside, apart)) {
      write("station.json", next);
      assertThat(telestion("reload").succeeds().stdout()).contains("recorder");
    }

    assertEveryFrameIsRecorded();
    assertThat(launch.stop().stderr()).doesNotContain("Dropped");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aFrozenProcessLeavesItsBacklogToItsNextRunInAnyProcess(boolean staysApart) {
    String recorder = "'addresses': ['echo']";
    Launch launch =
        run(station(recorder, load("echo", "echo", ", 'process': true, 'stopTimeout': '1s'")))
            .says("[echo] Started")
            .says("[tcp] Started");
    spawn("kill", "-STOP", ownProcessOf(launch).pid()).succeeds();
    stream(launch);

    station(
        recorder,
        load("echo", "echo", staysApart ? ", 'process': {'javaOptions': ['-Xmx64m']}" : ""));
    telestion("reload").succeeds();
    streaming.set(false);

    int count = sent.join();
    await().until(() -> recorded("data").contains("n" + (count - 1)));
    // The one frame that the process had been given is lost with it.
    assertThat(recorded("data"))
        .isEqualTo(IntStream.range(1, count).mapToObj(number -> "n" + number).toList());
    assertThat(statusOf("echo").getInteger("drops")).isOne();
  }

  @Test
  void everyKindOfQueueFloodsAtOnceInASmallHeapWhileTheRecorderKeepsUp() {
    env.merge("JAVA_OPTS", " -Xmx96m", String::concat);
    List<String> stalled = List.of("mqtt", "nats", "program1", "program2", "program3", "frozen");
    String members =
        load("flood", "flood", ", 'process': true")
            + load("slow", "slow", "")
            + load("mute", "mute", ", 'process': true")
            + ", 'mqtt': {'main': 'service:telestion.mqtt', 'options': {'config': {'url': 'mqtt://127.0.0.1:%d', 'publish': {'values': 'v'}}}}"
                .formatted(freePort())
            + ", 'nats': {'main': 'service:telestion.nats', 'options': {'config': {'publish': {'values': 'v', 'raw': 'r'}}}}"
            + ", 'frozen': {'main': 'service:telestion.mqtt', 'process': true, 'options': {'config': {'url': 'mqtt://127.0.0.1:%d', 'publish': {'raw': 'r'}}}}"
                .formatted(freePort())
            + IntStream.rangeClosed(1, 3)
                .mapToObj(
                    ", 'program%d': {'main': 'exec:sleep', 'args': ['600'], 'stdin': {'address': 'raw', 'framing': 'hex'}}"
                        ::formatted)
                .collect(Collectors.joining());
    Launch launch =
        stream(
            telestion(
                "run",
                station("", members),
                "--dev",
                "--unattended",
                "--NATS_URL=127.0.0.1:" + freePort()));
    for (int i = 0; i < 6; i++) {
      spawn("sh", "-c", "\"$0\" tail raw 2>&1 | (head -c 1; exec sleep 600)", command);
    }

    telestion("send", "go", "now").succeeds();
    launch.says("all sent");

    assertEveryFrameIsRecorded();
    assertThat(launch.stderr())
        .contains("was the longest, and memory is short", "a consumer of rows is too far behind");
    assertThat(stalled)
        .allSatisfy(name -> assertThat(statusOf(name).getLong("drops")).as(name).isPositive());
    assertThat(statusOf("recorder").getLong("drops")).isZero();
  }

  @Test
  void aProcessThatRegistersWithoutEndFailsAlone() {
    env.merge("JAVA_OPTS", " -Xmx96m", String::concat);
    Launch launch = stream(run(station("", load("greedy", "register", ", 'process': true"))));

    launch.says("registered more consumers than the launcher's heap");

    assertEveryFrameIsRecorded();
  }

  @Test
  void anOwnProcessRestartsAfterTheLaunchersFilesHaveGone() throws IOException {
    List<Path> files =
        List.of(
            write("stick/ca.pem", Files.readAllBytes(TestCa.CERTIFICATE)),
            write("stick/key.asc", GnuPg.PUBLISHER.publicKey()),
            write("stick/vertx.json", "{\"workerPoolSize\": 3}"),
            write("stick/site.json", "{}"));
    run(
            station("", trouble("apart", ", 'process': true")),
            "--ca-cert",
            files.get(0),
            "--trust",
            files.get(1),
            "--options",
            files.get(2),
            "--conf",
            files.get(3),
            "-cp",
            ".:stick")
        .says("[apart] Started");
    Folders.delete(dir.resolve("stick"));

    ProcessHandle.of(pidOf("apart")).orElseThrow().destroyForcibly();

    awaitRun("apart", 1);
  }

  @Test
  void aStandardOutputThatNobodyReadsStopsNeitherRecordingNorSignals() {
    String printers =
        ", 'hello': {'main': 'service:hello'}, 'monitor': {'main': 'service:telestion.monitor'}";
    spawn("mkfifo", "out").succeeds();
    String fillAndRun =
        "exec 1<>out; dd if=/dev/zero of=out oflag=nonblock bs=1 2>/dev/null; exec \"$@\"";
    Launch launch =
        stream(
            spawn(
                "sh",
                "-c",
                fillAndRun,
                "sh",
                command,
                "run",
                station("", printers),
                "--dev",
                "--no-nats"));

    assertEveryFrameIsRecorded();
    launch.stop();
  }

  @Test
  void aLauncherThatIsOutOfMemorySaysSoAndEndsWithItsPrograms() {
    env.merge("JAVA_OPTS", " -Xmx48m", String::concat);
    String program = ", 'program': {'main': 'exec:sleep', 'args': ['600']}";
    Launch launch = run(station("", trouble("inside", "") + program)).says("[program] Started");
    launch.says("[inside] Started");
    List<ProcessHandle> children = launch.process.descendants().toList();

    telestion("send", "inside", "leak").exitCode();

    assertThat(launch.exitCode()).isEqualTo(3);
    assertThat(launch.stderr()).contains("out of memory", "\"process\"");
    assertThat(children).isNotEmpty();
    await().until(() -> children.stream().noneMatch(child -> isRunning(child.pid())));
  }

  @Test
  void aLogThatNobodyReadsStopsNeitherRecordingNorSignals() {
    String chatty =
        ", 'chatty': {'main': 'exec:sh', 'args': ['-c', 'seq 200000; touch said; exec sleep 600']}";
    spawn("mkfifo", "log").succeeds();
    Launch launch =
        spawn(
            "sh",
            "-c",
            "exec \"$@\" 2<>log",
            "sh",
            command,
            "run",
            station("", chatty),
            "--dev",
            "--no-nats");
    launch.until("the flood of lines", () -> Files.exists(dir.resolve("said")));
    awaitRun("tcp", 0);

    telestion("send", "tm", "frame").succeeds();

    await().untilAsserted(() -> assertThat(recorded("data")).containsExactly("frame"));
    launch.stop();
  }

  @Test
  void onAFullDiskEveryFrameIsRecordedOrCountedAndRecordingResumes() throws IOException {
    Files.createDirectory(dir.resolve("data"));
    Launch launch =
        stream(
            spawn(
                "unshare",
                "-rm",
                "sh",
                "-c",
                "mount -t tmpfs -o size=1m none data && exec \"$@\"",
                "sh",
                command,
                "run",
                station("", ""),
                "--dev",
                "--no-nats"));
    Path disk = Path.of("/proc/" + launch.process.pid() + "/cwd/data");

    spawn("sh", "-c", "cat /dev/zero > \"$0\"", disk.resolve("ballast")).exitCode();
    launch.says("Cannot write the recording");
    Files.delete(disk.resolve("ballast"));
    streaming.set(false);

    String last = "n" + (sent.join() - 1);
    Path copy = dir.resolve("copy");
    await()
        .until(
            () -> {
              spawn("cp", "-rT", disk, copy).succeeds();
              return recorded(copy).contains(last);
            });
    JsonObject recorder = statusOf("recorder");
    assertThat(recorded(copy).size() + recorder.getInteger("drops")).isEqualTo(sent.join());
  }
}
