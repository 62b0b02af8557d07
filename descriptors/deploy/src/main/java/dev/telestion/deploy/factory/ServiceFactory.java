package dev.telestion.deploy.factory;

import io.vertx.core.DeploymentOptions;
import io.vertx.core.Promise;
import io.vertx.core.Verticle;
import io.vertx.service.ServiceVerticleFactory;
import java.util.concurrent.Callable;

/** The stock {@code service:} factory, with our resolution. */
final class ServiceFactory extends ServiceVerticleFactory {
  private final Factories factories;

  ServiceFactory(Factories factories) {
    this.factories = factories;
  }

  @Override
  protected void createVerticle(
      String identifier,
      DeploymentOptions options,
      ClassLoader loader,
      Promise<Callable<Verticle>> promise) {
    factories.create(identifier, loader, promise);
  }
}
