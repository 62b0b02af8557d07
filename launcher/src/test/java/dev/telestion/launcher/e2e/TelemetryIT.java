package dev.telestion.launcher.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.telestion.testkit.LocalServer;
import io.nats.client.Connection;
import io.nats.client.Dispatcher;
import io.nats.client.Nats;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The bundled services in a real launcher, under floods, kills and full disks. */
class TelemetryIT extends Lab {
  private static final int FRAME = 256;

  private final int port = freePort();
  private final AtomicInteger sent = new AtomicInteger();

  /** A space packet that carries its number. */
  private static byte[] frame(int number) {
    byte[] bytes = new byte[FRAME];
    Arrays.fill(bytes, (byte) number);
    return ByteBuffer.wrap(bytes)
        .putInt(0, 0x0123c000 | (number % 0x4000))
        .putShort(4, (short) (FRAME - 7))
        .putInt(6, number)
        .array();
  }

  /** A stack in which TCP feeds the sinks, which are given as members. */
  private String station(String sinks, String after) {
    return stack(
        """
        %s, 'tcp': {'main': 'service:telestion.tcp', 'after': [%s], 'restart': 'never',
                    'options': {'config': {'port': %d, 'framing': 'ccsds'}}}"""
            .formatted(sinks, after, port));
  }

  private String recorder() {
    return station(
        "'recorder': {'main': 'service:telestion.recorder', 'restart': 'never'}", "'recorder'");
  }

  /** Sends that many frames, or until the launcher is gone. */
  private CompletableFuture<Void> flood(Launch launch, int count) {
    launch.says("Listening on TCP");
    return CompletableFuture.runAsync(
        () -> {
          try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port);
              OutputStream out = new BufferedOutputStream(socket.getOutputStream(), 50_000)) {
            while (sent.get() < count) {
              out.write(frame(sent.getAndIncrement()));
            }
          } catch (IOException gone) {
            // The tests count what arrived.
          }
        });
  }

  private long stored(String suffix) throws IOException {
    try (Stream<Path> files = Files.walk(dir.resolve("data"))) {
      return files
          .filter(file -> file.toString().endsWith(suffix))
          .mapToLong(file -> (file.toFile().length() - 12) / (FRAME + 25))
          .sum();
    }
  }

  /** Replays the recordings to a socket, checks each frame, and returns their number. */
  private int replay() throws IOException {
    try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      server.setSoTimeout(90_000);
      Launch launch =
          run(
              stack(
                  """
          'tcp': {'main': 'service:telestion.tcp',
                  'options': {'config': {'mode': 'client', 'port': %d, 'address': 'unused', 'sendAddress': 'tm'}}},
          'replay': {'main': 'service:telestion.replay', 'after': ['tcp'],
                     'options': {'config': {'file': 'recordings', 'speed': 0}}}"""
                      .formatted(server.getLocalPort())));
      try (Socket socket = server.accept()) {
        CompletableFuture<Launch> stopped =
            CompletableFuture.supplyAsync(() -> launch.says("Replayed").stop());
        InputStream in = new BufferedInputStream(socket.getInputStream());
        int count = 0;
        for (byte[] frame = in.readNBytes(FRAME); frame.length > 0; frame = in.readNBytes(FRAME)) {
          assertThat(Arrays.equals(frame, frame(count++))).isTrue();
        }
        assertThat(stopped.join().stderr()).doesNotContain("Dropped");
        return count;
      }
    }
  }

  @Test
  void aFloodLargerThanTheHeapReachesTheRecorderAndNatsAndIsReplayed() throws Exception {
    int count = 400_000;
    env.merge("JAVA_OPTS", " -Xmx64m", String::concat);
    try (LocalServer broker = LocalServer.nats().start();
        Connection client = Nats.connect(broker.address())) {
      AtomicInteger inOrder = new AtomicInteger();
      Dispatcher dispatcher =
          client.createDispatcher(
              message ->
                  inOrder.addAndGet(
                      Arrays.equals(message.getData(), frame(inOrder.get())) ? 1 : 0));
      dispatcher.setPendingLimits(0, 0);
      dispatcher.subscribe("sat.tm");
      client.flush(Duration.ofSeconds(30));
      String station =
          station(
              """
          'recorder': {'main': 'service:telestion.recorder'},
          'nats': {'main': 'service:telestion.nats', 'options': {'config': {'publish': {'tm': 'sat.tm'}}}}""",
              "'recorder', 'nats'");
      Launch launch = telestion("run", station, "--dev", "--NATS_URL", broker.address());

      CompletableFuture<Void> flood = flood(launch, count);

      launch.until("every frame at NATS", () -> flood.isDone() && inOrder.get() == count).stop();
    }
    assertThat(replay()).isEqualTo(count);
  }

  @Test
  void aKillWhileRecordingCostsNoWholeRecord() throws IOException {
    Launch launch = run(recorder());
    CompletableFuture<Void> flood = flood(launch, Integer.MAX_VALUE);

    launch.until("some records", () -> stored(".rec") > 20_000).kill();

    flood.join();
    assertThat(replay()).isEqualTo(stored(".rec"));
  }

  @Test
  void aFullDiskIsAClearFailureAndWhatWasWrittenStaysReadable() throws IOException {
    // A limit on the size of files cuts a write short as a full disk does, and needs no root.
    Launch launch =
        spawn("prlimit", "--fsize=1000000", command, "run", recorder(), "--dev", "--no-nats");

    flood(launch, 10_000).join();

    launch.fails(1, "Cannot write the recording", "stays readable", "Dropped");
    assertThat(replay()).isEqualTo((1_000_000 - 12) / (FRAME + 25));
  }

  @Test
  void aKillWhileSpoolingCostsNoWholeRecordEvenBesideAReplica() throws IOException {
    int httpPort = freePort();
    String forward =
        "{'main': 'service:telestion.http-forward', 'options': {'config': {'url': 'http://127.0.0.1:%d/', 'retryDelay': '100ms'}}}"
            .formatted(httpPort);
    Launch killed = run(station("'forward': " + forward, "'forward'"));
    flood(killed, 1000).join();
    killed.until("some records", () -> stored(".spool") >= 500);
    Launch replica = run(stack("'forward': " + forward)).says("0 bytes are spooled");
    killed.kill();
    long spooled = stored(".spool");
    replica.stop();
    assertThat(dir.resolve("data/spool/forward/1/lock")).exists();

    List<Integer> received = Collections.synchronizedList(new ArrayList<>());
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), httpPort), 0);
    server.createContext(
        "/",
        exchange -> {
          received.add(ByteBuffer.wrap(exchange.getRequestBody().readAllBytes()).getInt(6));
          exchange.sendResponseHeaders(204, -1);
          exchange.close();
        });
    server.start();
    try {
      run(stack("'forward': " + forward))
          .until("the spool", () -> received.size() >= spooled)
          .stop();
    } finally {
      server.stop(0);
    }
    assertThat(received).isEqualTo(IntStream.range(0, (int) spooled).boxed().toList());
  }

  @Test
  void theDemoStationPrintsTelemetryAndItsRecordingReplaysToTheEnd() {
    run("service:ground-station", "--port", port, "--remote", "127.0.0.1:" + port)
        .says("frames/s  {\"sequence\":")
        .stop();

    assertThat(run("service:telestion.replay", "--file", "data", "--speed", 0).succeeds().stderr())
        .containsPattern("Replayed [1-9]");
  }

  @Test
  void helloGreets() {
    assertThat(run("service:hello", "--NAME", "Aurora").says("Hello").stop().stdout())
        .isEqualTo("Hello, Aurora!\n");
  }
}
