package dev.telestion.api;

import dev.telestion.api.internal.RecordJson;
import dev.telestion.api.internal.VerticleScope;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Verticle;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.eventbus.EventBus;
import io.vertx.core.eventbus.Message;
import io.vertx.core.eventbus.MessageConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The Vert.x event bus, with a {@link JsonMessage} allowed wherever a body is. Consumers run on the
 * verticle's context and end when it stops.
 */
public interface WithEventBus extends Verticle {
  /** Delivers to every consumer of the address. */
  default void publish(String address, @Nullable Object body) {
    publish(address, body, new DeliveryOptions());
  }

  default void publish(String address, @Nullable Object body, DeliveryOptions options) {
    getVertx().eventBus().publish(address, RecordJson.unwrap(body), options);
  }

  /** Delivers to one consumer of the address. */
  default void send(String address, @Nullable Object body) {
    send(address, body, new DeliveryOptions());
  }

  default void send(String address, @Nullable Object body, DeliveryOptions options) {
    getVertx().eventBus().send(address, RecordJson.unwrap(body), options);
  }

  /** Delivers to one consumer of the address, and gives its reply. */
  default <T> Future<Message<T>> request(String address, @Nullable Object body) {
    return request(address, body, new DeliveryOptions());
  }

  default <T> Future<Message<T>> request(
      String address, @Nullable Object body, DeliveryOptions options) {
    return VerticleScope.of(this)
        .asOwner(() -> getVertx().eventBus().request(address, RecordJson.unwrap(body), options));
  }

  /** Requests, and decodes the reply. One that does not decode fails the result. */
  default <V extends JsonMessage, T> Future<DecodedMessage<V, T>> request(
      String address, @Nullable Object body, Class<V> replyType) {
    return request(address, body, replyType, new DeliveryOptions());
  }

  default <V extends JsonMessage, T> Future<DecodedMessage<V, T>> request(
      String address, @Nullable Object body, Class<V> replyType, DeliveryOptions options) {
    return this.<T>request(address, body, options)
        .map(reply -> new DecodedMessage<>(JsonMessage.from(reply, replyType), reply));
  }

  /** Handles the address's messages. If the handler throws, a request fails with code 500. */
  default <T> MessageConsumer<T> register(String address, Handler<Message<T>> handler) {
    return register(address, handler, new DeliveryOptions());
  }

  /** Of the options, a consumer uses {@code localOnly}: it then hears nothing of the cluster. */
  default <T> MessageConsumer<T> register(
      String address, Handler<Message<T>> handler, DeliveryOptions options) {
    Handler<Message<T>> guarded =
        message -> {
          try {
            handler.handle(message);
          } catch (RuntimeException e) {
            message.fail(500, e.toString());
            throw e;
          }
        };
    EventBus bus = getVertx().eventBus();
    return VerticleScope.of(this)
        .asOwner(
            () ->
                options.isLocalOnly()
                    ? bus.localConsumer(address, guarded)
                    : bus.consumer(address, guarded));
  }

  /** Handles decoded bodies. For one that does not decode, see {@link JsonMessage#on}. */
  default <V extends JsonMessage, T> MessageConsumer<T> register(
      String address, MessageHandler<V> handler, Class<V> type) {
    return register(address, handler, type, new DeliveryOptions());
  }

  default <V extends JsonMessage, T> MessageConsumer<T> register(
      String address, MessageHandler<V> handler, Class<V> type, DeliveryOptions options) {
    return register(address, (V body, Message<T> message) -> handler.handle(body), type, options);
  }

  /** Handles decoded bodies along with their messages. */
  default <V extends JsonMessage, T> MessageConsumer<T> register(
      String address, ExtendedMessageHandler<V, T> handler, Class<V> type) {
    return register(address, handler, type, new DeliveryOptions());
  }

  default <V extends JsonMessage, T> MessageConsumer<T> register(
      String address,
      ExtendedMessageHandler<V, T> handler,
      Class<V> type,
      DeliveryOptions options) {
    Handler<Message<T>> decoding =
        message -> JsonMessage.on(type, message, body -> handler.handle(body, message));
    return register(address, decoding, options);
  }
}
