package dev.telestion.launcher.station;

import dev.telestion.api.host.ServiceHost;
import dev.telestion.api.host.ServiceHosts;
import dev.telestion.descriptors.deploy.Deployer;
import dev.telestion.descriptors.deploy.Deployments;
import dev.telestion.descriptors.deploy.Owner;
import dev.telestion.descriptors.factory.Factories;
import dev.telestion.descriptors.plan.Resolver;
import dev.telestion.launcher.log.Log;
import dev.telestion.launcher.supervisor.ServiceFailure;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Makes a Vert.x instance fit for services: their factories, their hosts, their names in the log.
 */
final class Hosting {
  private Hosting() {}

  static Deployer install(Vertx vertx, Resolver resolver) {
    Deployer deployer = new Deployer(CompletableFuture.completedFuture(vertx));
    Factories.install(
        vertx,
        (caller, request) -> Planner.hideSecrets(resolver.resolveFor(caller, request)),
        deployer);
    ServiceHosts.install(vertx, Hosting::hostOf);
    vertx.exceptionHandler(Hosting::uncaught);
    Thread.setDefaultUncaughtExceptionHandler(new DyingThreads());
    Log.get().nameServicesBy(Hosting::currentService);
    return deployer;
  }

  private static Optional<ServiceHost> hostOf(@Nullable Context context) {
    return Deployments.ownerOf(context) instanceof ServiceHost host
        ? Optional.of(host)
        : Optional.empty();
  }

  private static @Nullable String currentService() {
    Owner owner = Deployments.ownerOf(Vertx.currentContext());
    return owner == null ? null : owner.name();
  }

  private static void uncaught(Throwable failure) {
    String description = ServiceFailure.describe(failure);
    hostOf(Vertx.currentContext()).ifPresent(host -> host.countError(description));
    LoggerFactory.getLogger(Hosting.class).error("Uncaught {}", description, failure);
  }

  /** The JVM would print the exception past the log, with its secrets and its line breaks. */
  private static final class DyingThreads implements Thread.UncaughtExceptionHandler {
    @Override
    public void uncaughtException(Thread thread, Throwable failure) {
      LoggerFactory.getLogger(Hosting.class)
          .error(
              "The thread {} has died of {}",
              thread.getName(),
              ServiceFailure.describe(failure),
              failure);
    }
  }
}
