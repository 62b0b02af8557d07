package dev.telestion.services.bridge;

import static java.util.Objects.requireNonNull;

import dev.telestion.api.Inlet;
import dev.telestion.api.WithSupervision;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.mqtt.MqttFixedHeader;
import io.netty.handler.codec.mqtt.MqttMessage;
import io.netty.handler.codec.mqtt.MqttMessageType;
import io.netty.handler.codec.mqtt.MqttPublishMessage;
import io.netty.handler.codec.mqtt.MqttPublishVariableHeader;
import io.netty.handler.codec.mqtt.MqttQoS;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The sending half of an MQTT session. What a lost connection left unconfirmed is sent again. */
final class MqttUplink {
  // A broker refuses a message by hanging up. Without a limit, it would be sent again for ever.
  private static final int MOST_ATTEMPTS = 5;

  /** Under QoS 0, only the answer to a ping shows that the broker has read this far. */
  private static final int BYTES_PER_PING = 256 << 10;

  private static final class Outgoing {
    final String topic;
    final Buffer payload;
    boolean sent;

    /** Under QoS 2, the broker has it, and holds it until it is released. */
    boolean received;

    int attempts;

    Outgoing(String topic, Buffer payload) {
      this.topic = topic;
      this.payload = payload;
    }
  }

  /** Stands for what a run before this one may have left unreleased under the same identifier. */
  private static final Outgoing LEFT_OVER = new Outgoing("", Buffer.buffer());

  private final WithSupervision service;
  private final MqttSettings settings;
  private final EchoFilter echoes;
  private final Set<String> echoed;
  private final Map<Integer, Outgoing> unconfirmed = new LinkedHashMap<>();
  private final Promise<Void> drained = Promise.promise();
  private @Nullable Inlet source;
  private @Nullable MqttConnection connection;
  private boolean draining;
  private int firstId = 1;
  private int brokenReleases;

  /** For each ping that awaits its answer, the number of QoS 0 messages that it stands for. */
  private final Deque<Long> pings = new ArrayDeque<>();

  private long afterPing;
  private long bytesAfterPing;

  MqttUplink(WithSupervision service, MqttSettings settings, EchoFilter echoes) {
    this.service = service;
    this.settings = settings;
    this.echoes = echoes;
    this.echoed =
        settings.publish().values().stream()
            .filter(settings::subscribesTo)
            .collect(Collectors.toSet());
    for (int id = 1; settings.qos() == 2 && id <= settings.window(); id++) {
      unconfirmed.put(id, LEFT_OVER);
    }
  }

  void throttle(Inlet source) {
    this.source = source;
    update();
  }

  void send(String topic, Buffer payload) {
    Outgoing message = new Outgoing(topic, payload);
    int id = firstId;
    while (unconfirmed.containsKey(id)) {
      id++;
    }
    transmit(id, message);
    if (settings.qos() > 0) {
      unconfirmed.put(id, message);
    } else {
      afterPing++;
      bytesAfterPing += payload.length() + topic.length();
      ping();
    }
    update();
  }

  void connected(MqttConnection open, boolean sessionKept) {
    connection = open;
    if (!sessionKept) {
      unconfirmed.values().removeIf(LEFT_OVER::equals);
      // The broker may have lost what it had not passed on yet, so all begins again.
      for (Outgoing message : unconfirmed.values()) {
        message.sent = false;
        message.received = false;
      }
    }
    unconfirmed.forEach(this::transmit);
    update();
  }

