package dev.telestion.bus.wire;

import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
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
      near = new Wire(server.accept());
    }
  }

  @AfterEach
  void disconnect() throws IOException {
    far.close();
    near.close();
  }

  @Test
  void carriesEnvelopesOfEverySizeWholeAndInOrder() throws IOException {
    Random random = new Random(1);
    List<Envelope> envelopes = Stream.generate(() -> envelope(random)).limit(500).toList();
    try (Wire sender = new Wire(far)) {
      envelopes.forEach(sender::send);
      for (Envelope envelope : envelopes) {
        assertThat(near.receive()).isEqualTo(envelope);
      }
    }
    assertThat(near.receive()).isNull();
  }

  @Test
  void anEnvelopeThatIsCutShortIsTheEnd() throws IOException {
    far.write(ByteBuffer.allocate(50).putInt(0, 100));
    far.close();

    assertThat(near.receive()).isNull();
  }

  private static Envelope envelope(Random random) {
    byte[] body = new byte[random.nextInt(1 << random.nextInt(21))];
    random.nextBytes(body);
    return new Envelope(
        Envelope.Type.SEND,
        "höhe.".repeat(random.nextInt(3)),
        random.nextLong(),
        random.nextLong(),
        random.nextBoolean() ? Map.of() : Map.of("unit", "°C", "empty", ""),
        BodyKind.BUFFER,
        Buffer.buffer(body));
  }
}
