package dev.telestion.api;

/** Handles a decoded body. */
@FunctionalInterface
public interface MessageHandler<V extends JsonMessage> {
  void handle(V body);
}
