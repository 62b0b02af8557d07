package dev.telestion.bus.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(60)
class WireTest {
  private SocketChannel far;
  private Wire near;

  @BeforeEach
  void connect(@TempDir Path dir) throws IOException {
    try (ServerSocketChannel server = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
      server.bind(UnixDomainSocketAddress.of(dir.resolve("socket")));
      far = SocketChannel.open(server.getLocalAddress());
      near = new Wire(server.accept(), 4 << 20);
    }
  }

  @AfterEach
  void disconnect() throws IOException {
    far.close();
    near.close();
  }

  @Test
  void carriesMessagesOfEverySizeWholeAndInOrder() throws IOException {
    Random random = new Random(1);
    List<WireMessage> messages = Stream.generate(() -> message(random)).limit(500).toList();
    try (Wire sender = new Wire(far, 4 << 20)) {
      messages.forEach(sender::send);
      for (WireMessage message : messages) {
        assertThat(near.receive()).isEqualTo(message);
      }
    }
    assertThat(near.receive()).isNull();
  }

  @Test
  void readingsKeepTheirTypesAndDigits() {
    Random random = new Random(2);
    for (int i = 0; i < 500; i++) {
      Object body = reading(random, 3);
      ByteBuf bytes = Unpooled.buffer();
      WireValues.write(bytes, WireValues.freeze(body));

      assertThat(typesAndValues(WireValues.read(bytes))).isEqualTo(typesAndValues(body));
      assertThat(bytes.isReadable()).isFalse();
    }
  }

  @Test
  void anotherVersionIsNamedAsTheCause() throws IOException {
    far.write(ByteBuffer.allocate(8).putInt(0, 0x544c534e).putInt(4, Wire.VERSION + 1));

    assertThatThrownBy(near::receive).hasMessageContaining("different versions");
  }

  @Test
  void theMessagesChangeOnlyWithTheVersion() {
    String shapes =
        Stream.of(WireMessage.class.getDeclaredClasses())
            .map(type -> type.getSimpleName() + Arrays.toString(type.getRecordComponents()))
            .sorted()
            .toList()
            .toString();

    assertThat(Map.of(Wire.VERSION, shapes.hashCode())).isEqualTo(Map.of(1, 1350543289));
  }

  @Test
  void aMessageThatIsCutShortIsTheEnd() throws IOException {
    far.write(ByteBuffer.allocate(50).putInt(0, 0x544c534e).putInt(4, Wire.VERSION).putInt(8, 100));
    far.close();
    assertThat(near.receive()).isNull();
  }

  private static WireMessage message(Random random) {
    byte[] body = new byte[random.nextInt(1 << random.nextInt(21))];
    random.nextBytes(body);
    return new WireMessage.Deliver(
        random.nextInt(),
        new WireMessage.Carried(
            "höhe.".repeat(random.nextInt(3)),
            Buffer.buffer(body),
            random.nextBoolean()
                ? List.of()
                : List.of(Map.entry("unit", "°C"), Map.entry("unit", "")),
            random.nextLong(),
            random.nextBoolean(),
            random.nextLong()));
  }

  private static Object reading(Random random, int depth) {
    List<Object> values =
        Arrays.asList(
            null,
            Double.NaN,
            Float.NEGATIVE_INFINITY,
            -0.0,
            0.1f,
            random.nextDouble(),
            random.nextInt(),
            random.nextLong(),
            (short) 7,
            (byte) -1,
            new BigDecimal("437.5250"),
            BigInteger.TEN.pow(30),
            true,
            'N',
            "",
            "Höhe 🚀",
            Instant.ofEpochSecond(1_798_000_000, 5),
            Buffer.buffer("raw"));
    int kind = depth == 0 ? 2 : random.nextInt(4);
    if (kind > 1) {
      return values.get(random.nextInt(values.size()));
    }
    JsonObject object = new JsonObject();
    JsonArray array = new JsonArray();
    for (int i = random.nextInt(5); i > 0; i--) {
      object.put("field" + i, reading(random, depth - 1));
      array.add(reading(random, depth - 1));
    }
    return kind == 0 ? object : array;
  }

  /** Vert.x takes 1 and 1.0 for equal, and NaN for different from itself. */
  private static String typesAndValues(Object value) {
    if (value instanceof JsonObject object) {
      return "{"
          + object.getMap().keySet()
          + typesAndValues(new JsonArray(new ArrayList<>(object.getMap().values())));
    } else if (value instanceof JsonArray array) {
      List<?> items = array.getList();
      return items.stream().map(WireTest::typesAndValues).toList().toString();
    }
    return value == null ? "null" : value.getClass().getSimpleName() + " " + value;
  }
}
