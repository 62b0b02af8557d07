package dev.telestion.api;

import io.vertx.core.eventbus.Message;

/** Handles a decoded body along with its message, to read headers or to reply. */
@FunctionalInterface
public interface ExtendedMessageHandler<V extends JsonMessage, T> {
  void handle(V body, Message<T> message);
}
