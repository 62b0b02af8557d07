package dev.telestion.deploy.vertx;

import dev.telestion.common.Futures;
import dev.telestion.config.JsonValues;
import dev.telestion.deploy.member.MemberRun;
import dev.telestion.deploy.member.OwningService;
import dev.telestion.resolver.loading.ClassLoaders;
import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.Workload;
import io.vertx.core.Context;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.impl.ContextInternal;
import io.vertx.core.json.JsonObject;
import java.lang.reflect.InvocationTargetException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;

/** A member that runs as a Vert.x deployment. */
public final class VerticleRun implements MemberRun {
  private final Member member;
  private final Workload.InProcess workload;
  private final OwningService owner;
  private final ClassLoaders.Lease lease;
  private final List<VerticleWrapper> wrappers = new CopyOnWriteArrayList<>();
  private final CompletableFuture<ContextInternal> deployed = new CompletableFuture<>();
  private final CompletableFuture<Void> started = new CompletableFuture<>();
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private volatile boolean killed;
  private @Nullable CompletableFuture<Void> gone;

  public VerticleRun(
      Member member,
      Workload.InProcess workload,
      OwningService owner,
      CompletableFuture<Vertx> vertx,
      Executor blocking) {
    this.member = member;
    this.workload = workload;
    this.owner = owner;
    this.lease = workload.loaders().acquire(workload.classPath());
    // Constructors and static initialisers may block, so they get no event loop.
    var unused =
        vertx
            .thenAcceptAsync(this::deploy, blocking)
            .exceptionally(
                failure -> {
                  failToDeploy(failure);
                  return null;
                });
  }

  @Override
  public CompletableFuture<Void> started() {
    return started;
  }

  @Override
  public CompletableFuture<Void> ended() {
    return ended;
  }

  @Override
  public synchronized CompletableFuture<Void> stop() {
    if (gone == null) {
      gone =
          deployed
              .thenCompose(VerticleRun::undeploy)
              .exceptionally(neverDeployed -> null)
              .thenCompose(
                  unused -> Futures.all(wrappers.stream().map(wrapper -> wrapper.stopped).toList()))
              .whenComplete((result, failure) -> release());
    }
    return gone;
  }

  @Override
  public CompletableFuture<Void> kill() {
    killed = true;
    wrappers.forEach(VerticleWrapper::abandon);
    List<Future<Void>> closing = new ArrayList<>();
    if (deployed.isDone() && !deployed.isCompletedExceptionally()) {
      for (Context context : DeploymentTree.contextsOf(deployed.join().getDeployment())) {
        closing.add(((ContextInternal) context).closeFuture().close());
      }
    }
    var unused = stop();
    release();
    CompletableFuture<Void> closed = new CompletableFuture<>();
    Future.join(closing).onComplete(result -> closed.complete(null));
    return closed;
  }

  private void release() {
    lease.close();
    if (deployed.isDone() && !deployed.isCompletedExceptionally()) {
      BusCodecs.makeWayForRestart(deployed.join().owner());
    }
  }

  private void deploy(Vertx vertx) {
    DeploymentOptions options = workload.options().toVertx();
    options.setConfig(new JsonObject(JsonValues.copy(member.config().values())));
    options.setClassLoader(lease.loader());
    try {
      instantiate(options.getInstances());
    } catch (Throwable failure) {
      failToDeploy(
          failure instanceof InvocationTargetException thrown && thrown.getCause() != null
              ? thrown.getCause()
              : failure);
      return;
    }
    if (killed) {
      failToDeploy(new IllegalStateException("it was killed before it could start"));
      return;
    }
    Futures.forward(
        Futures.all(wrappers.stream().map(wrapper -> wrapper.started).toList()), started);
    // A verticle may undeploy itself.
    Futures.forward(Futures.all(wrappers.stream().map(wrapper -> wrapper.stopped).toList()), ended);
    vertx
        .deployVerticle(wrappers.iterator()::next, new DeploymentTree.OwnedOptions(options, owner))
        .onFailure(this::failToDeploy);
  }

  private void instantiate(int count) throws Exception {
    Thread thread = Thread.currentThread();
    ClassLoader before = thread.getContextClassLoader();
    thread.setContextClassLoader(lease.loader());
    try (MDC.MDCCloseable named = MDC.putCloseable(OwningService.MDC_KEY, owner.name())) {
      List<VerticleWrapper> made = new ArrayList<>();
      for (int i = 0; i < count; i++) {
        made.add(new VerticleWrapper(workload.constructor().instantiate(lease.loader()), deployed));
      }
      wrappers.addAll(made);
    } finally {
      thread.setContextClassLoader(before);
    }
  }

  private void failToDeploy(Throwable failure) {
    started.completeExceptionally(failure);
    deployed.completeExceptionally(failure);
    wrappers.forEach(VerticleWrapper::abandon);
  }

  private static CompletableFuture<Void> undeploy(ContextInternal context) {
    // On the service's own event loop, so that no other service's stuck loop holds it up.
    ContextInternal beside =
        context.owner().createEventLoopContext(context.nettyEventLoop(), null, null);
    CompletableFuture<Void> done = new CompletableFuture<>();
    beside.runOnContext(
        unused ->
            context
                .getDeployment()
                .doUndeploy(beside)
                // If the stop of a child fails, Vert.x leaves its parent running.
                .recover(failure -> context.getDeployment().doUndeploy(beside))
                .onComplete(result -> done.complete(null)));
    return done;
  }
}
