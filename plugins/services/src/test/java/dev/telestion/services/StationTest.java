package dev.telestion.services;

import static org.assertj.core.api.Assertions.assertThat;

import dev.telestion.testkit.DeployedService;
import dev.telestion.testkit.Inbox;
import dev.telestion.testkit.TestStation;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.JsonObject;
import io.vertx.junit5.VertxExtension;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.ExtendWith;

/** What the tests of the bundled services share. */
@ExtendWith(VertxExtension.class)
public abstract class StationTest {
  protected static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  protected Vertx vertx;
  protected TestStation station;

  @BeforeAll
  static void pollOftenAndWaitLong() {
    Awaitility.setDefaultPollInterval(Duration.ofMillis(10));
    Awaitility.setDefaultTimeout(Duration.ofSeconds(30));
  }

  @BeforeEach
  void openStation(Vertx vertx) {
    this.vertx = vertx;
    station = TestStation.on(vertx);
  }

  /** Deploys {@code telestion.NAME} with keys and values in turn. */
  protected DeployedService deploy(String name, Object... pairs) {
    JsonObject config = new JsonObject();
    for (int i = 0; i < pairs.length; i += 2) {
      config.put((String) pairs[i], pairs[i + 1]);
    }
    return station.deploy("service:telestion." + name, config);
  }

  protected void publish(String address, List<?> bodies) {
    bodies.forEach(body -> vertx.eventBus().publish(address, body));
  }

  /** Shows that nothing else is on its way, by a last message that has to be the next to arrive. */
  protected void assertNothingElseArrives(Inbox inbox, Consumer<Buffer> send) {
    Buffer last = Buffer.buffer("the last");
    send.accept(last);
    assertThat(inbox.next()).isEqualTo(last);
  }

  /** Distinct frames of random bytes, from 4 bytes up to the given size. */
  public static List<Buffer> frames(int count, int largest) {
    Random random = new Random(count);
    List<Buffer> frames = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      byte[] bytes = new byte[random.nextInt(4, largest + 1)];
      random.nextBytes(bytes);
      frames.add(Buffer.buffer(bytes).setInt(0, i));
    }
    return frames;
  }

  protected List<Path> dataFiles(String suffix) throws IOException {
    try (Stream<Path> files = Files.walk(station.dataDir())) {
      return files.filter(file -> file.toString().endsWith(suffix)).sorted().toList();
    }
  }

  /** A certificate for 127.0.0.1 alone, as {@code cert.pem} and {@code key.pem}. */
  protected static Path certificate(Path folder) throws Exception {
    String command =
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=test"
            + " -addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem";
    assertThat(new ProcessBuilder(command.split(" ")).directory(folder.toFile()).start().waitFor())
        .isZero();
    return folder.resolve("cert.pem");
  }
}
