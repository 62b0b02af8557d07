package dev.telestion.bus.vertx;

import io.vertx.core.eventbus.DeliveryContext;
import io.vertx.core.eventbus.impl.OutboundDeliveryContext;

/** For an interceptor that delivers a message itself. */
public final class Deliveries {
  private Deliveries() {}

  /** Completes the future of a {@code MessageProducer}'s write. */
  public static void markWritten(DeliveryContext<?> delivery) {
    ((OutboundDeliveryContext<?>) delivery).written(null);
  }
}
