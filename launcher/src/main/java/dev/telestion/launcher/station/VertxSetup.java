package dev.telestion.launcher.station;

import dev.telestion.archives.ReleaseLedger;
import dev.telestion.bus.ServiceHost;
import dev.telestion.bus.ServiceHosts;
import dev.telestion.common.Failures;
import dev.telestion.deploy.Deployer;
import dev.telestion.deploy.factory.Factories;
import dev.telestion.deploy.factory.NestedPlans;
import dev.telestion.deploy.member.OwningService;
import dev.telestion.deploy.process.ProcessLauncher;
import dev.telestion.deploy.vertx.DeploymentTree;
import dev.telestion.deploy.vertx.RunningVerticles;
import dev.telestion.launcher.log.Log;
import dev.telestion.launcher.process.ProcessExit;
import dev.telestion.launcher.supervisor.UpdateSettings;
import dev.telestion.resolver.plan.Resolver;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

/**
 * Makes a Vert.x instance fit for services: their factories, their hosts, their names in the log.
 */
public final class VertxSetup {
  private VertxSetup() {}

  public static Deployer install(
      Vertx vertx,
      Resolver resolver,
      ReleaseLedger ledger,
      UpdateSettings updates,
      @Nullable ProcessLauncher processes,
      ProcessExit exit) {
    Deployer deployer = new Deployer(vertx, processes);
    ResourceWatch resources = new ResourceWatch(exit);
    Factories.install(
        vertx,
        new NestedPlans(
            (caller, request, policy) ->
                Planner.hideSecrets(resolver.resolveFor(caller, request, policy)),
            deployer,
            ledger,
            updates.trial(),
            updates.unattended()));
    ServiceHosts.install(vertx, VertxSetup::hostOf);
    vertx.exceptionHandler(
        failure -> {
          uncaught(failure);
          resources.check(failure);
        });
    Thread.setDefaultUncaughtExceptionHandler(
        (thread, failure) -> {
          handedOver(thread, failure);
          resources.check(failure);
        });
    Log.get().nameServicesBy(VertxSetup::currentService);
    return deployer;
  }

  private static Optional<ServiceHost> hostOf(@Nullable Context context) {
    return DeploymentTree.ownerOf(context) instanceof ServiceHost host
        ? Optional.of(host)
        : Optional.empty();
  }

  private static @Nullable String currentService() {
    OwningService owner = DeploymentTree.ownerOf(Vertx.currentContext());
    if (owner == null && MDC.get(ServiceHost.MDC_KEY) == null) {
      owner = RunningVerticles.makerOf(Thread.currentThread());
    }
    return owner == null ? null : owner.name();
  }

  private static void uncaught(Throwable failure) {
    String description = Failures.describe(failure);
    hostOf(Vertx.currentContext()).ifPresent(host -> host.countError(description));
    LoggerFactory.getLogger(VertxSetup.class).error("Uncaught {}", description, failure);
  }

  /** The JVM would print the exception past the log, with its secrets and its line breaks. */
  private static void handedOver(Thread thread, Throwable failure) {
    OwningService owner = DeploymentTree.ownerOf(Vertx.currentContext());
    if (owner == null) {
      owner = RunningVerticles.blame(thread, failure);
    }
    String description = Failures.describe(failure);
    if (owner instanceof ServiceHost host) {
      host.countError(description);
    }
    // A library calls the handler too, as coroutines do, and then the thread lives on.
    boolean hasDied =
        Stream.of(new Throwable().getStackTrace())
            .anyMatch(frame -> frame.getMethodName().equals("dispatchUncaughtException"));
    try (MDC.MDCCloseable named =
        MDC.putCloseable(ServiceHost.MDC_KEY, owner == null ? Log.LAUNCHER : owner.name())) {
      LoggerFactory.getLogger(VertxSetup.class)
          .error(
              hasDied ? "The thread {} has died of {}" : "Uncaught in the thread {}: {}",
              thread.getName(),
              description,
              failure);
    }
  }

  // A stuck event loop would keep Vert.x from ever closing.
  public static void close(Vertx vertx) {
    int seconds = vertx.isClustered() ? 15 : 2;
    CompletableFuture<Void> closed = new CompletableFuture<>();
    vertx.close().onComplete(result -> closed.complete(null));
    closed.completeOnTimeout(null, seconds, TimeUnit.SECONDS).join();
  }
}
