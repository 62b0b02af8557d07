package dev.telestion.launcher.benchmark;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;

/** What a service that has been running for a while gets done in a second. */
final class Throughput {
  static final int PAIRS = 5;

  /** Where both sides are about as fast, the noise of a few pairs would decide the ratio. */
  private static final int PAIRS_OF_EQUALS = 21;

  private static final int FRAME = 256;
  private static final int BURST = 1_000;
  private static final int WARM_UP_FRAMES = 3_000_000;
  private static final int TIMED_FRAMES = 3_000_000;
  private static final String STATION =
      """
      {"services": {
        "recorder": {"main": "service:telestion.recorder"},
        "nats": {"main": "service:telestion.nats", "options": {"config": {"publish": {"tm": "sat.tm"}}}},
        "tcp": {"main": "service:telestion.tcp", "options": {"config": {"framing": "length"}}, "after": ["recorder", "nats"]}}}
      """;

  private final Bench bench;

  Throughput(Bench bench) {
    this.bench = bench;
  }

  void eventBus() throws Exception {
    compare(
        "event-bus requests",
        "stock",
        PAIRS_OF_EQUALS,
        () -> roundTrips(bench.ours("run", "service:RoundTrips", "--dev", "--no-nats")),
        () -> roundTrips(bench.stock("service:RoundTrips")));
  }

  void telemetry() throws Exception {
    Files.writeString(bench.dir.resolve("station.json"), STATION);
    compare(
        "frames to the recorder and NATS",
        "by hand",
        PAIRS_OF_EQUALS,
        () -> frames("service:station", 25),
        () -> frames("service:ByHand", 16));
  }

  void demo() throws Exception {
    int port = Bench.freePort();
    compare(
        "microseconds of processor time for the demo",
        "by hand",
        PAIRS,
        () ->
            processorTime(
                bench.ours(
                    "run",
                    "service:ground-station",
                    "--dev",
                    "--no-nats",
                    "--port=" + port,
                    "--remote=127.0.0.1:" + port)),
        () -> processorTime(bench.stock("service:DemoByHand", "-Dport=" + port)));
    bench.shell("rm -rf data");
  }

  /** Of all its threads, over 20 of the lines that it prints each second, after the first 10. */
  private double processorTime(List<String> line) throws Exception {
    Process process = bench.start(line, "");
    long began = 0;
    long used = 0;
    for (int second = 1; second <= 30; second++) {
      bench.await(process, "");
      if (second == 10) {
        began = System.nanoTime();
        used = nanosOnProcessor(process);
      }
    }
    double share = (nanosOnProcessor(process) - used) / (double) (System.nanoTime() - began);
    process.destroyForcibly().waitFor();
    return share * 1e6;
  }

  private static long nanosOnProcessor(Process process) {
    return process.info().totalCpuDuration().orElseThrow().toNanos();
  }

  private double roundTrips(List<String> line) throws Exception {
    Process process = bench.start(line, "");
    double rate = Double.parseDouble(bench.await(process, "rate"));
    process.destroyForcibly().waitFor();
    return rate;
  }

  /** Fails unless every frame reaches both the disk, with so many bytes of its own, and NATS. */
  private double frames(String identifier, int overhead) throws Exception {
    int natsPort = Bench.freePort();
    int port = Bench.freePort();
    Process broker =
        bench.start(List.of("nats-server", "-a", "127.0.0.1", "-p", "" + natsPort), "");
    Process launcher = null;
    try (Socket subscriber = subscribe(natsPort)) {
      launcher =
          bench.start(
              bench.ours(
                  "run",
                  identifier,
                  "--dev",
                  "--DATA_DIR=frames",
                  "--NATS_URL=127.0.0.1:" + natsPort,
                  "--port=" + port),
              "-Xmx128m");
      try (Socket modem = Bench.connect(port)) {
        pass(WARM_UP_FRAMES, modem, subscriber, (long) WARM_UP_FRAMES * (FRAME + overhead));
        long began = System.nanoTime();
        pass(
            TIMED_FRAMES,
            modem,
            subscriber,
            (long) (WARM_UP_FRAMES + TIMED_FRAMES) * (FRAME + overhead));
        return TIMED_FRAMES * 1e9 / (double) (System.nanoTime() - began);
      }
    } finally {
      if (launcher != null) {
        launcher.destroyForcibly().waitFor();
      }
      broker.destroyForcibly().waitFor();
      bench.shell("rm -rf frames; sync");
    }
  }

  private void pass(int frames, Socket modem, Socket subscriber, long bytesOnDisk)
      throws Exception {
    FutureTask<Void> received = new FutureTask<>(() -> receive(frames, subscriber));
    new Thread(received).start();
    sendFrames(frames, modem);
    received.get();
    Bench.until("the recording", () -> recorded() >= bytesOnDisk);
  }

  static void sendFrames(int frames, Socket modem) throws IOException {
    ByteBuffer burst = ByteBuffer.allocate(BURST * (4 + FRAME));
    for (int i = 0; i < BURST; i++) {
      // The last byte of each frame is the only '#' that the subscriber sees.
      burst.putInt(FRAME).put(new byte[FRAME - 1]).put((byte) '#');
    }
    for (int sent = 0; sent < frames; sent += BURST) {
      modem.getOutputStream().write(burst.array());
    }
  }

  private static Socket subscribe(int port) throws Exception {
    Socket socket = Bench.connect(port);
    socket.setSoTimeout(60_000);
    socket
        .getOutputStream()
        .write("CONNECT {\"verbose\":false}\r\nSUB sat.tm 1\r\n".getBytes(US_ASCII));
    return socket;
  }

  private static Void receive(int frames, Socket subscriber) throws IOException {
    InputStream in = subscriber.getInputStream();
    byte[] chunk = new byte[1 << 16];
    for (int seen = 0; seen < frames; ) {
      int length = in.read(chunk);
      if (length < 0) {
        throw new IOException("NATS hung up after " + seen + " frames");
      }
      for (int i = 0; i < length; i++) {
        seen += chunk[i] == '#' ? 1 : 0;
      }
    }
    return null;
  }

  private long recorded() throws IOException {
    try (Stream<Path> files = Files.walk(bench.dir.resolve("frames"))) {
      return files.filter(Files::isRegularFile).mapToLong(file -> file.toFile().length()).sum();
    }
  }

  static void compare(
      String name, String baselineName, int pairs, Callable<Double> work, Callable<Double> baseline)
      throws Exception {
    List<Double> ours = new ArrayList<>();
    List<Double> theirs = new ArrayList<>();
    List<Double> ratios = new ArrayList<>();
    for (int i = 0; i < pairs; i++) {
      ours.add(work.call());
      theirs.add(baseline.call());
      ratios.add(ours.get(i) / theirs.get(i));
    }
    ratios.sort(null);
    System.out.printf(
        "%n| Work | A second | %s | Ratio | Range of the pairs |%n|---|--:|--:|--:|--:|%n| %s | %,.0f | %,.0f | %.2f | %.2f to %.2f |%n",
        baselineName,
        name,
        Bench.median(ours),
        Bench.median(theirs),
        Bench.median(ours) / Bench.median(theirs),
        ratios.get(0),
        ratios.get(pairs - 1));
  }
}
