package dev.telestion.services.link;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.telestion.common.SocketTable;
import dev.telestion.services.StationTest;
import dev.telestion.testkit.DeployedService;
import dev.telestion.testkit.Inbox;
import dev.telestion.testkit.LocalServer;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class UdpLinkTest extends StationTest {
  @AutoClose private final DatagramSocket radio = new DatagramSocket(0, LOOPBACK);
  private final int port = LocalServer.freePort();

  UdpLinkTest() throws IOException {
    radio.setSoTimeout(30_000);
  }

  private void send(Buffer frame) throws IOException {
    radio.send(new DatagramPacket(frame.getBytes(), frame.length(), LOOPBACK, port));
  }

  private Buffer receive() throws IOException {
    DatagramPacket packet = new DatagramPacket(new byte[65_535], 65_535);
    radio.receive(packet);
    return Buffer.buffer(Arrays.copyOf(packet.getData(), packet.getLength()));
  }

  @Test
  void datagramsOfAnySizeReachTheBusUnchanged() throws IOException {
    Inbox inbox = station.inbox("down");
    deploy("udp", "port", Integer.toString(port), "address", "down");

    for (Buffer frame :
        List.of(Buffer.buffer(), frames(1, 100).get(0), Buffer.buffer(new byte[65_507]))) {
      send(frame);
      assertThat(inbox.next()).isEqualTo(frame);
    }
  }

  @Test
  void messagesGoToTheRemoteAndOneTooLargeIsCounted() throws IOException {
    DeployedService udp =
        deploy(
            "udp",
            "host",
            "127.0.0.1",
            "sendAddress",
            "tc",
            "remote",
            "localhost:" + radio.getLocalPort());

    publish("tc", List.of(Buffer.buffer("one"), new byte[70_000], "two", JsonObject.of("n", 3)));

    assertThat(List.of(receive(), receive(), receive()))
        .map(Buffer::toString)
        .containsExactly("one", "two", "{\"n\":3}");
    assertThat(udp.drops()).isEqualTo(1);
  }

  @Test
  void withoutARemoteMessagesGoToTheLastSender() throws IOException {
    Inbox inbox = station.inbox("tm");
    DeployedService udp = deploy("udp", "port", port, "sendAddress", "tc");
    publish("tc", List.of("too early"));
    await().until(() -> udp.drops() == 1);

    send(Buffer.buffer("here"));
    inbox.next();
    publish("tc", List.of("reply"));

    assertThat(receive()).hasToString("reply");
  }

  @Test
  void aPortInUseIsNamedAndAStopFreesIt() {
    DeployedService first = deploy("udp", "port", port);
    assertThatThrownBy(() -> deploy("udp", "port", port))
        .hasMessageContainingAll("UDP 127.0.0.1:" + port, "in use");

    first.stop();

    assertThat(deploy("udp", "port", port).errors()).isEmpty();
  }

  @Test
  void itNeedsAPortOrARemote() {
    assertThatThrownBy(() -> deploy("udp")).hasMessageContaining("port");
  }

  @Test
  void whatTheSystemDiscardsIsCounted() throws IOException {
    try (DatagramSocket deaf = new DatagramSocket(port, LOOPBACK)) {
      deaf.setReceiveBufferSize(1);

      for (int i = 0; i < 100; i++) {
        send(Buffer.buffer(new byte[1000]));
      }

      assertThat(SocketTable.UDP.onPort(port))
          .singleElement()
          .satisfies(row -> assertThat(row.drops()).isBetween(90L, 99L));
    }
  }
}
