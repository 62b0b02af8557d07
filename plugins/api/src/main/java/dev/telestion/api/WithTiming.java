package dev.telestion.api;

import dev.telestion.api.internal.VerticleScope;
import io.vertx.core.Handler;
import io.vertx.core.Verticle;
import io.vertx.core.Vertx;
import java.time.Duration;

/** Timers that run on the verticle's context and end when it stops. Handlers get the timer's id. */
public interface WithTiming extends Verticle {
  /** Calls the handler again and again, first after one period. */
  default Timing interval(Duration period, Handler<Long> handler) {
    return interval(period.toMillis(), handler);
  }

  default Timing interval(long millis, Handler<Long> handler) {
    Vertx vertx = getVertx();
    return new Timing(
        vertx, VerticleScope.of(this).asOwner(() -> vertx.setPeriodic(millis, handler)));
  }

  /** Calls the handler once, a millisecond from now at the earliest. */
  default Timing timeout(Duration delay, Handler<Long> handler) {
    return timeout(delay.toMillis(), handler);
  }

  default Timing timeout(long millis, Handler<Long> handler) {
    return VerticleScope.of(this).after(millis, handler);
  }
}
