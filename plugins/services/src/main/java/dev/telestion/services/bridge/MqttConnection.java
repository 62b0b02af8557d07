package dev.telestion.services.bridge;

import static java.util.Objects.requireNonNull;

import dev.telestion.api.WithSupervision;
import dev.telestion.common.Failures;
import dev.telestion.services.vertx.MqttPipeline;
import dev.telestion.services.vertx.SocketOptions;
import io.netty.handler.codec.mqtt.MqttConnAckMessage;
import io.netty.handler.codec.mqtt.MqttConnAckVariableHeader;
import io.netty.handler.codec.mqtt.MqttConnectReturnCode;
import io.netty.handler.codec.mqtt.MqttFixedHeader;
import io.netty.handler.codec.mqtt.MqttMessage;
import io.netty.handler.codec.mqtt.MqttMessageBuilders;
import io.netty.handler.codec.mqtt.MqttMessageIdVariableHeader;
import io.netty.handler.codec.mqtt.MqttMessageType;
import io.netty.handler.codec.mqtt.MqttPublishMessage;
import io.netty.handler.codec.mqtt.MqttQoS;
import io.netty.handler.codec.mqtt.MqttSubAckMessage;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.NetSocket;
import java.util.Collections;
import java.util.List;

/** One connection to the broker, from its login and subscriptions to its end. */
final class MqttConnection {
  private static final int REFUSED = 0x80;

  /** The uplink's packet identifiers lie far below these. */
  private static final int SUBSCRIBE_ID = 65_535;

  private static final int UNSUBSCRIBE_ID = 65_534;
  private static final int QUESTION_ID = 65_533;

  /** A broker makes the copies of a message in less time than this. */
  private static final int COPYING_MILLIS = 100;

  /** The broker has said no to the login. */
  static final class Refusal extends Exception {
    Refusal(MqttConnectReturnCode code) {
      super(code.toString());
    }
  }

  private final WithSupervision service;
  private final MqttSettings settings;
  private final NetSocket socket;
  private final LineWatch line;
  private final MqttUplink uplink;
  private final MqttDownlink downlink;
  private final Promise<Void> opened = Promise.promise();
  private final Promise<String> ended = Promise.promise();
  private boolean isAsking;

  MqttConnection(
      WithSupervision service,
      MqttSettings settings,
      NetSocket socket,
      MqttUplink uplink,
      MqttDownlink downlink) {
    this.service = service;
    this.settings = settings;
    this.socket = socket;
    this.uplink = uplink;
    this.downlink = downlink;
    MqttPipeline.install(socket, settings.largestPayload(), this::receive);
    socket.exceptionHandler(cause -> end(Failures.reason(cause)));
    socket.closeHandler(v -> end("the connection closed"));
    this.line = new LineWatch(socket);
    send(settings.login());
  }

  /** Completes when the broker has confirmed the login and the subscriptions. */
  Future<Void> opened() {
    return opened.future();
  }

  /** Gives the reason. */
  Future<String> ended() {
    return ended.future();
  }

  /** Call it several times within the time-out. */
  void keepAlive() {
    line.silence()
        .onSuccess(
            silence -> {
              if (silence.compareTo(settings.timeout()) >= 0) {
                end("the connection went silent");
              } else if (!ended.future().isComplete()) {
                uplink.keepAlive();
              }
            });
  }

  void send(MqttMessage message) {
    MqttPipeline.write(socket, message);
  }

  /** One of the packets that hold nothing but an identifier. */
  void send(MqttMessageType type, int id) {
    send(
        new MqttMessage(
            new MqttFixedHeader(
                type,
                false,
                type == MqttMessageType.PUBREL ? MqttQoS.AT_LEAST_ONCE : MqttQoS.AT_MOST_ONCE,
                false,
                0),
            MqttMessageIdVariableHeader.from(id)));
  }

  Future<Void> close() {
    send(MqttMessage.DISCONNECT);
    return socket.close();
  }

