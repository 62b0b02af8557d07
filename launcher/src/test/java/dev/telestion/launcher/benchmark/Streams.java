package dev.telestion.launcher.benchmark;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.bus.framing.Deframer;
import dev.telestion.bus.framing.FrameFormat;
import dev.telestion.bus.framing.FrameSink;
import dev.telestion.bus.framing.Framing;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** How fast frames are cut, pass through a member, and are exported. */
final class Streams {
  private static final int FRAME = 256;
  private static final int BURST = 1_000;
  private static final byte[] LINES =
      ("{\"altitude\":1234.5,\"note\":\"" + "x".repeat(70) + "\"}\n").repeat(BURST).getBytes(UTF_8);
  private static final String LOOP =
      """
      {"services": {"member": %s, "tcp": {"main": "service:telestion.tcp", "after": ["member"],
        "options": {"config": {"framing": "line", "address": "in", "sendAddress": "out"}}}}}
      """;
  private static final String COUNTED =
      """
      {"services": {"member": {"main": "Counter", "process": %b},
        "tcp": {"main": "service:telestion.tcp", "after": ["member"], "options": {"config": {"framing": "length"}}}}}
      """;
  private static final String FILTERED =
      """
      {"services": {"counter": {"main": "Counter"}, "filter": %s,
        "tcp": {"main": "service:telestion.tcp", "after": ["counter", "filter"], "options": {"config": {"framing": "line", "address": "raw"}}}}}
      """;
  private static final String WATCHED =
      """
      {"plot": ["tm"], "services": {"recorder": {"main": "service:telestion.recorder"},
        "tcp": {"main": "service:telestion.tcp", "after": ["recorder"], "options": {"config": {"framing": "line"}}}}}
      """;

  private final Bench bench;
  private final Control control;

  Streams(Bench bench) {
    this.bench = bench;
    this.control = new Control(bench.dir.resolve("socket"));
  }

  void framings() throws Exception {
    System.out.printf("%n| Framing | Frames, MB a second | Noise |%n|---|--:|--:|%n");
    Map<String, Object> settings = Map.of("syncWord", "1ACFFC1D", "frameLength", FRAME);
    for (Framing framing : Framing.values()) {
      FrameFormat format = FrameFormat.of(settings::get, framing);
      Random random = new Random(1);
      ByteArrayOutputStream stream = new ByteArrayOutputStream();
      for (int i = 0; i < 1 << 14; i++) {
        stream.writeBytes(format.encode(frame(framing, random, i)));
      }
      byte[] noise = new byte[stream.size()];
      random.nextBytes(noise);
      System.out.printf(
          "| %s | %,.0f | %,.0f |%n",
          framing, rate(format, stream.toByteArray(), 1 << 14), rate(format, noise, 0));
    }
  }

  private static byte[] frame(Framing framing, Random random, int number) {
    byte[] bytes = new byte[FRAME];
    random.nextBytes(bytes);
    ByteBuffer header = ByteBuffer.wrap(bytes);
    switch (framing) {
      case CCSDS -> header.putInt(0x0123c000 | number).putShort((short) (FRAME - 7));
      case SYNC -> header.putInt(0x1acffc1d);
      case LINE -> header.put(Base64.getEncoder().encode(bytes), 0, FRAME);
      default -> {}
    }
    return bytes;
  }

  /** In MB a second, with each frame copied out, as a link does. */
  private static double rate(FrameFormat format, byte[] wire, int leastFrames) {
    List<byte[]> reads = new ArrayList<>();
    for (int at = 0; at < wire.length; at += FRAME * 16) {
      reads.add(Arrays.copyOfRange(wire, at, Math.min(at + FRAME * 16, wire.length)));
    }
    List<Double> rates = new ArrayList<>();
    for (int run = 0; run < 31; run++) {
      List<byte[]> frames = new ArrayList<>();
      Deframer deframer =
          format.newDeframer(
              new FrameSink() {
                @Override
                public void frame(byte[] bytes, int offset, int length) {
                  frames.add(Arrays.copyOfRange(bytes, offset, offset + length));
                }

                @Override
                public void skipped(String reason) {}
              });
      long began = System.nanoTime();
      reads.forEach(read -> deframer.feed(read, read.length));
      rates.add(wire.length * 1e3 / (double) (System.nanoTime() - began));
      if (frames.size() < (format.framing() == Framing.RAW ? reads.size() : leastFrames)) {
        throw new IllegalStateException(format.framing() + " gave " + frames.size() + " frames");
      }
    }
    return Bench.median(rates);
  }

