package dev.telestion.api;

import dev.telestion.api.internal.VerticleScope;
import io.vertx.circuitbreaker.CircuitBreaker;
import io.vertx.circuitbreaker.CircuitBreakerOptions;
import io.vertx.core.Future;
import io.vertx.core.Verticle;
import java.util.List;

/** Circuit breakers, which spare a failing peer further calls for a while. */
public interface WithCircuitBreaker extends Verticle {
  /** The verticle's breaker of that name; a new one has Vert.x's default options. */
  default CircuitBreaker circuitBreaker(String name) {
    return circuitBreaker(name, new CircuitBreakerOptions().setNotificationAddress(null));
  }

  /** The verticle's breaker of that name. The options count only in the call that creates it. */
  default CircuitBreaker circuitBreaker(String name, CircuitBreakerOptions options) {
    return VerticleScope.of(this)
        .once(
            List.of(CircuitBreaker.class, name),
            scope -> {
              CircuitBreaker breaker =
                  scope.asOwner(() -> CircuitBreaker.create(name, getVertx(), options));
              scope.atClose(() -> Future.succeededFuture(breaker.close()));
              return breaker;
            });
  }
}
