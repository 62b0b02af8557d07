package dev.telestion.launcher.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Frames from TCP through a program and back, while the program crashes, is killed and swapped. */
class DecoderIT extends Lab {
  /** Each prints a frame's number. It dies of "bad", and names its process and hangs at "hang". */
  private static final String PYTHON =
      """
      import os, sys, time
      for line in sys.stdin:
          if line == "hang\\n":
              print("hangs", os.getpid(), file=sys.stderr)
              time.sleep(600)
          time.sleep(0.002)
          print(int(line))
      """;

  private static final String C =
      """
      #include <stdio.h>
      #include <stdlib.h>
      #include <unistd.h>
      int main(void) {
        char line[64];
        while (fgets(line, sizeof line, stdin)) {
          if (line[0] == 'b') abort();
          if (line[0] == 'h') { fprintf(stderr, "hangs %d\\n", getpid()); pause(); }
          usleep(2000);
          fputs(line, stdout);
          fflush(stdout);
        }
      }
      """;

  /** Its event loop reads on while a frame is still being handled. */
  private static final String ASYNC =
      """
      import asyncio, sys
      async def main():
          lines = asyncio.StreamReader()
          await asyncio.get_running_loop().connect_read_pipe(lambda: asyncio.StreamReaderProtocol(lines), sys.stdin)
          async for line in lines:
              await asyncio.sleep(0.4)
              print(int(line))
      asyncio.run(main())
      """;

  private final int port = freePort();

  private String station(String decoder) {
    return stack(
        """
        'recorder': {'main': 'service:telestion.recorder', 'options': {'config': {'addresses': ['raw', 'values']}}},
        'decoder': {'after': ['recorder'], 'stdout': 'values', %s},
        'radio': {'main': 'service:telestion.tcp', 'after': ['decoder'],
          'options': {'config': {'port': %d, 'framing': 'line', 'address': 'raw'}}}
        """
            .formatted(decoder, port));
  }

  private String python(String source, String fields) {
    write("decoder.py", source);
    return station("'main': 'exec:python3', 'args': ['decoder.py'], " + fields);
  }

  private void transmit(List<String> frames) throws IOException {
    try (Socket radio = new Socket(InetAddress.getLoopbackAddress(), port)) {
      radio.getOutputStream().write((String.join("\n", frames) + "\n").getBytes(UTF_8));
      radio.shutdownOutput();
      // The link closes its end once it has published them all.
      assertThat(radio.getInputStream().read()).isEqualTo(-1);
    }
  }

  private List<String> decoded() {
    Launch export = telestion("export", "data", "--address=values");
    export.exitCode();
    return export
        .stdout()
        .lines()
        .skip(1)
        .map(row -> row.substring(row.lastIndexOf(',') + 1))
        .toList();
  }

  private static List<String> numbers(int from, int count) {
    return IntStream.range(from, from + count).mapToObj(String::valueOf).toList();
  }

  private static void killWhenItHangs(Launch station, int nth) {
    station.until("the hang", () -> station.stderr().split("] hangs ", -1).length > nth);
    String pid = station.stderr().split("] hangs ", -1)[nth].lines().findFirst().orElseThrow();
    ProcessHandle.of(Long.parseLong(pid)).orElseThrow().destroyForcibly();
  }

  @ParameterizedTest
  @CsvSource({"python, 1", "c, 2"})
  void everyFrameIsHandledOnceAndInOrderOrCounted(String language, long seed) throws IOException {
    write("decoder.py", PYTHON);
    spawn("gcc", "-o", "decoder", write("decoder.c", C)).succeeds();
    String decoder =
        (language.equals("c")
                ? "'main': 'exec:./decoder'"
                : "'main': 'exec:python3', 'args': ['decoder.py']")
            + ", 'stdin': 'raw', 'env': {'VERSION': '%d'}";
    Launch station = run(station(decoder.formatted(0))).says("[radio] Started");
    Random random = new Random(seed);
    List<String> events = new ArrayList<>();
    Stream.of("crash", "kill", "restart", "reload")
        .forEach(event -> events.addAll(Collections.nCopies(3, event)));
    Collections.shuffle(events, random);
    List<String> good = new ArrayList<>();
    int fatal = 0;
    int hangs = 0;

    for (String event : events) {
      List<String> frames = new ArrayList<>(numbers(good.size(), 100 + random.nextInt(200)));
      good.addAll(frames);
      if (event.equals("crash") || event.equals("kill")) {
        frames.add(random.nextInt(frames.size()), event.equals("kill") ? "hang" : "bad");
        fatal++;
      }
      transmit(frames);
      int failures = fatal;
      switch (event) {
        case "restart" -> telestion("restart", "decoder").succeeds();
        case "reload" -> {
          station(decoder.formatted(good.size()));
          telestion("reload").succeeds();
        }
        case "kill" -> killWhenItHangs(station, ++hangs);
        default -> {}
      }
      station.until(
          "the failure", () -> station.stderr().split("\\[decoder] Failed", -1).length > failures);
    }

    station.until("the last frame", () -> decoded().contains(good.get(good.size() - 1)));
    assertThat(decoded()).isEqualTo(good);
    assertThat(statusOf("decoder").getLong("drops")).isEqualTo(fatal);
  }