  void members() throws Exception {
    String inside = "{\"main\": \"Relay\"}";
    Throughput.compare(
        "lines through `cat`",
        "in-process",
        Throughput.PAIRS,
        () -> through("{\"main\": \"exec:cat\", \"stdin\": \"in\", \"stdout\": \"out\"}"),
        () -> through(inside));
    Throughput.compare(
        "frames to a verticle in its own process",
        "in-process",
        Throughput.PAIRS,
        () -> reaching(COUNTED.formatted(true)),
        () -> reaching(COUNTED.formatted(false)));
  }

  void onVertx5() throws Exception {
    String onVertx4 = COUNTED.formatted(true).replace("Counter", "PlainCounter");
    Throughput.compare(
        "frames to a verticle on Vert.x 5",
        "Vert.x 4, own process",
        Throughput.PAIRS,
        () -> reaching(onVertx4.replace("PlainCounter", "fat.jar::PlainCounter")),
        () -> reaching(onVertx4));
  }

  /**
   * A flood through a Python filter, whose exact hand-over of slow streams must not cost it speed.
   */
  void pythonFilter(String otherCommand) throws Exception {
    Files.writeString(
        bench.dir.resolve("filter.py"),
        "import sys\nfor line in sys.stdin: sys.stdout.write(line)\n");
    String python =
        "{\"main\": \"exec:python3\", \"args\": [\"filter.py\"], \"stdin\": \"raw\", \"stdout\": \"tm\"}";
    String cat = "{\"main\": \"exec:cat\", \"stdin\": \"raw\", \"stdout\": \"tm\"}";
    Throughput.compare(
        "lines through a Python filter",
        otherCommand == null ? "Through `cat`" : "The other build",
        Throughput.PAIRS,
        () -> filtered(python, bench.ours().get(0)),
        () ->
            otherCommand == null
                ? filtered(cat, bench.ours().get(0))
                : filtered(python, otherCommand));
  }

  /** Times the second million of lines. They are counted in the launcher, which no link slows. */
  private double filtered(String filter, String command) throws Exception {
    int port = Bench.freePort();
    byte[] burst = ("x".repeat(FRAME - 1) + "#\n").repeat(BURST).getBytes(UTF_8);
    Process launcher = launchWith(command, FILTERED.formatted(filter), "--port=" + port);
    try (Socket modem = Bench.connect(port)) {
      long began = 0;
      for (int million = 0; million < 2; million++) {
        began = System.nanoTime();
        for (int i = 0; i < 1_000_000 / BURST; i++) {
          modem.getOutputStream().write(burst);
        }
        bench.await(launcher, "million");
      }
      return 1_000_000 * 1e9 / (double) (System.nanoTime() - began);
    } finally {
      launcher.destroy();
      launcher.waitFor();
    }
  }

  /** Times the last three of six million frames. If one is lost, it fails after three minutes. */
  private double reaching(String station) throws Exception {
    int port = Bench.freePort();
    Process launcher = launch(station, "--port=" + port);
    var unused =
        launcher
            .onExit()
            .orTimeout(3, TimeUnit.MINUTES)
            .whenComplete((ended, late) -> launcher.destroy());
    try (Socket modem = Bench.connect(port)) {
      long began = 0;
      for (int half = 0; half < 2; half++) {
        began = System.nanoTime();
        Throughput.sendFrames(3_000_000, modem);
        for (int million = 0; million < 3; million++) {
          bench.await(launcher, "million");
        }
      }
      return 3_000_000 * 1e9 / (double) (System.nanoTime() - began);
    } finally {
      launcher.destroy();
      launcher.waitFor();
    }
  }

