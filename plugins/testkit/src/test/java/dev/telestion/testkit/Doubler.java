package dev.telestion.testkit;

import dev.telestion.api.JsonMessage;
import dev.telestion.api.TelestionVerticle;
import dev.telestion.api.WithEventBus;
import io.vertx.core.Future;

/** A service as its author would write it. */
public class Doubler extends TelestionVerticle<Doubler.Config> implements WithEventBus {
  record Config(int FACTOR) {}

  record Reading(int value) implements JsonMessage {}

  private boolean healthy = true;

  @Override
  public void onStart() {
    register(
        "scale",
        (Reading body) -> publish("scaled", new Reading(100 / body.value() * getConfig().FACTOR())),
        Reading.class);
    register("sicken", message -> healthy = false);
    register("fail", message -> reportFailure("no antenna"));
  }

  @Override
  public Future<Void> onHealthCheck() {
    return healthy ? Future.succeededFuture() : Future.failedFuture("sick");
  }
}