  @Test
  void aStopOfTheStationWaitsForTheBacklogOfAProgramThatIsSlowToStart() throws IOException {
    Launch station =
        run(python("import time; time.sleep(4)\n" + PYTHON, "'stdin': 'raw'"))
            .says("[radio] Started");

    transmit(numbers(0, 300));
    station.stop();

    assertThat(decoded()).isEqualTo(numbers(0, 300));
    assertThat(station.stderr()).doesNotContain("Dropped");
  }

  @Test
  void aProgramThatIsKilledWhileItWaitsLosesNothingAndItsHalfLineIsNoFrame() throws IOException {
    String source =
        "import os, sys\nfor line in sys.stdin: os.write(1, b'%d\\nhalf' % os.getpid())\n";
    Launch station = run(python(source, "'stdin': 'raw'")).says("[radio] Started");
    transmit(List.of("frame"));
    station.until("its answer", () -> !decoded().isEmpty());

    ProcessHandle.of(Long.parseLong(decoded().get(0))).orElseThrow().destroyForcibly();

    station
        .says("on its stdout, the stream ended in the middle of a frame")
        .says("restarting in")
        .stop();
    assertThat(decoded()).hasSize(1);
    assertThat(station.stderr()).doesNotContain("had read");
  }

  @Test
  void anEventLoopThatReadsAheadHasItsLossCountedAndFinishesItsFramesAtARestart()
      throws IOException {
    Launch station = run(python(ASYNC, "'stdin': 'raw'")).says("[radio] Started");
    transmit(List.of("1", "2", "bad", "3", "4"));
    station.says("restarting in");
    assertThat(statusOf("decoder").getLong("drops")).isEqualTo(3);

    transmit(numbers(5, 6));
    station.until("the next run", () -> decoded().contains("5"));
    telestion("restart", "decoder").succeeds();

    station.until("the last frame", () -> decoded().contains("10"));
    assertThat(decoded()).containsExactly("1", "2", "5", "6", "7", "8", "9", "10");
  }

  @Test
  void theHalfLineOfAProgramThatDiesOfAnExceptionIsNoFrame() throws IOException {
    Launch station =
        run(python("print(input(), end='')\nraise ValueError", "'stdin': 'raw'"))
            .says("[radio] Started");
    transmit(List.of("12"));
    station
        .says("on its stdout, the stream ended in the middle of a frame")
        .says("restarting in")
        .stop();
    assertThat(decoded()).isEmpty();
  }

  @Test
  void inAFloodWhatMayHaveBeenLostIsCounted() throws IOException {
    Launch station =
        run(python(PYTHON.replace("time.sleep(0.002)", "pass"), "'stdin': 'raw'"))
            .says("[radio] Started");
    List<String> frames = new ArrayList<>(numbers(0, 40_000));
    frames.add(30_000, "bad");

    transmit(frames);

    station.until("the last frame", () -> decoded().contains("39999"));
    List<Integer> decoded = decoded().stream().map(Integer::valueOf).toList();
    assertThat(decoded).isSorted().doesNotHaveDuplicates();
    assertThat(statusOf("decoder").getLong("drops"))
        .isBetween((long) frames.size() - decoded.size(), 10_000L);
  }

  @Test
  void aCommandThatIsNotReadWithinMaxAgeIsTakenBackOutOfThePipe() throws IOException {
    String source = "import os, time\nwhile not os.path.exists('go'): time.sleep(0.02)\n" + PYTHON;
    Launch station =
        run(python(source, "'stdin': {'address': 'raw', 'maxAge': '2s'}")).says("[radio] Started");

    transmit(List.of("1", "2"));
    station.until("both drops", () -> statusOf("decoder").getLong("drops") == 2);
    write("go", "");
    transmit(List.of("3"));

    station.until("the fresh command", () -> !decoded().isEmpty());
    assertThat(decoded()).containsExactly("3");
    assertThat(station.stderr()).contains("maxAge (2s)");
  }

  @Test
  void sendSaysWhenItsMessageIsOnlyQueued() {
    run(stack(
            "'up': {'main': 'exec:cat', 'stdin': 'live'}, 'uplink': {'main': 'exec:sleep', 'args': ['600'], 'stdin': 'tc', 'ready': {'log': 'never'}}"))
        .says("[up] Started");

    assertThat(telestion("send", "live", "ARM").succeeds().output()).isEmpty();
    assertThat(telestion("send", "tc", "ARM").succeeds().stderr())
        .contains("uplink is down", "waits");
    assertThat(telestion("send", "live", "--request", "ARM").succeeds().stderr())
        .contains("queued, and not answered")
        .doesNotContain("down");
  }

  @Test
  void aSerialLinkLeavesTheLaunchersSignalsAndFilesAlone() throws IOException {
    Path notes = write("notes/flight.txt", "worth keeping");
    Path temporary = Files.createDirectory(dir.resolve("tmp"));
    Files.createSymbolicLink(temporary.resolve("jna-link"), notes.getParent());
    env.put("TMPDIR", temporary.toString());
    Launch station =
        run(stack(
                "'radio': {'main': 'service:telestion.serial', 'options': {'config': {'device': 'none'}}},"
                    + "'signals': {'main': 'exec:grep', 'args': ['SigIgn', '/proc/self/status'], 'after': ['radio']}"))
            .says("[signals] SigIgn");

    String ignoredHere =
        Files.readString(Path.of("/proc/self/status"))
            .replaceFirst("(?s).*SigIgn:\\s*(\\w+).*", "$1");
    assertThat(station.stderr()).containsPattern("SigIgn:\\s*" + ignoredHere);
    station.signal("HUP").says("Reloaded").stop();
    assertThat(notes).exists();
  }
}
