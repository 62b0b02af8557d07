package dev.telestion.deploy.vertx;

import dev.telestion.bus.vertx.VerticleContext;
import io.vertx.core.AbstractVerticle;
import io.vertx.core.Context;
import io.vertx.core.Promise;
import io.vertx.core.Verticle;
import java.util.concurrent.CompletableFuture;

/**
 * Stands between Vert.x and a verticle. To Vert.x it has started at once, because only such a
 * deployment can be undeployed: one that hangs in its start, or whose other instances fail, would
 * keep its ports and timers for ever.
 */
final class VerticleWrapper extends AbstractVerticle {
  final CompletableFuture<Void> started = new CompletableFuture<>();
  final CompletableFuture<Void> stopped = new CompletableFuture<>();

  private final Verticle verticle;
  private final CompletableFuture<Context> deployed;

  VerticleWrapper(Verticle verticle, CompletableFuture<Context> deployed) {
    this.verticle = verticle;
    this.deployed = deployed;
  }

  @Override
  public void start(Promise<Void> forVertx) {
    deployed.complete(context);
    forVertx.complete();
    // Vert.x registers the deployment only after this call returns, so the real start comes later.

    context.runOnContext(
        unused ->
            call(
                started,
                promise -> {
                  verticle.init(vertx, context);
                  verticle.start(promise);
                }));
  }

  @Override
  public void stop(Promise<Void> forVertx) {
    started.cancel(false);
    if (started.isCompletedExceptionally()) {
      stopped.complete(null);
    } else {
      call(stopped, verticle::stop);
    }
    var unused = stopped.whenComplete((result, failure) -> forVertx.complete());
  }

  /** From now on, no code of the verticle is called or waited for. */
  void abandon() {
    started.cancel(false);
    stopped.complete(null);
  }

  private interface Step {
    void run(Promise<Void> promise) throws Exception;
  }

  private void call(CompletableFuture<Void> outcome, Step step) {
    if (outcome.isDone()) {
      return;
    }
    Promise<Void> promise = new VerticleContext(context).promise();
    promise.future().onComplete(outcome::complete, outcome::completeExceptionally);
    try {
      step.run(promise);
    } catch (Throwable failure) {
      if (!outcome.completeExceptionally(failure)) {
        new VerticleContext(context).reportException(failure);
      }
    }
  }
}