  private void receive(Object packet) {
    if (ended.future().isComplete()) {
      return;
    }
    if (packet instanceof MqttPipeline.Skipped skipped) {
      downlink.receive(
          this,
          skipped.qos(),
          skipped.id(),
          () ->
              service.reportDrops(
                  downlink.copies.isCopy(
                          skipped.topic(), Buffer.buffer().appendInt(skipped.length()))
                      ? 0
                      : 1,
                  MqttBridge.TOO_LARGE));
    } else if (packet instanceof MqttPublishMessage message) {
      downlink.receive(this, message);
    } else if (packet instanceof MqttConnAckMessage answer) {
      loggedIn(answer.variableHeader());
    } else if (packet instanceof MqttSubAckMessage answer) {
      subscribed(answer.payload().grantedQoSLevels());
    } else if (!(packet instanceof MqttMessage message) || message.decoderResult().isFailure()) {
      end("it does not speak MQTT 3.1.1");
    } else {
      int id =
          message.variableHeader() instanceof MqttMessageIdVariableHeader header
              ? header.messageId()
              : 0;
      switch (message.fixedHeader().messageType()) {
        case PUBACK, PUBCOMP -> uplink.confirmed(id);
        case PUBREC -> uplink.received(id);
        case PUBREL -> downlink.released(this, id);
        case PINGRESP -> uplink.pingAnswered();
        case UNSUBACK -> {
          if (id == QUESTION_ID) {
            isAsking = false;
            downlink.copies.answered();
          }
        }
        default -> {}
      }
    }
    if (!isAsking) {
      downlink.copies.awaitedTopic().ifPresent(this::askAboutCopies);
    }
  }

  /** To leave a topic that is no subscription changes nothing, and gets an answer. */
  private void askAboutCopies(String topic) {
    isAsking = true;
    requireNonNull(Vertx.currentContext())
        .owner()
        .setTimer(
            COPYING_MILLIS,
            timer -> {
              if (!ended.future().isComplete()) {
                downlink.copies.asked();
                send(
                    MqttMessageBuilders.unsubscribe()
                        .messageId(QUESTION_ID)
                        .addTopicFilter(topic)
                        .build());
              }
            });
  }

  private void loggedIn(MqttConnAckVariableHeader answer) {
    if (answer.connectReturnCode() != MqttConnectReturnCode.CONNECTION_ACCEPTED) {
      if (answer.connectReturnCode()
          != MqttConnectReturnCode.CONNECTION_REFUSED_SERVER_UNAVAILABLE) {
        opened.tryFail(new Refusal(answer.connectReturnCode()));
      }
      end("it refuses the login (" + answer.connectReturnCode() + ")");
      return;
    }
    if (!answer.isSessionPresent()) {
      downlink.sessionLost();
    }
    // Subscribing again would bring the retained messages again.
    if (settings.subscribe().isEmpty() || downlink.subscribed) {
      opened.tryComplete();
    } else {
      subscribe();
    }
    uplink.connected(this, answer.isSessionPresent());
  }

  private void subscribe() {
    List<String> filters = settings.filters();
    if (!settings.needlessFilters().isEmpty()) {
      MqttMessageBuilders.UnsubscribeBuilder needless =
          MqttMessageBuilders.unsubscribe().messageId(UNSUBSCRIBE_ID);
      settings.needlessFilters().forEach(needless::addTopicFilter);
      send(needless.build());
    }
    MqttMessageBuilders.SubscribeBuilder request =
        MqttMessageBuilders.subscribe().messageId(SUBSCRIBE_ID);
    filters.forEach(filter -> request.addSubscription(MqttQoS.valueOf(settings.qos()), filter));
    send(request.build());
  }

  private void subscribed(List<Integer> granted) {
    downlink.subscribed = !granted.contains(REFUSED);
    if (granted.contains(REFUSED)) {
      service.reportError(settings + " refused a subscription of " + settings.filters());
    } else if (granted.stream().anyMatch(qos -> qos < settings.qos())) {
      service.reportError(
          settings
              + " grants only QoS "
              + Collections.min(granted)
              + " for a subscription of "
              + settings.filters());
    }
    opened.tryComplete();
  }

  private void end(String reason) {
    if (ended.tryComplete(reason)) {
      opened.tryFail(reason);
      SocketOptions.abort(socket);
    }
  }
}