  void disconnected() {
    Integer first = unconfirmed.keySet().stream().findFirst().orElse(null);
    Outgoing suspect = connection == null ? null : unconfirmed.get(first);
    if (suspect != null && (suspect.equals(LEFT_OVER) || suspect.received)) {
      if (++brokenReleases == MOST_ATTEMPTS) {
        giveUpReleases();
      }
    } else if (suspect != null && ++suspect.attempts == MOST_ATTEMPTS) {
      // Its identifier stays taken until the broker has released it.
      boolean unused =
          settings.qos() == 2
              ? unconfirmed.replace(first, suspect, LEFT_OVER)
              : unconfirmed.remove(first, suspect);
      service.reportDrops(1, "the MQTT broker hangs up on a message to " + suspect.topic);
    }
    dropUnanswered("the MQTT connection broke, and under qos 0 they may not have arrived");
    connection = null;
    update();
  }

  /**
   * Some brokers hang up on the release of a message that they no longer know. If the line was to
   * blame instead, the broker may still hold those identifiers, so others are used from now on.
   */
  private void giveUpReleases() {
    brokenReleases = 0;
    long unreleased = unconfirmed.values().stream().filter(message -> message.received).count();
    service.reportDrops(
        unreleased,
        "the MQTT broker has them, but hangs up instead of confirming that it passed them on");
    unconfirmed.values().removeIf(message -> message.equals(LEFT_OVER) || message.received);
    firstId = ThreadLocalRandom.current().nextInt(2_000, 60_000);
  }

  void received(int id) {
    Outgoing message = unconfirmed.get(id);
    if (message != null && !message.equals(LEFT_OVER)) {
      message.received = true;
    }
    requireNonNull(connection).send(MqttMessageType.PUBREL, id);
  }

  void confirmed(int id) {
    brokenReleases = 0;
    unconfirmed.remove(id);
    update();
  }

  private void ping() {
    if (pings.isEmpty()) {
      keepAlive();
    }
  }

  /**
   * Also while an answer is stuck behind a long message, or the broker would take the bridge for
   * dead.
   */
  void keepAlive() {
    if (connection != null) {
      pings.add(afterPing);
      afterPing = 0;
      bytesAfterPing = 0;
      connection.send(MqttMessage.PINGREQ);
    }
  }

  void pingAnswered() {
    pings.poll();
    if (afterPing > 0) {
      ping();
    }
    update();
  }

  /** Completes when all is confirmed, or when there is no broker to confirm it. */
  Future<Void> drain() {
    draining = true;
    update();
    return drained.future();
  }

  void abandon() {
    String reason = "the MQTT broker had not confirmed them at the stop";
    service.reportDrops(
        unconfirmed.values().stream().filter(message -> !message.equals(LEFT_OVER)).count(),
        reason);
    unconfirmed.clear();
    dropUnanswered(reason);
  }

  private void dropUnanswered(String reason) {
    service.reportDrops(unanswered(), reason);
    pings.clear();
    afterPing = 0;
    bytesAfterPing = 0;
  }

  private long unanswered() {
    return afterPing + pings.stream().mapToLong(Long::longValue).sum();
  }

  private void transmit(int id, Outgoing message) {
    if (connection != null && (message.received || message.equals(LEFT_OVER))) {
      connection.send(MqttMessageType.PUBREL, id);
    } else if (connection != null) {
      if (!message.sent && echoed.contains(message.topic)) {
        echoes.expect(message.topic, message.payload);
      }
      connection.send(
          new MqttPublishMessage(
              new MqttFixedHeader(
                  MqttMessageType.PUBLISH,
                  /* isDup= */ message.sent,
                  MqttQoS.valueOf(settings.qos()),
                  /* isRetain= */ false,
                  0),
              new MqttPublishVariableHeader(message.topic, id),
              Unpooled.wrappedBuffer(message.payload.getBytes())));
      message.sent = true;
    }
  }

  private void update() {
    if (source != null
        && (connection == null
            || unconfirmed.size() >= settings.window()
            || bytesAfterPing >= BYTES_PER_PING)) {
      source.pause();
    } else if (source != null) {
      source.resume();
    }
    if (draining && (connection == null || (unconfirmed.isEmpty() && unanswered() == 0))) {
      drained.tryComplete();
    }
  }
}
