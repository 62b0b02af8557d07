package dev.telestion.deploy.factory;

import dev.telestion.common.Futures;
import dev.telestion.common.Threads;
import dev.telestion.config.JsonText;
import dev.telestion.config.Layer;
import dev.telestion.deploy.member.OwningService;
import dev.telestion.deploy.vertx.DeploymentTree;
import dev.telestion.resolver.model.Identifier;
import dev.telestion.resolver.model.ServiceOptions;
import dev.telestion.resolver.plan.ResolveRequest;
import io.vertx.core.AbstractVerticle;
import io.vertx.core.Promise;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Stands for what a service deploys by identifier: it resolves it, starts it and stops it. */
final class NestedDeployment extends AbstractVerticle {
  private static final Logger LOG = LoggerFactory.getLogger(NestedDeployment.class);

  private final Identifier identifier;

  private final ClassLoader caller;
  private final NestedPlans plans;
  private final AtomicBoolean claimed;
  private final CompletableFuture<Supplier<@Nullable Throwable>> run = new CompletableFuture<>();

  private record Nobody(String name) implements OwningService {
    @Override
    public void fail(Throwable cause) {
      LOG.error("{} failed", name, cause);
    }
  }

  /**
   * Vert.x makes one of these per instance.
   *
   * @param claimed lets only the first of them deploy, so that instances do not multiply
   */
  NestedDeployment(
      Identifier identifier, ClassLoader caller, NestedPlans plans, AtomicBoolean claimed) {
    this.identifier = identifier;

    this.caller = caller;
    this.plans = plans;
    this.claimed = claimed;
  }

  @Override
  public void start(Promise<Void> started) {
    if (claimed.getAndSet(true)) {
      started.complete();
      return;
    }

    Layer config =
        new Layer(
            Layer.Kind.FILE, "deployVerticle", JsonText.requireObject(plain(config()), "config"));
    ServiceOptions options = ServiceOptions.of(DeploymentTree.optionsOf(context));
    ResolveRequest request = ResolveRequest.of(identifier, List.of(config), options);
    OwningService owner =
        Objects.requireNonNullElse(
            DeploymentTree.ownerOf(context), new Nobody(identifier.toString()));
    DeploymentTree.onClose(context, this::stopInBackground);
    Futures.when(run, failure -> complete(started, failure));
    Threads.start("nested", () -> resolveAndStart(request, owner));
  }

  private void resolveAndStart(ResolveRequest request, OwningService owner) {
    try {
      run.complete(plans.start(caller, request, owner));
    } catch (RuntimeException | LinkageError e) {
      run.completeExceptionally(e);
    }
  }

  private void stopInBackground(Promise<Void> stopped) {
    Futures.when(
        run,
        failure ->
            Threads.start(
                "nested", () -> complete(stopped, failure == null ? run.join().get() : null)));
  }

  private static void complete(Promise<Void> promise, @Nullable Throwable failure) {
    if (failure == null) {
      promise.complete();
    } else {
      promise.fail(failure);
    }
  }

  private static @Nullable Object plain(@Nullable Object value) {
    if (value instanceof JsonObject object) {
      Map<String, @Nullable Object> map = new LinkedHashMap<>();
      object.forEach(entry -> map.put(entry.getKey(), plain(entry.getValue())));
      return map;
    }
    if (value instanceof JsonArray array) {
      List<@Nullable Object> list = new ArrayList<>();
      array.forEach(element -> list.add(plain(element)));
      return list;
    }
    return value;
  }
}
