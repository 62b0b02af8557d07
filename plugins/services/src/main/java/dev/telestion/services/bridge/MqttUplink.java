package dev.telestion.services.bridge;

import dev.telestion.api.Inlet;
import dev.telestion.api.WithSupervision;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What is on its way to the broker. Whatever a lost session left unconfirmed is sent again. */
final class MqttUplink {
  // A broker refuses a message by hanging up. Without a limit, it would be sent again for ever.

  private static final int MOST_ATTEMPTS = 5;

  private static final class Outgoing {
    final String topic;
    final Buffer payload;
    int attempts;

    Outgoing(String topic, Buffer payload) {
      this.topic = topic;
      this.payload = payload;
    }
  }

  private final WithSupervision service;
  private final Set<Outgoing> unconfirmed = new LinkedHashSet<>();
  private final Promise<Void> drained = Promise.promise();
  private @Nullable Inlet source;
  private @Nullable MqttSession session;
  private boolean draining;

  MqttUplink(WithSupervision service) {
    this.service = service;
  }

  void throttle(Inlet source) {
    this.source = source;
    update();
  }

  void send(String topic, Buffer payload) {
    Outgoing message = new Outgoing(topic, payload);
    unconfirmed.add(message);
    transmit(message);
    update();
  }

  void connected(MqttSession session) {
    this.session = session;
    List.copyOf(unconfirmed).forEach(this::transmit);
    update();
  }

  void disconnected() {
    if (session != null && !unconfirmed.isEmpty()) {
      Outgoing first = unconfirmed.iterator().next();
      if (++first.attempts == MOST_ATTEMPTS) {
        unconfirmed.remove(first);
        service.reportDrops(1, "the MQTT broker hangs up on a message to " + first.topic);
      }
    }
    session = null;
    update();
  }

  /** Completes when all is confirmed, or when there is no broker to confirm it. */
  Future<Void> drain() {
    draining = true;
    update();
    return drained.future();
  }

  void abandon() {
    service.reportDrops(unconfirmed.size(), "the MQTT broker had not confirmed them at the stop");
    unconfirmed.clear();
  }

  private void transmit(Outgoing message) {
    if (session != null) {
      session
          .publish(message.topic, message.payload)
          .onSuccess(
              confirmed -> {
                unconfirmed.remove(message);
                update();
              });
    }
  }

  private void update() {
    if (source != null && (session == null || unconfirmed.size() >= MqttSession.IN_FLIGHT)) {
      source.pause();
    } else if (source != null) {
      source.resume();
    }
    if (draining && (session == null || unconfirmed.isEmpty())) {
      drained.tryComplete();
    }
  }
}
