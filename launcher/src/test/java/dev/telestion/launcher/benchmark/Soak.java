package dev.telestion.launcher.benchmark;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.LockSupport;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** What {@code bin/soak} runs: a numbered stream into the recorder, while all else goes wrong. */
public final class Soak {
  private static final int WARM_UP_RELOADS = 200;
  private static final int RELOADS = 1_000;
  private static final long NANOS_PER_FRAME = 1_000_000;
  private static final long NANOS_PER_RELOAD = 150_000_000;
  private static final List<String> TROUBLES = List.of("leak", "spin", "exit", "kill");
  private static final String STATION =
      """
      {"services": {
        "recorder": {"main": "service:telestion.recorder", "options": {"config": {"version": %d}}},
        "udp": {"main": "service:telestion.udp", "options": {"config": {"port": %d}}, "after": ["recorder"]},
        "app": {"main": "app.zip::Trivial"}%s}}
      """;
  private static final String TROUBLED =
      """
      , "%1$s": {"main": "Trouble", "options": {"config": {"orders": "%1$s"}}, "process": {"javaOptions": ["-Xmx48m"]}}
      """;

  private record Use(long heapKib, long residentKib, long threads, long files) {}

  private final Bench bench;
  private final Control control;
  private final int port = Bench.freePort();
  private final Process launcher;
  private volatile boolean streaming = true;
  private int version;

  private Soak(Bench bench) throws Exception {
    this.bench = bench;
    this.control = new Control(bench.dir.resolve("socket"));
    publish();
    launcher =
        bench.start(
            bench.ours(
                "run", "station.json", "--dev", "--no-nats", "--control=socket", "--trial=0s"),
            // With all of the heap resident from the start, what grows is outside it.
            "-Xms64m -Xmx64m -XX:+AlwaysPreTouch");
    control.awaitAllRunning();
  }

  public static void main(String[] arguments) throws Exception {
    boolean held;
    try (Bench bench = new Bench(Path.of("bin/telestion").toAbsolutePath())) {
      held = new Soak(bench).run();
    }
    System.out.println(held ? "The soak holds." : "The soak FAILS.");
    System.exit(held ? 0 : 1);
  }

  private boolean run() throws Exception {
    FutureTask<Integer> stream = new FutureTask<>(this::stream);
    new Thread(stream).start();
    Use before;
    Use after;
    try {
      before = reload(WARM_UP_RELOADS);
      after = reload(RELOADS);
    } finally {
      streaming = false;
    }
    int sent = stream.get();
    long counted = 0;
    List<String> restarts = new ArrayList<>();
    boolean allStruck = true;
    for (JsonObject service : control.services()) {
      if (TROUBLES.contains(service.getString("name"))) {
        restarts.add(service.getString("name") + " " + service.getLong("restarts"));
        allStruck &= service.getLong("restarts") > 0;
      } else {
        counted += service.getLong("drops");
      }
    }
    launcher.destroy();
    launcher.waitFor();

    Process export = bench.start(bench.ours("export", "data"), "");
    List<String> rows = export.inputReader(UTF_8).lines().skip(1).toList();
    int inOrder = 0;
    while (inOrder < rows.size() && rows.get(inOrder).endsWith(",n" + inOrder)) {
      inOrder++;
    }
    System.out.printf(
        """
        Frames: %,d sent, %,d recorded (%,d in order), %,d counted as dropped
        Restarts: %s

        | | Live heap | Resident | Threads | Open files |
        |---|--:|--:|--:|--:|
        """,
        sent, rows.size(), inOrder, counted, String.join(", ", restarts));
    print("Before", before);
    print("After %,d reloads".formatted(RELOADS), after);
    return allStruck
        && rows.size() == sent
        && inOrder == sent
        && after.heapKib() <= before.heapKib() * 1.1
        && after.residentKib() <= before.residentKib() * 1.2
        && after.threads() <= before.threads() + 4
        && after.files() <= before.files() + 4;
  }

  private static void print(String when, Use use) {
    System.out.printf(
        "| %s | %.1f MiB | %.0f MiB | %d | %d |%n",
        when, use.heapKib() / 1024.0, use.residentKib() / 1024.0, use.threads(), use.files());
  }

  private int stream() throws IOException {
    int count = 0;
    try (DatagramSocket socket = new DatagramSocket()) {
      for (long began = System.nanoTime(); streaming; count++) {
        byte[] frame = ("n" + count).getBytes(UTF_8);
        socket.send(
            new DatagramPacket(frame, frame.length, InetAddress.getLoopbackAddress(), port));
        LockSupport.parkNanos(began + count * NANOS_PER_FRAME - System.nanoTime());
      }
    }
    return count;
  }

  /** Each reload brings a new archive, and every tenth swaps the recorder as well. */
  private Use reload(int times) throws Exception {
    long began = System.nanoTime();
    for (int i = 0; i < times; i++) {
      if (i % 200 == 0) {
        control.awaitAllRunning();
        for (String trouble : TROUBLES) {
          strike(trouble);
        }
      }
      version++;
      publish();
      control.require(JsonObject.of("command", "reload"));
      LockSupport.parkNanos(began + i * NANOS_PER_RELOAD - System.nanoTime());
    }
    control.awaitAllRunning();
    return use();
  }

  private void strike(String trouble) throws IOException {
    if (trouble.equals("kill")) {
      String reply = control.send(trouble, "who", /* request= */ true).getString("text");
      ProcessHandle.of(Long.parseLong(reply.substring("pid ".length())))
          .orElseThrow()
          .destroyForcibly();
    } else {
      control.send(trouble, trouble, /* request= */ false);
    }
  }

  private void publish() throws IOException {
    String troubled = String.join("", TROUBLES.stream().map(TROUBLED::formatted).toList());
    Files.writeString(
        bench.dir.resolve("station.json"), STATION.formatted(version / 10, port, troubled));
    Map<String, byte[]> files =
        Map.of(
            "Trivial.class", Files.readAllBytes(bench.dir.resolve("Trivial.class")),
            "Trivial.json", Files.readAllBytes(bench.dir.resolve("Trivial.json")),
            "version", Integer.toString(version).getBytes(UTF_8));
    try (var zip = new ZipOutputStream(Files.newOutputStream(bench.dir.resolve("app.zip")))) {
      for (Map.Entry<String, byte[]> file : files.entrySet()) {
        zip.putNextEntry(new ZipEntry(file.getKey()));
        zip.write(file.getValue());
      }
    }
  }

  private Use use() throws Exception {
    String jcmd = System.getProperty("java.home") + "/bin/jcmd";
    Process histogram = bench.start(List.of(jcmd, "" + launcher.pid(), "GC.class_histogram"), "");
    long heap = Long.parseLong(bench.await(histogram, "Total").replaceFirst(".* ", ""));
    return new Use(
        heap / 1024,
        Bench.status(launcher.toHandle(), "VmRSS"),
        Bench.status(launcher.toHandle(), "Threads"),
        Path.of("/proc/" + launcher.pid() + "/fd").toFile().list().length);
  }
}
