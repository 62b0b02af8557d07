package dev.telestion.launcher.http;

import io.vertx.core.VertxOptions;
import io.vertx.core.spi.VertxMetricsFactory;
import io.vertx.core.spi.metrics.EventBusMetrics;
import io.vertx.core.spi.metrics.VertxMetrics;

/** Puts the counts into a Vert.x. */
record BusMetricsFactory(BusCounts counts) implements VertxMetricsFactory, VertxMetrics {
  @Override
  public VertxMetrics metrics(VertxOptions options) {
    return this;
  }

  @Override
  public EventBusMetrics<?> createEventBusMetrics() {
    return counts;
  }
}
