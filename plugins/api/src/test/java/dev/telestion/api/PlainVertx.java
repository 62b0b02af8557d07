package dev.telestion.api;

import io.vertx.core.AbstractVerticle;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Future;
import io.vertx.core.Verticle;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** A Vert.x without a supervisor, for each test. */
final class PlainVertx implements AfterEachCallback {
  final Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(4));

  /** A verticle whose traits a test calls from outside. */
  static class Traits extends AbstractVerticle
      implements WithEventBus,
          WithTiming,
          WithFlow,
          WithSharedData,
          WithCircuitBreaker,
          WithSupervision,
          WithNats {}

  static <T> T join(Future<T> future) {
    return future.timeout(30, TimeUnit.SECONDS).toCompletionStage().toCompletableFuture().join();
  }

  <V extends Verticle> V deploy(V verticle) {
    return deploy(verticle, new DeploymentOptions());
  }

  <V extends Verticle> V deploy(V verticle, DeploymentOptions options) {
    join(vertx.deployVerticle(verticle, options));
    return verticle;
  }

  void undeploy(AbstractVerticle verticle) {
    join(vertx.undeploy(verticle.deploymentID()));
  }

  @Override
  public void afterEach(ExtensionContext context) {
    join(vertx.close());
  }
}