  private double through(String member) throws Exception {
    int port = Bench.freePort();
    Process launcher = launch(LOOP.formatted(member), "--port=" + port);
    try (Socket socket = Bench.connect(port)) {
      socket.setSoTimeout(60_000);
      echo(socket, 500);
      long began = System.nanoTime();
      echo(socket, 500);
      return 500 * BURST * 1e9 / (double) (System.nanoTime() - began);
    } finally {
      launcher.destroy();
      launcher.waitFor();
    }
  }

  private static void echo(Socket socket, int bursts) throws Exception {
    FutureTask<Void> sent = new FutureTask<>(() -> send(socket.getOutputStream(), bursts, 0));
    new Thread(sent).start();
    InputStream in = socket.getInputStream();
    byte[] back = new byte[LINES.length];
    for (int i = 0; i < bursts; i++) {
      if (in.readNBytes(back, 0, back.length) < back.length || !Arrays.equals(back, LINES)) {
        throw new IOException("Burst " + i + " did not come back whole");
      }
    }
    sent.get();
  }

  private static Void send(OutputStream out, int bursts, long nanosEach) throws IOException {
    long began = System.nanoTime();
    for (int i = 0; i < bursts; i++) {
      LockSupport.parkNanos(began + i * nanosEach - System.nanoTime());
      out.write(LINES);
    }
    return null;
  }

  /** Records a flood beside a tail and a page's requests, then more up to 2 GB, and exports it. */
  void floodAndExport() throws Exception {
    int port = Bench.freePort();
    int http = Bench.freePort();
    Process launcher = launch(WATCHED, "--port=" + port, "--http=" + http);
    // Nobody reads it, so it is the slowest client there can be.
    Process tail = bench.start(bench.ours("tail", "tm", "--control=socket"), "");
    int bursts = 16_000;
    int paced = 2_000;
    try (Socket socket = Bench.connect(port)) {
      FutureTask<Void> flood =
          new FutureTask<>(() -> send(socket.getOutputStream(), paced, 10_000_000));
      long began = System.nanoTime();
      new Thread(flood).start();
      List<Double> millis = new ArrayList<>();
      while (!flood.isDone()) {
        long asked = System.nanoTime();
        try (InputStream in =
            URI.create("http://127.0.0.1:" + http + "/page/plots").toURL().openStream()) {
          in.readAllBytes();
        }
        millis.add((System.nanoTime() - asked) / 1e6);
        Thread.sleep(250);
      }
      flood.get();
      System.out.printf(
          "%nFlood: %,.0f messages a second, %d dropped; the plot answers in %.0f ms%n",
          paced * BURST * 1e9 / (double) (System.nanoTime() - began),
          control.total("drops"),
          Bench.median(millis));
      tail.destroy();
      send(socket.getOutputStream(), bursts - paced, 0);
      socket.shutdownOutput();
      socket.getInputStream().readAllBytes();
    }
    launcher.destroy();
    launcher.waitFor();

    long began = System.nanoTime();
    Process export = bench.start(bench.ours("export", "data"), "-Xmx64m");
    long rows = export.inputReader(UTF_8).lines().count() - 1;
    if (export.waitFor() != 0 || rows != (long) bursts * BURST) {
      throw new IOException("The export has " + rows + " rows");
    }
    System.out.printf(
        "Export: %,d messages, 2 GB, as CSV in %.0f s and a 64 MiB heap%n",
        rows, (System.nanoTime() - began) / 1e9);
    bench.shell("rm -rf data");
  }

  private Process launch(String station, String... more) throws Exception {
    return launchWith(bench.ours().get(0), station, more);
  }

  private Process launchWith(String command, String station, String... more) throws Exception {
    Files.writeString(bench.dir.resolve("streams.json"), station);
    List<String> line = bench.ours("run", "streams.json", "--dev", "--no-nats", "--control=socket");
    line.set(0, command);
    line.addAll(List.of(more));
    Process launcher = bench.start(line, "-Xmx128m");
    control.awaitAllRunning();
    return launcher;
  }
}
