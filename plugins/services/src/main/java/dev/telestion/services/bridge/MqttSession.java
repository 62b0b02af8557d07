package dev.telestion.services.bridge;

import dev.telestion.api.WithSupervision;
import dev.telestion.common.Failures;
import dev.telestion.services.io.ServerUrl;
import io.netty.handler.codec.TooLongFrameException;
import io.netty.handler.codec.mqtt.MqttQoS;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.mqtt.MqttClient;
import io.vertx.mqtt.messages.MqttSubAckMessage;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;

/** One connection to the broker, from its login and subscriptions to its end. */
final class MqttSession {
  /** Fewer than the 20 that Mosquitto allows by default. */
  static final int IN_FLIGHT = 16;

  private static final int REFUSED = 0x80;

  private final WithSupervision service;
  private final MqttSettings settings;
  private final MqttClient client;
  private final EchoFilter echoes = new EchoFilter();
  private final Set<String> echoed;
  private final Map<Integer, Promise<Void>> unacknowledged = new HashMap<>();
  private final Promise<Void> subscribed = Promise.promise();
  private final Promise<String> ended = Promise.promise();

  MqttSession(WithSupervision service, MqttSettings settings, BiConsumer<String, Buffer> receiver) {
    this.service = service;
    this.settings = settings;
    this.echoed =
        settings.publish().values().stream()
            .filter(settings::subscribesTo)
            .collect(Collectors.toSet());
    this.client = MqttClient.create(service.getVertx(), settings.clientOptions(IN_FLIGHT));
    client.publishHandler(
        message -> {
          if (!echoes.isEcho(message.topicName(), message.payload())) {
            receiver.accept(message.topicName(), message.payload());
          }
        });
    client.publishCompletionHandler(
        id -> Optional.ofNullable(unacknowledged.remove(id)).ifPresent(Promise::complete));
    client.subscribeCompletionHandler(this::checkSubscriptions);
    client.exceptionHandler(this::abort);
    client.closeHandler(v -> end("the connection closed or went silent"));
  }

  /** Completes when the broker has confirmed the login and the subscriptions. */
  Future<Void> open() {
    ServerUrl broker = settings.broker();
    return client
        .connect(broker.port(), broker.host())
        .compose(accepted -> subscribe())
        .onFailure(cause -> end(Failures.reason(cause)));
  }

  /** Gives the reason. */
  Future<String> ended() {
    return ended.future();
  }

  /** Completes when the broker has the message, or under QoS 0 when it is written. */
  Future<Void> publish(String topic, Buffer payload) {
    if (!client.isConnected()) {
      return Future.failedFuture("not connected");
    }
    if (echoed.contains(topic)) {
      echoes.expect(topic, payload);
    }
    return client
        .publish(topic, payload, MqttQoS.valueOf(settings.qos()), false, false)
        .onFailure(this::abort)
        .compose(
            id ->
                settings.qos() == 0
                    ? Future.succeededFuture()
                    : Future.future(acknowledged -> unacknowledged.put(id, acknowledged)));
  }

  void ping() {
    if (client.isConnected()) {
      client.ping();
    }
  }

  Future<Void> close() {
    return client.disconnect();
  }

  private Future<Void> subscribe() {
    if (settings.subscribe().isEmpty()) {
      return Future.succeededFuture();
    }
    Map<String, Integer> filters = new LinkedHashMap<>();
    settings.subscribe().keySet().forEach(filter -> filters.put(filter, settings.qos()));
    return client.subscribe(filters).compose(id -> subscribed.future());
  }

  private void checkSubscriptions(MqttSubAckMessage answer) {
    if (answer.grantedQoSLevels().contains(REFUSED)) {
      service.reportError(settings + " refused a subscription of " + settings.subscribe().keySet());
    }
    subscribed.tryComplete();
  }

  /** After any error the client's decoder discards all further bytes, so the session is over. */
  private void abort(Throwable cause) {
    if (cause instanceof TooLongFrameException) {
      service.reportDrops(1, MqttBridge.TOO_LARGE);
    }
    end(Failures.reason(cause));
  }

  private void end(String reason) {
    if (ended.tryComplete(reason)) {
      subscribed.tryFail(reason);
      close();
    }
  }
}
