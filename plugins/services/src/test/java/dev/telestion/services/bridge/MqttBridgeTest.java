package dev.telestion.services.bridge;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.telestion.services.StationTest;
import dev.telestion.testkit.DeployedService;
import dev.telestion.testkit.Inbox;
import dev.telestion.testkit.LocalServer;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MqttBridgeTest extends StationTest {
  @TempDir private Path folder;
  private String settings = "allow_anonymous true";
  @AutoClose private final LocalServer broker = new LocalServer(this::mosquitto);

  private List<String> mosquitto(int port) {
    try {
      String user = System.getProperty("user.name");
      String text =
          "user %s\nmax_queued_messages 0\nlistener %d 127.0.0.1\n%s\n"
              .formatted(user, port, settings);
      return List.of(
          "mosquitto", "-c", Files.writeString(folder.resolve("mosquitto.conf"), text).toString());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private DeployedService bridge(Object... pairs) {
    return deploy(
        "mqtt",
        Stream.concat(Stream.of("url", "mqtt://" + broker.address()), Stream.of(pairs)).toArray());
  }

  private Inbox watch(String filter, Object... pairs) {
    bridge(
        Stream.concat(Stream.of("subscribe", Map.of(filter, "seen")), Stream.of(pairs)).toArray());
    return station.inbox("seen");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2})
  void framesUpToAMebibyteKeepTheirBytesAndOrder(int qos) {
    broker.start();
    Inbox seen = watch("sat/#", "qos", qos);
    bridge("qos", qos, "publish", Map.of("tm", "sat/tm"));
    List<Buffer> frames = new ArrayList<>(frames(200, 3000));
    frames.addAll(100, List.of(Buffer.buffer(new byte[1 << 20]), Buffer.buffer()));

    publish("tm", frames);

    assertThat(seen.next(frames.size()).equals(frames)).isTrue();
  }

  @Test
  void aLargerMessageNeedsTheSettingAndIsOtherwiseCounted() {
    broker.start();
    Inbox seen = watch("tm", "maxMessageSize", "4MiB");
    DeployedService small =
        bridge("subscribe", Map.of("tm", "small"), "publish", Map.of("tm", "other"));
    Inbox atSmall = station.inbox("small");
    bridge("publish", Map.of("tm", "tm"), "maxMessageSize", 4 << 20);

    publish("tm", List.of(new byte[3 << 20]));

    assertThat(((Buffer) seen.next()).length()).isEqualTo(3 << 20);
    await().until(() -> small.drops() == 2);
    await()
        .until(
            () -> {
              publish("tm", List.of("fits"));
              return atSmall.size() > 0;
            });
  }

  @Test
  void anAddressBridgedBothWaysHasNoEcho() {
    broker.start();
    Inbox local = station.inbox("tm");
    Inbox seen = watch("sat/tm");
    bridge("publish", Map.of("tm", "sat/tm"), "subscribe", Map.of("sat/+", "tm"));
    bridge("publish", Map.of("far", "sat/tm"));

    for (String origin : List.of("tm", "far", "far")) {
      publish(origin, List.of(Buffer.buffer("same")));
      assertThat(List.of(seen.next(), local.next())).containsOnly(Buffer.buffer("same"));
    }

    assertNothingElseArrives(local, last -> publish("far", List.of(last)));
    assertThat(seen.next()).hasToString("the last");
  }

  @Test
  void framesWaitForABrokerThatStartsLateOrDiesAndSubscriptionsReturn() throws Exception {
    // A session that outlives the broker shows what it got, however late the reader is back.
    settings +=
        "\npersistence true\nautosave_on_changes true\nautosave_interval 1\npersistence_location "
            + folder
            + "/";
    broker.start();
    Inbox seen = watch("tm", "clientId", "reader");
    Inbox plain = station.inbox("plain");
    bridge("subscribe", Map.of("tm", "plain"));
    broker.close();
    DeployedService sender = bridge("publish", Map.of("tm", "tm"));
    List<Buffer> frames = frames(40, 100);

    publish("tm", frames.subList(0, 20));
    broker.start();
    assertThat(seen.next(20)).isEqualTo(frames.subList(0, 20));

    broker.freeze();
    publish("tm", frames.subList(20, 40));
    broker.close();
    broker.start();
    Set<Object> later = new LinkedHashSet<>();
    while (!later.contains(frames.get(39))) {
      later.add(seen.next());
    }
    assertThat(later).endsWith(frames.subList(20, 40).toArray());
    assertThat(sender.drops()).isZero();
    await()
        .until(
            () -> {
              publish("tm", List.of("again"));
              return plain.next(plain.size()).contains(Buffer.buffer("again"));
            });
  }

  @Test
  void aServerThatAcceptsAndStaysSilentIsLeftAndTriedAgain() throws IOException {
    try (ServerSocket silent = new ServerSocket(broker.port(), 5, LOOPBACK)) {
      bridge("publish", Map.of("tm", "tm"), "timeout", "1s");

      try (Socket first = silent.accept()) {
        assertThat(new String(first.getInputStream().readNBytes(8), UTF_8)).contains("MQTT");
        try (Socket second = silent.accept()) {
          assertThat(second.getInputStream().read()).isEqualTo(0x10);
        }
      }
    }
  }

  @Test
  void tlsAndLoginAreChecked() throws Exception {
    String ca = certificate(folder).toString();
    assertThat(
            new ProcessBuilder("mosquitto_passwd", "-c", "-b", folder + "/users", "ops", "p@ss 007")
                .start()
                .waitFor())
        .isZero();
    settings =
        "certfile %s\nkeyfile %s/key.pem\npassword_file %s/users".formatted(ca, folder, folder);
    broker.start();
    String url = "mqtts://" + broker.address();
    Map<String, String> routes = Map.of("tm", "tm");

    assertThatThrownBy(() -> bridge("url", url, "publish", routes))
        .hasMessageContaining("not trusted");
    assertThatThrownBy(
            () ->
                bridge(
                    "url", "mqtts://localhost:" + broker.port(), "publish", routes, "caCert", ca))
        .hasMessageContaining("not trusted");
    assertThatThrownBy(
            () ->
                bridge(
                    "url",
                    "mqtts://ops:hunter2@" + broker.address(),
                    "publish",
                    routes,
                    "caCert",
                    ca))
        .hasMessageContaining("rejected the login")
        .hasMessageNotContaining("hunter2");

    Inbox seen = watch("tm", "url", url, "caCert", ca, "username", "ops", "password", "p@ss 007");
    bridge("url", "mqtts://ops:p%40ss%20007@" + broker.address(), "publish", routes, "caCert", ca);
    publish("tm", List.of("secured"));
    assertThat(seen.next()).hasToString("secured");
  }

  @Test
  void aBrokerThatDemandsAClientCertificateGetsIt() throws Exception {
    String ca = certificate(folder).toString();
    Path client = certificate(Files.createDirectory(folder.resolve("client")));
    settings =
        "certfile %s\nkeyfile %s/key.pem\ncafile %s\nrequire_certificate true\nuse_identity_as_username true"
            .formatted(ca, folder, client);
    broker.start();
    String url = "mqtts://" + broker.address();
    String key = client.resolveSibling("key.pem").toString();

    Inbox seen =
        watch("tm", "url", url, "caCert", ca, "clientCert", client.toString(), "clientKey", key);
    DeployedService stranger = bridge("url", url, "caCert", ca, "publish", Map.of("tm", "tm"));
    publish("tm", List.of("from a stranger"));
    bridge(
        "url",
        url,
        "caCert",
        ca,
        "clientCert",
        client.toString(),
        "clientKey",
        key,
        "publish",
        Map.of("own", "tm"));
    publish("own", List.of("secured"));

    assertThat(seen.next()).hasToString("secured");
    stranger.stop();
    assertThat(stranger.drops()).isOne();
  }
}
