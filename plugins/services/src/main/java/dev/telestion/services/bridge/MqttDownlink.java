package dev.telestion.services.bridge;

import io.netty.buffer.ByteBufUtil;
import io.netty.handler.codec.mqtt.MqttMessageType;
import io.netty.handler.codec.mqtt.MqttPublishMessage;
import io.vertx.core.buffer.Buffer;
import java.util.BitSet;
import java.util.function.BiConsumer;

/** The receiving half of an MQTT session, which outlives its connections. */
final class MqttDownlink {
  /** Whether the broker's session holds the subscriptions. */
  boolean subscribed;

  private final EchoFilter echoes;
  final CopyFilter copies;
  private final BiConsumer<String, Buffer> receiver;
  private final RetainedFilter retained = new RetainedFilter();
  private final BitSet awaitingRelease = new BitSet();

  MqttDownlink(EchoFilter echoes, CopyFilter copies, BiConsumer<String, Buffer> receiver) {
    this.copies = copies;
    this.echoes = echoes;
    this.receiver = receiver;
  }

  void sessionLost() {
    subscribed = false;
    awaitingRelease.clear();
    echoes.clear();
    copies.forgetAwaited();
  }

  void receive(MqttConnection connection, MqttPublishMessage message) {
    receive(
        connection,
        message.fixedHeader().qosLevel().value(),
        message.variableHeader().packetId(),
        () -> {
          String topic = message.variableHeader().topicName();
          Buffer payload = Buffer.buffer(ByteBufUtil.getBytes(message.payload()));
          boolean repeated = retained.note(topic, payload, message.fixedHeader().isRetain());
          if (!repeated
              && (message.fixedHeader().isRetain()
                  || !(copies.isCopy(topic, payload) || echoes.isEcho(topic, payload)))) {
            receiver.accept(topic, payload);
          }
        });
  }

  /**
   * Under QoS 2 a message is passed on at once, and only its identifier waits (MQTT 3.1.1, 4.3.3).
   */
  void receive(MqttConnection connection, int qos, int id, Runnable delivery) {
    if (qos < 2 || !awaitingRelease.get(id)) {
      delivery.run();
    }
    if (qos == 2) {
      awaitingRelease.set(id);
    }
    if (qos > 0) {
      connection.send(qos == 1 ? MqttMessageType.PUBACK : MqttMessageType.PUBREC, id);
    }
  }

  void released(MqttConnection connection, int id) {
    awaitingRelease.clear(id);
    connection.send(MqttMessageType.PUBCOMP, id);
  }
}
