package dev.telestion.deploy.factory;

import dev.telestion.deploy.vertx.DeploymentTree;
import dev.telestion.resolver.loading.ClassPath;
import dev.telestion.resolver.loading.ServiceClassLoader;
import dev.telestion.resolver.model.Identifier;
import dev.telestion.resolver.plan.VerticleClass;
import io.vertx.core.Promise;
import io.vertx.core.Verticle;
import io.vertx.core.Vertx;
import io.vertx.core.spi.VerticleFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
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
        identifier = sourceOf(main, loader);
      }
      Identifier nested = identifier;
      if (identifier instanceof Identifier.JavaClass main) {
        Class<? extends Verticle> type = loader.loadClass(main.name()).asSubclass(Verticle.class);
        VerticleClass.requireVerticle(type, "Class " + main);
        promise.complete(() -> type.getDeclaredConstructor().newInstance());
      } else {
        AtomicBoolean claimed = new AtomicBoolean();
        promise.complete(() -> new NestedDeployment(nested, loader, plans, claimed));
      }
    } catch (ClassNotFoundException | RuntimeException | LinkageError e) {
      promise.fail(e);
    }
  }

  /**
   * A source is compiled only with those that it mentions, and a name in a string is no mention.
   */
  private static Identifier sourceOf(Identifier.JavaClass main, ClassLoader loader) {
    ClassPath caller = ServiceClassLoader.classPathOf(loader);
    Path folder = caller == null ? null : caller.sourceFolder();
    String file = main.name().replace('.', '/');
    if (folder == null || loader.getResource(file + ".class") != null) {
      return main;
    }
    List<Path> candidates = new ArrayList<>();
    // The root of the packages lies as far above as the folders between spell a part of this one.
    for (Path root = folder; root != null; root = root.getParent()) {
      if (root.equals(folder) || Path.of(file).startsWith(root.relativize(folder).getName(0))) {
        candidates.add(root.resolve(file + ".java"));
      }
    }
    candidates.add(folder.resolve(file.substring(file.lastIndexOf('/') + 1) + ".java"));
    return candidates.stream()
        .filter(Files::isRegularFile)
        .findFirst()
        .<Identifier>map(source -> new Identifier.JavaSource(folder.relativize(source).toString()))
        .orElse(main);
  }
}
