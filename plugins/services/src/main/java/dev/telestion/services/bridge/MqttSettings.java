package dev.telestion.services.bridge;

import dev.telestion.common.Quantities;
import dev.telestion.services.io.ServerUrl;
import dev.telestion.services.io.ServerUrl.Scheme;
import io.vertx.core.json.JsonObject;
import io.vertx.mqtt.MqttClientOptions;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The configuration of the MQTT bridge. */
record MqttSettings(
    String url,
    int qos,
    Map<String, String> publish,
    Map<String, String> subscribe,
    @Nullable String username,
    @Nullable String password,
    @Nullable Path caCert,
    @Nullable String clientId,
    String maxMessageSize,
    Duration timeout) {

  // The decoder's limit is on the whole packet: the payload, the longest topic and the packet id.
  private static final int PACKET_OVERHEAD = 2 + 65_535 + 2;
  private static final int LARGEST_PACKET = 268_435_455;

  MqttSettings {
    if (qos < 0 || qos > 2) {
      throw new IllegalArgumentException("qos must be 0, 1 or 2");
    }
    if (timeout.toSeconds() < 1 || timeout.toSeconds() > 65_535) {
      throw new IllegalArgumentException("timeout must be between 1s and 18h");
    }
  }

  static JsonObject defaults() {
    return new JsonObject()
        .put("qos", 1)
        .put("publish", new JsonObject())
        .put("subscribe", new JsonObject())
        .put("maxMessageSize", "1MiB")
        .put("timeout", "15s");
  }

  ServerUrl broker() {
    return ServerUrl.parse(
        url,
        Scheme.plain("mqtt", 1883),
        Scheme.secure("mqtts", 8883),
        Scheme.plain("tcp", 1883),
        Scheme.secure("ssl", 8883));
  }

  int largestPayload() {
    return (int)
        Quantities.sizeSetting("maxMessageSize", maxMessageSize, LARGEST_PACKET - PACKET_OVERHEAD);
  }

  boolean subscribesTo(String topic) {
    return !addressesFor(topic).isEmpty();
  }

  Set<String> addressesFor(String topic) {
    Set<String> addresses = new LinkedHashSet<>();
    subscribe.forEach(
        (filter, address) -> {
          if (Wildcards.MQTT.matches(filter.replaceFirst("^\\$share/[^/]+/", ""), topic)) {
            addresses.add(address);
          }
        });
    return addresses;
  }

  MqttClientOptions clientOptions(int inFlight) {
    ServerUrl broker = broker();
    MqttClientOptions options =
        new MqttClientOptions()
            .setUsername(username == null ? broker.user() : username)
            .setPassword(password == null ? broker.password() : password)
            .setClientId(clientId)
            .setCleanSession(clientId == null)
            .setMaxMessageSize(largestPayload() + PACKET_OVERHEAD)
            .setMaxInflightQueue(inFlight + 1)
            // The client's own pings start only when it writes nothing, so it would never notice
            // a silent broker while there is telemetry to send.
            .setAutoKeepAlive(false)
            .setKeepAliveInterval((int) timeout.toSeconds());
    options.setReadIdleTimeout((int) timeout.toSeconds());
    options.setConnectTimeout((int) timeout.toMillis());
    options.setHostnameVerificationAlgorithm("HTTPS");
    broker.secure(options, caCert);
    return options;
  }

  @Override
  public String toString() {
    return "MQTT at " + broker();
  }
}
