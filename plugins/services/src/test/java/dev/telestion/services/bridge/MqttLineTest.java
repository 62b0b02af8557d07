package dev.telestion.services.bridge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.telestion.services.Line;
import dev.telestion.services.StationTest;
import dev.telestion.testkit.DeployedService;
import dev.telestion.testkit.Inbox;
import dev.telestion.testkit.LocalServer;
import io.netty.handler.codec.mqtt.MqttMessageType;
import io.vertx.core.buffer.Buffer;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Cuts the line to a real broker at every kind of packet. */
class MqttLineTest extends StationTest {
  @TempDir private Path folder;
  @AutoClose private final LocalServer broker = new LocalServer(this::mosquitto);
  @AutoClose private Line line;

  private List<String> mosquitto(int port) {
    String text =
        "user %s\nlistener %d 127.0.0.1\nallow_anonymous true\nmax_inflight_messages 5\nallow_duplicate_messages true\nset_tcp_nodelay true\n"
            .formatted(System.getProperty("user.name"), port);
    try {
      return List.of(
          "mosquitto", "-c", Files.writeString(folder.resolve("mosquitto.conf"), text).toString());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Line.Packet read(DataInputStream in) throws IOException {
    Buffer bytes = Buffer.buffer().appendByte(in.readByte());
    int length = 0;
    for (int shift = 0, digit = 128; digit >= 128; shift += 7) {
      digit = in.readUnsignedByte();
      bytes.appendByte((byte) digit);
      length |= (digit & 127) << shift;
    }
    return new Line.Packet(
        MqttMessageType.valueOf(bytes.getUnsignedByte(0) >> 4).name(),
        bytes.appendBytes(in.readNBytes(length)));
  }

  @BeforeEach
  void lay() throws IOException {
    line = new Line(broker.start().port(), MqttLineTest::read);
  }

  private DeployedService bridge(String address, Object... pairs) {
    return deploy(
        "mqtt",
        Stream.concat(Stream.of("url", "mqtt://" + address, "timeout", "3s"), Stream.of(pairs))
            .toArray());
  }

  private void publishFromOutside(String topic, String text, String... flags) throws Exception {
    List<String> command =
        new ArrayList<>(
            List.of(
                "mosquitto_pub",
                "-h",
                "127.0.0.1",
                "-p",
                "" + broker.port(),
                "-q",
                "1",
                "-t",
                topic,
                "-m",
                text));
    command.addAll(List.of(flags));
    assertThat(new ProcessBuilder(command).start().waitFor()).isZero();
  }

  @Test
  void filtersThatOverlapInPartDeliverEachMessageOnce() throws Exception {
    Inbox commands = station.inbox("tc");
    bridge(broker.address(), "subscribe", Map.of("sat/+/cmd", "tc", "sat/one/+", "tc"));

    for (String text : List.of("go", "go", "end")) {
      publishFromOutside("sat/one/cmd", text);
    }

    assertThat(upTo(commands, Buffer.buffer("end")))
        .map(Object::toString)
        .containsExactly("go", "go", "end");
  }

  @Test
  void aMessageMayTakeLongerThanTheTimeOutToGoUp() throws Exception {
    Inbox arrived = station.inbox("far-in");
    bridge(broker.address(), "subscribe", Map.of("up", "far-in"));
    int narrow = LocalServer.freePort();
    // A line of 20 kB a second that holds next to nothing, and takes one connection.
    String script =
        """
        import socket, sys, threading, time
        server = socket.socket(); server.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2048)
        server.bind(('127.0.0.1', int(sys.argv[1]))); server.listen(); print(flush=True)
        near, far = server.accept()[0], socket.create_connection(('127.0.0.1', int(sys.argv[2])))
        threading.Thread(target=lambda: [near.sendall(data) for data in iter(lambda: far.recv(999), b'')], daemon=True).start()
        for data in iter(lambda: near.recv(500), b''): far.sendall(data); time.sleep(len(data) / 20000)
        """;
    Process relay =
        new ProcessBuilder("python3", "-c", script, "" + narrow, "" + broker.port()).start();
    try {
      assertThat(relay.getInputStream().read()).isEqualTo('\n');
      deploy(
          "mqtt",
          "url",
          "mqtt://127.0.0.1:" + narrow,
          "timeout",
          "2s",
          "publish",
          Map.of("out", "up"));
      List<Buffer> both = List.of(Buffer.buffer(new byte[90_000]), Buffer.buffer("after"));
      publish("out", both);

      assertThat(arrived.next(2)).isEqualTo(both);
    } finally {
      relay.destroyForcibly();
    }
  }

  private static List<Object> upTo(Inbox inbox, Buffer last) {
    List<Object> received = new ArrayList<>();
    while (!received.contains(last)) {
      received.add(inbox.next());
    }
    return received;
  }

  @ParameterizedTest
  @CsvSource({
    "1, >PUBLISH",
    "1, <PUBACK",
    "1, <PUBLISH",
    "1, >PUBACK",
    "2, >PUBLISH",
    "2, <PUBREC",
    "2, >PUBREL",
    "2, <PUBCOMP",
    "2, <PUBLISH",
    "2, >PUBREC",
    "2, <PUBREL",
    "2, >PUBCOMP"
  })
  void aCutInAMessagesExchangeLosesNothingAndUnderQos2RepeatsNothing(int qos, String packet) {
    bridge(
        broker.address(),
        "qos",
        qos,
        "subscribe",
        Map.of("up", "far-in"),
        "publish",
        Map.of("far-out", "down"));
    DeployedService near =
        bridge(
            line.address(),
            "qos",
            qos,
            "clientId",
            "north",
            "subscribe",
            Map.of("down", "near-in"),
            "publish",
            Map.of("near-out", "up"));
    List<Inbox> inboxes = List.of(station.inbox("far-in"), station.inbox("near-in"));
    List<Buffer> frames = frames(40, 50);
    line.cutAt(packet, new Random(packet.hashCode()).nextInt(20));

    publish("near-out", frames);
    publish("far-out", frames);

    for (Inbox inbox : inboxes) {
      List<Object> received = upTo(inbox, frames.get(39));
      assertThat(qos == 2 ? received : received.stream().distinct().toList()).isEqualTo(frames);
    }
    assertThat(line.cuts).hasValue(1);
    assertThat(near.drops()).isZero();
  }

  @ParameterizedTest
  @ValueSource(strings = {">CONNECT", "<CONNACK", ">SUBSCRIBE", "<SUBACK", ">PINGREQ", "<PINGRESP"})
  void aCutAtAnyOtherPacketIsMendedAndTheRetainedCommandComesOnce(String packet) throws Exception {
    publishFromOutside("tc", "deploy", "-r");
    Inbox commands = station.inbox("tc");
    line.cutAt(packet, 0);

    bridge(line.address(), "clientId", "north", "subscribe", Map.of("tc", "tc"));

    assertThat(commands.next()).hasToString("deploy");
    await().until(() -> line.cuts.get() == 1);
    publishFromOutside("tc", "next");
    assertThat(commands.next()).hasToString("next");
  }

  @Test
  void withoutAKeptSessionARetainedCommandThatCameLiveIsNotRepeated() throws Exception {
    Inbox commands = station.inbox("tc");
    bridge(line.address(), "subscribe", Map.of("tc/+", "tc"));
    publishFromOutside("tc/a", "deploy", "-r");
    assertThat(commands.next()).hasToString("deploy");

    line.cutNow();
    await().until(() -> line.cuts.get() == 1);
    publishFromOutside("tc/b", "sent meanwhile", "-r");

    assertThat(commands.next()).hasToString("sent meanwhile");
    publishFromOutside("tc/a", "next");
    assertThat(commands.next()).hasToString("next");
  }

  @Test
  void underQos0WhatACutMayHaveLostIsCounted() {
    bridge(broker.address(), "qos", 0, "subscribe", Map.of("up", "far-in"));
    Inbox arrived = station.inbox("far-in");
    DeployedService near = bridge(line.address(), "qos", 0, "publish", Map.of("near-out", "up"));
    line.cutAt(">PUBLISH", 7);

    publish("near-out", frames(40, 50));

    await().until(() -> near.drops() > 0 && arrived.size() + near.drops() >= 40);
  }

  @Test
  void anOversizedMessageIsSkippedOnceAndOverlappingFiltersDeliverOnce() {
    DeployedService near =
        bridge(
            line.address(),
            "clientId",
            "north",
            "maxMessageSize",
            100,
            "subscribe",
            Map.of("sat/#", "all", "+/tc", "tc"),
            "publish",
            Map.of("own", "sat/own"));
    Inbox all = station.inbox("all");
    bridge(broker.address(), "publish", Map.of("far-out", "sat/tc"));

    publish("own", List.of("no echo"));
    publish("far-out", List.of(new byte[900_000], "first", "second"));

    assertThat(all.next(2)).map(Object::toString).containsExactly("first", "second");
    assertThat(near.drops()).isEqualTo(1);
  }
}
