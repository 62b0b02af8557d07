package dev.telestion.services.bridge;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import dev.telestion.services.Line;
import dev.telestion.services.StationTest;
import dev.telestion.testkit.DeployedService;
import dev.telestion.testkit.LocalServer;
import io.nats.client.Connection;
import io.nats.client.Nats;
import io.vertx.core.buffer.Buffer;
import java.io.DataInputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Cuts the line to a real server at every kind of packet that a running bridge exchanges. */
class NatsLineTest extends StationTest {
  private static Line.Packet read(DataInputStream in) throws IOException {
    Buffer bytes = Buffer.buffer();
    do {
      bytes.appendByte(in.readByte());
    } while (bytes.getByte(bytes.length() - 1) != '\n');
    String[] words = bytes.toString().strip().split(" ", -1);
    return new Line.Packet(
        words[0],
        words[0].matches("H?(PUB|MSG)")
            ? bytes.appendBytes(in.readNBytes(Integer.parseInt(words[words.length - 1]) + 2))
            : bytes);
  }

  @ParameterizedTest
  @CsvSource({">PUB, 0", ">PUB, 17", ">PING, 0", "<PONG, 0", ">CONNECT, 0", "<INFO, 0"})
  void eachOutgoingMessageIsDeliveredOrCounted(String packet, int after) throws Exception {
    try (LocalServer broker = LocalServer.nats().start();
        Line line = new Line(broker.port(), NatsLineTest::read);
        Connection far = Nats.connect(broker.address())) {
      Set<String> arrived = ConcurrentHashMap.newKeySet();
      far.createDispatcher(message -> arrived.add(new String(message.getData(), UTF_8)))
          .subscribe("sat.tm");
      far.flush(Duration.ofSeconds(30));
      station.withNats(line.address());
      DeployedService bridge = deploy("nats", "publish", Map.of("tm", "sat.tm"));
      line.cutAt(packet, after);
      boolean atLogin = packet.matches(".(CONNECT|INFO)");
      if (atLogin) {
        line.cutNow();
      }

      publish("tm", IntStream.range(0, 40).mapToObj(String::valueOf).toList());

      await()
          .until(
              () -> line.cuts.get() == (atLogin ? 2 : 1) && arrived.size() + bridge.drops() >= 40);
      await()
          .pollInterval(Duration.ofMillis(200))
          .until(
              () -> {
                publish("tm", List.of("later"));
                return arrived.contains("later");
              });
    }
  }
}
