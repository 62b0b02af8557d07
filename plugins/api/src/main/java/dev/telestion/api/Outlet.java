package dev.telestion.api;

import java.util.Map;

/** Publishes to one event-bus address, and knows whether its consumers keep up. Thread-safe. */
public interface Outlet {
  /**
   * Publishes, even when full; a consumer whose queue then overflows drops and counts. Inlets get
   * the very object, so leave it unchanged from here on.
   */
  void publish(Object body);

  void publish(Object body, Map<String, String> headers);

  /** Whether the source should pause. */
  boolean isFull();

  /** Runs the action once, on the verticle's context, as soon as the outlet is not full. */
  void whenReady(Runnable action);
}
