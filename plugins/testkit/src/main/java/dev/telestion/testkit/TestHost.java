package dev.telestion.testkit;

import dev.telestion.api.internal.NatsHost;
import dev.telestion.bus.ServiceHost;
import dev.telestion.deploy.member.OwningService;
import io.nats.client.Connection;
import io.vertx.core.Future;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Stands in for the supervisor of one service, and only takes notes. */
final class TestHost implements ServiceHost, NatsHost, OwningService {
  private final String name;
  private final DeployedService reports;
  private final @Nullable Connection nats;
  private final Consumer<Throwable> onFailure;
  private final List<Supplier<Future<Void>>> healthChecks = new CopyOnWriteArrayList<>();

  TestHost(
      String name,
      DeployedService reports,
      @Nullable Connection nats,
      Consumer<Throwable> onFailure) {
    this.name = name;
    this.reports = reports;
    this.nats = nats;
    this.onFailure = onFailure;
  }

  Stream<Future<Void>> runHealthChecks() {
    return healthChecks.stream().map(Supplier::get);
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public void fail(Throwable cause) {
    reports.failure.complete(cause);
    onFailure.accept(cause);
  }

  @Override
  public void finish() {
    reports.finish.complete(true);
  }

  @Override
  public void countError(String description) {
    reports.errors.add(description);
  }

  @Override
  public void countDrops(long count, boolean isNoise) {
    reports.drops.addAndGet(count);
  }

  @Override
  public void addHealthCheck(Supplier<Future<Void>> check) {
    healthChecks.add(check);
  }

  @Override
  public @Nullable Connection nats() {
    return nats;
  }
}
