package dev.telestion.api;

import io.vertx.core.eventbus.Message;

/** A reply with its decoded body. */
public record DecodedMessage<V extends JsonMessage, T>(V body, Message<T> message) {}
