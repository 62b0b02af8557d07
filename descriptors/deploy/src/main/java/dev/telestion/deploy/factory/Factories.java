package dev.telestion.deploy.factory;

import dev.telestion.deploy.vertx.DeploymentTree;
import dev.telestion.resolver.model.Identifier;
import io.vertx.core.Promise;
import io.vertx.core.Verticle;
import io.vertx.core.Vertx;
import io.vertx.core.spi.VerticleFactory;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicBoolean;

/** Makes our factories the only ones of a Vert.x instance. */
public final class Factories {
  private final NestedPlans plans;

  private Factories(NestedPlans plans) {
    this.plans = plans;
  }

  public static void install(
      Vertx vertx,
      NestedPlans
          plans) { // When a factory fails, Vert.x tries the next: a stock one would run what we
                   // have refused.
    for (VerticleFactory stock : vertx.verticleFactories()) {
      vertx.unregisterVerticleFactory(stock);
    }
    Factories factories = new Factories(plans);
    vertx.registerVerticleFactory(new ServiceFactory(factories));
    vertx.registerVerticleFactory(new HttpFactory("http", factories));
    vertx.registerVerticleFactory(new HttpFactory("https", factories));
    // No prefix can catch "path/x.zip::name", so all other identifiers take the default's place.
    DeploymentTree.defaultFactories(vertx).replaceAll(stock -> new ServiceFactory(factories));
  }

  void create(String text, ClassLoader loader, Promise<Callable<Verticle>> promise) {
    try {
      Identifier identifier = Identifier.parse(text);
      if (identifier instanceof Identifier.JavaClass main) {
        Class<? extends Verticle> type = loader.loadClass(main.name()).asSubclass(Verticle.class);
        promise.complete(() -> type.getDeclaredConstructor().newInstance());
      } else {
        AtomicBoolean claimed = new AtomicBoolean();
        promise.complete(() -> new NestedDeployment(identifier, loader, plans, claimed));
      }
    } catch (ClassNotFoundException | RuntimeException | LinkageError e) {
      promise.fail(e);
    }
  }
}
