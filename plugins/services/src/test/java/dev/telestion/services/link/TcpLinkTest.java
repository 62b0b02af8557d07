package dev.telestion.services.link;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.telestion.services.StationTest;
import dev.telestion.testkit.DeployedService;
import dev.telestion.testkit.Inbox;
import dev.telestion.testkit.LocalServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class TcpLinkTest extends StationTest {
  private final int port = LocalServer.freePort();

  private Socket connect() throws IOException {
    Socket socket = new Socket(LOOPBACK, port);
    socket.setSoTimeout(30_000);
    return socket;
  }

  private static void write(Socket socket, String text) throws IOException {
    socket.getOutputStream().write(text.getBytes(UTF_8));
  }

  private static String read(Socket socket, int bytes) throws IOException {
    return new String(socket.getInputStream().readNBytes(bytes), UTF_8);
  }

  @Test
  void eachClientHasItsOwnFramesAndAllGetWhatIsSent() throws IOException {
    Inbox inbox = station.inbox("tm");
    DeployedService tcp = deploy("tcp", "port", port, "framing", "line", "sendAddress", "tc");
    try (Socket a = connect();
        Socket b = connect()) {
      write(a, "a1\na");
      assertThat(inbox.next()).hasToString("a1");
      write(b, "b1\r\nb2\nunfinished");
      assertThat(inbox.next(2)).map(Object::toString).containsExactly("b1", "b2");
      write(a, "2\n");
      assertThat(inbox.next()).hasToString("a2");

      publish("tc", List.of("go"));
      assertThat(List.of(read(a, 3), read(b, 3))).containsOnly("go\n");
    }
    await().until(() -> tcp.drops() == 1);
  }

  @Test
  void aClientStartsBeforeItsServerKeepsFramesForItAndReconnects() throws IOException {
    Inbox inbox = station.inbox("tm");
    deploy(
        "tcp",
        "mode",
        "client",
        "port",
        port,
        "framing",
        "length",
        "lengthBytes",
        1,
        "sendAddress",
        "tc");
    publish("tc", List.of("kept"));

    try (ServerSocket server = new ServerSocket(port, 1, LOOPBACK)) {
      try (Socket first = server.accept()) {
        assertThat(read(first, 5)).isEqualTo("\4kept");
        write(first, "\3one\7torn");
      }
      try (Socket second = server.accept()) {
        write(second, "\3two");
        assertThat(inbox.next(2)).map(Object::toString).containsExactly("one", "two");
      }
    }
  }

  @Test
  void aClientLeavesASilentServerAfterItsIdleTimeout() throws IOException {
    try (ServerSocket server = new ServerSocket(port, 1, LOOPBACK)) {
      deploy("tcp", "mode", "client", "port", port, "idleTimeout", "100ms");

      try (Socket first = server.accept();
          Socket second = server.accept()) {
        assertThat(first.getInputStream().read()).isEqualTo(-1);
        assertThat(second.getPort()).isNotEqualTo(first.getPort());
      }
    }
  }

  @Test
  void aStreamThatIsOutOfStepIsClosedAndCounted() throws IOException {
    DeployedService tcp = deploy("tcp", "port", port, "framing", "length");
    try (Socket socket = connect()) {
      write(socket, "GET / HTTP/1.1\r\n");

      assertThat(socket.getInputStream().read()).isEqualTo(-1);
    }
    assertThat(tcp.drops()).isEqualTo(1);
    assertThat(tcp.errors()).singleElement().asString().contains("out of step");
  }

  @Test
  void clientsPastTheLimitAreRefused() throws IOException {
    Inbox inbox = station.inbox("tm");
    DeployedService tcp = deploy("tcp", "port", port, "maxConnections", 1);
    try (Socket first = connect()) {
      write(first, "x");
      inbox.next();
      try (Socket second = connect()) {
        assertThat(second.getInputStream().read()).isEqualTo(-1);
      }
    }
    assertThat(tcp.errors()).singleElement().asString().contains("maxConnections");
  }

  @Test
  void aSlowReaderHoldsTheSenderBackAcrossTheBusAndNothingIsLost() throws Exception {
    int onward = LocalServer.freePort();
    int megabytes = 96;
    try (ServerSocket server = new ServerSocket(onward, 1, LOOPBACK)) {
      DeployedService out =
          deploy("tcp", "mode", "client", "port", onward, "address", "unused", "sendAddress", "tm");
      DeployedService in = deploy("tcp", "port", port);
      AtomicInteger written = new AtomicInteger();
      CompletableFuture<Void> sender = CompletableFuture.runAsync(() -> flood(megabytes, written));

      await().during(Duration.ofMillis(500)).until(stalled(written));
      assertThat(written.get()).isLessThan(megabytes);
      try (Socket reader = server.accept()) {
        for (int i = 0; i < megabytes; i++) {
          assertThat(Arrays.equals(reader.getInputStream().readNBytes(1 << 20), megabyte(i)))
              .isTrue();
        }
      }
      sender.join();
      assertThat(in.drops() + out.drops()).isZero();
    }
  }

  private static Callable<Boolean> stalled(AtomicInteger progress) {
    AtomicInteger seen = new AtomicInteger(-1);
    return () -> seen.getAndSet(progress.get()) == seen.get();
  }

  private void flood(int megabytes, AtomicInteger written) {
    try (Socket socket = connect()) {
      for (; written.get() < megabytes; written.incrementAndGet()) {
        socket.getOutputStream().write(megabyte(written.get()));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static byte[] megabyte(int number) {
    byte[] bytes = new byte[1 << 20];
    Arrays.fill(bytes, (byte) number);
    return bytes;
  }

  @Test
  void aCommandThatWaitedLongerThanMaxAgeNeverGoesUp() throws IOException {
    DeployedService tcp =
        deploy(
            "tcp",
            "mode",
            "client",
            "port",
            port,
            "framing",
            "line",
            "sendAddress",
            "tc",
            "maxAge",
            "500ms");
    Instant sent = Instant.now();
    publish("tc", List.of("stale"));
    await().until(() -> Instant.now().isAfter(sent.plusMillis(700)));

    try (ServerSocket server = new ServerSocket(port, 1, LOOPBACK);
        Socket socket = server.accept()) {
      await().until(() -> tcp.drops() == 1);
      publish("tc", List.of("fresh"));

      assertThat(read(socket, 6)).isEqualTo("fresh\n");
    }
  }
}
