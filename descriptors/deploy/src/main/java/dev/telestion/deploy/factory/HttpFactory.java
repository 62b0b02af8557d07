package dev.telestion.deploy.factory;

import io.vertx.core.DeploymentOptions;
import io.vertx.core.Promise;
import io.vertx.core.Verticle;
import io.vertx.core.Vertx;
import io.vertx.ext.httpservicefactory.HttpServiceFactory;
import java.util.concurrent.Callable;

/** The stock {@code http:} and {@code https:} factory, with our download and trust. */
final class HttpFactory extends HttpServiceFactory {
  private final String scheme;
  private final Factories factories;

  HttpFactory(String scheme, Factories factories) {
    this.scheme = scheme;
    this.factories = factories;
  }

  @Override
  public String prefix() {
    return scheme;
  }

  @Override
  public void init(Vertx vertx) {
    // The stock properties are read with the other archive settings, when an archive is named.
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
