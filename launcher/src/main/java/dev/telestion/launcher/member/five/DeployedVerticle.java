package dev.telestion.launcher.member.five;

import static java.util.Objects.requireNonNullElse;

import dev.telestion.common.Futures;
import dev.telestion.common.Threads;
import dev.telestion.deploy.process.ProcessSetup;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Future;
import io.vertx.core.Verticle;
import io.vertx.core.Vertx;
import io.vertx.core.json.JsonObject;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The deployment of the service's verticle, which begins at once. */
final class DeployedVerticle {
  private final Vertx vertx;
  private final Reports reports;
  private final LoopPulses pulses;
  private final AtomicInteger instances = new AtomicInteger();

  private final CompletableFuture<Void> allStopped = new CompletableFuture<>();
  private volatile boolean isUndeploying;

  /** Its id, or null if it has failed. */
  private final CompletableFuture<@Nullable String> deployed = new CompletableFuture<>();

  DeployedVerticle(Vertx vertx, ProcessSetup setup, Reports reports, LoopPulses pulses) {
    this.vertx = vertx;
    this.reports = reports;
    this.pulses = pulses;
    // What the thread that reads the wire sends stays in this process, and constructors may block.
    Thread deployer = Threads.daemon("deploy", () -> deploy(setup));
    deployer.setContextClassLoader(getClass().getClassLoader());
    deployer.start();
  }

  CompletableFuture<Void> stop() {
    // Vert.x refuses to undeploy what is undeploying itself.
    return deployed.thenCompose(
        id ->
            id == null || pulses.isStuck()
                ? CompletableFuture.completedFuture(null)
                : isUndeploying || !vertx.deploymentIDs().contains(id)
                    ? allStopped
                    : vertx.undeploy(id).toCompletionStage());
  }

  private void deploy(ProcessSetup setup) {
    try {
      ClassLoader loader = getClass().getClassLoader();
      DeploymentOptions options =
          new DeploymentOptions(new JsonObject(new HashMap<>(setup.verticle().options())))
              .setConfig(new JsonObject(setup.config()))
              .setClassLoader(loader);
      Constructor<?> constructor =
          loader.loadClass(setup.verticle().className()).getDeclaredConstructor();
      constructor.setAccessible(true);
      Queue<Object> verticles = new ArrayDeque<>();
      for (int i = 0; i < options.getInstances(); i++) {
        verticles.add(watched(constructor.newInstance(), loader));
      }
      instances.set(verticles.size());
      // Vert.x 5 takes a supplier of its own type, which has no name here.
      @SuppressWarnings("unchecked")
      Supplier<Verticle> supplier =
          (Supplier<Verticle>) (Supplier<?>) (Supplier<Object>) verticles::remove;
      vertx.deployVerticle(supplier, options).onSuccess(this::started).onFailure(this::failed);
    } catch (InvocationTargetException e) {
      failed(requireNonNullElse(e.getCause(), e));
    } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
      failed(e);
    }
  }

  private void started(String id) {
    deployed.complete(id);
    reports.started();
    pulses.watch(reports::failed);
    Futures.when(
        allStopped,
        failure -> {
          if (failure == null) {
            reports.finished();
          } else {
            reports.failed(failure);
          }
        });
  }

  private void failed(Throwable cause) {
    reports.failed(cause);
    deployed.complete(null);
  }

  /** A verticle may undeploy itself, and Vert.x tells nobody but the verticle. */
  private Object watched(Object verticle, ClassLoader loader) throws ClassNotFoundException {
    return Proxy.newProxyInstance(
        loader,
        new Class<?>[] {loader.loadClass("io.vertx.core.Deployable")},
        (proxy, method, arguments) -> {
          boolean undeploys = method.getName().equals("undeploy");
          if (undeploys) {
            isUndeploying = true;
          }
          Object result;
          try {
            result = method.invoke(verticle, arguments);
          } catch (InvocationTargetException e) {
            result = Future.failedFuture(e.getCause());
          }
          if (undeploys && result instanceof Future<?> stopped) {
            stopped.onComplete(outcome -> instanceStopped(outcome.cause()));
          }
          return result;
        });
  }

  private void instanceStopped(@Nullable Throwable failure) {
    if (failure != null) {
      allStopped.completeExceptionally(failure);
    } else if (instances.decrementAndGet() == 0) {
      allStopped.complete(null);
    }
  }
}
