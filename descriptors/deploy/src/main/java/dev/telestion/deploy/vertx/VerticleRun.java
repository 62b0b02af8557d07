package dev.telestion.deploy.vertx;

import dev.telestion.bus.ServiceHost;
import dev.telestion.common.Futures;
import dev.telestion.config.PrivateView;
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
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;

/** A member that runs as a Vert.x deployment. */
public final class VerticleRun implements MemberRun {
  private final Member member;
  private final Workload.InProcess workload;
  private final OwningService owner;
  private final ClassLoaders.Lease lease;
  private final List<VerticleWrapper> wrappers = new CopyOnWriteArrayList<>();
  private final CompletableFuture<Context> deployed = new CompletableFuture<>();
  private final CompletableFuture<Void> started = new CompletableFuture<>();
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private static final AtomicLong RUNS = new AtomicLong();
  private static final int SIGN_OF_LIFE_MILLIS = 500;

  private final CompletableFuture<Void> constructed = new CompletableFuture<>();
  private volatile List<CompletableFuture<Void>> signsOfLife = List.of();
  private volatile EventLoopPool.@Nullable Lease loops;
  private volatile boolean stuck;
  private volatile boolean killed;
  private @Nullable CompletableFuture<Void> gone;

  public VerticleRun(
      Member member,
      Workload.InProcess workload,
      OwningService owner,
      Vertx vertx,
      Executor blocking) {
    this.member = member;
    this.workload = workload;
    this.owner = owner;
    this.lease = workload.loaders().acquire(workload.classPath());
    RunningVerticles.add(this, owner, lease.loader(), workload);
    // Constructors and static initialisers may block, so they get no event loop.
    var unused =
        CompletableFuture.runAsync(() -> deploy(vertx), blocking)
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
    if (stuck && !killed) {
      return kill();
    }
    if (gone == null) {
      gone =
          deployed
              .thenCompose(context -> undeploy((ContextInternal) context))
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
      for (Context context :
          DeploymentTree.contextsOf(((ContextInternal) deployed.join()).getDeployment())) {
        closing.add(((ContextInternal) context).closeFuture().close());
      }
    }
    var unused = stop();
    EventLoopPool.Lease leased = loops;
    List<CompletableFuture<Void>> signs = new ArrayList<>(List.of(constructed));
    if (leased != null) {
      leased.loops().forEach(loop -> signs.add(loop.nextTurn()));
    }
    signsOfLife = signs;
    CompletableFuture<Void> closed = new CompletableFuture<>();
    Future.join(closing).onComplete(result -> closed.complete(null));
    // What closes on a stuck loop never says so.
    return closed
        .thenCompose(done -> Futures.all(signs))
        .completeOnTimeout(null, SIGN_OF_LIFE_MILLIS, TimeUnit.MILLISECONDS)
        .whenComplete((result, failure) -> release());
  }

  @Override
  public int stuckThreads() {
    return (int) signsOfLife.stream().filter(sign -> !sign.isDone()).count();
  }

  // While it starts, its time-out decides.
  private void onStuck(Throwable failure) {
    if (started.isDone()) {
      stuck = true;
      ended.completeExceptionally(failure);
    }
  }

  private void release() {
    EventLoopPool.Lease leased = loops;
    if (leased != null) {
      leased.release();
    }
    RunningVerticles.remove(this);
    lease.close();
    if (deployed.isDone() && !deployed.isCompletedExceptionally()) {
      BusCodecs.makeWayForRestart(deployed.join().owner());
    }
  }

  private void deploy(Vertx vertx) {
    DeploymentOptions options = workload.options().toVertx();
    if (options.getWorkerPoolName() == null) {
      // Workers of its own: it cannot use up those of others, and their thread locals end with the
      // run.
      options.setWorkerPoolName("worker-" + owner.name() + "-" + RUNS.incrementAndGet());
    }
    options.setClassLoader(lease.loader());
    try {
      instantiate(options.getInstances());
    } catch (Throwable failure) {
      failToDeploy(
          failure instanceof InvocationTargetException thrown && thrown.getCause() != null
              ? thrown.getCause()
              : failure);
      return;
    } finally {
      constructed.complete(null);
    }
    if (killed) {
      failToDeploy(new IllegalStateException("it was killed before it could start"));
      return;
    }
    Futures.forward(
        Futures.all(wrappers.stream().map(wrapper -> wrapper.started).toList()), started);
    // A verticle may undeploy itself.
    Futures.forward(Futures.all(wrappers.stream().map(wrapper -> wrapper.stopped).toList()), ended);
    EventLoopPool pool = EventLoopPool.of(vertx);
    EventLoopPool.Lease leased = pool == null ? null : pool.lease(workload, this::onStuck);
    loops = leased;
    DeploymentOptions owned =
        new DeploymentTree.OwnedOptions(options, owner, leased)
            .setConfig(new SharedConfig(member.config().values()));
    Runnable deployment =
        () -> vertx.deployVerticle(wrappers.iterator()::next, owned).onFailure(this::failToDeploy);
    if (leased == null) {
      deployment.run();
    } else {
      leased.during(deployment);
    }
  }

  /**
   * Vert.x keeps the options' config, and gives the verticle a copy. Neither takes memory until it
   * is changed.
   */
  private static final class SharedConfig extends JsonObject {
    SharedConfig(Map<String, @Nullable Object> values) {
      super(values);
    }

    @Override
    public JsonObject copy() {
      return new JsonObject(PrivateView.of(getMap()));
    }
  }

  private void instantiate(int count) throws Exception {
    Thread thread = Thread.currentThread();
    ClassLoader before = thread.getContextClassLoader();
    thread.setContextClassLoader(lease.loader());
    try (MDC.MDCCloseable named = MDC.putCloseable(ServiceHost.MDC_KEY, owner.name())) {
      if (!workload.isBundled()) {
        lease.prepare();
      }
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
