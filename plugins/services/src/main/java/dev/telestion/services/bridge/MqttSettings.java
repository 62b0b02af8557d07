package dev.telestion.services.bridge;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.common.Quantities;
import dev.telestion.services.io.ServerUrl;
import dev.telestion.services.io.ServerUrl.Scheme;
import dev.telestion.services.vertx.MqttPipeline;
import io.netty.handler.codec.mqtt.MqttConnectMessage;
import io.netty.handler.codec.mqtt.MqttMessageBuilders;
import io.netty.handler.codec.mqtt.MqttVersion;
import io.vertx.core.json.JsonObject;
import io.vertx.core.net.NetClientOptions;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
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
    @Nullable Path clientCert,
    @Nullable Path clientKey,
    @Nullable Integer maxInFlight,
    @Nullable String clientId,
    String maxMessageSize,
    Duration timeout) {

  private static final int LARGEST_PACKET = 268_435_455;

  MqttSettings {
    if (qos < 0 || qos > 2) {
      throw new IllegalArgumentException("qos must be 0, 1 or 2");
    }
    if (maxInFlight != null && (maxInFlight < 1 || maxInFlight > 1000)) {
      throw new IllegalArgumentException("maxInFlight must be between 1 and 1000");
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
        Quantities.sizeSetting(
            "maxMessageSize", maxMessageSize, LARGEST_PACKET - MqttPipeline.MOST_OVERHEAD);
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

  /**
   * How many messages may be unconfirmed. This version of MQTT cannot ask a broker for its limit,
   * and beyond it Mosquitto confirms a QoS 2 message and discards it.
   */
  int window() {
    return maxInFlight != null ? maxInFlight : qos == 2 ? 1 : 16;
  }

  /** What to subscribe to. A broker may send a message once for each filter that matches it. */
  List<String> filters() {
    return Wildcards.MQTT.withoutCovered(subscribe.keySet());
  }

  /** What a kept session may still hold, although it is not needed. */
  List<String> needlessFilters() {
    Set<String> needless = new LinkedHashSet<>(subscribe.keySet());
    needless.addAll(Wildcards.MQTT.widened(subscribe.keySet()));
    filters().forEach(needless::remove);
    return List.copyOf(needless);
  }

  NetClientOptions clientOptions() {
    NetClientOptions options =
        new NetClientOptions()
            .setConnectTimeout((int) timeout.toMillis())
            .setHostnameVerificationAlgorithm("HTTPS");
    broker().secure(options, caCert, clientCert, clientKey);
    return options;
  }

  MqttConnectMessage login() {
    String secret = password == null ? broker().password() : password;
    String user = username == null ? broker().user() : username;
    // Every broker has to take an identifier of up to 23 letters and digits.
    return MqttMessageBuilders.connect()
        .protocolVersion(MqttVersion.MQTT_3_1_1)
        .clientId(
            clientId != null
                ? clientId
                : "tstn" + HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong()))
        .cleanSession(clientId == null)
        .keepAlive((int) timeout.toSeconds())
        .username(user == null && secret != null ? "" : user)
        .password(secret == null ? null : secret.getBytes(UTF_8))
        .build();
  }

  @Override
  public String toString() {
    return "MQTT at " + broker();
  }
}
