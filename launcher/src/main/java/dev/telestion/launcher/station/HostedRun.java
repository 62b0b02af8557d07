package dev.telestion.launcher.station;

import dev.telestion.api.internal.NatsHost;
import dev.telestion.bus.Mailboxes;
import dev.telestion.bus.ServiceHost;
import dev.telestion.common.Futures;
import dev.telestion.deploy.Deployer;
import dev.telestion.deploy.member.MemberRun;
import dev.telestion.deploy.member.OwningService;
import dev.telestion.launcher.nats.NatsLink;
import dev.telestion.launcher.supervisor.MemberCounters;
import dev.telestion.launcher.supervisor.StationActions;
import dev.telestion.resolver.plan.Member;
import io.nats.client.Connection;
import io.vertx.core.Future;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** One run of one member: an instance to the supervisor, and the host to the service in it. */
final class HostedRun implements StationActions.Supervised, ServiceHost, NatsHost, OwningService {
  private final String name;
  private final MemberCounters counters;
  private final @Nullable NatsLink nats;
  private final HealthChecks healthChecks = new HealthChecks();
  private final CompletableFuture<Void> started = new CompletableFuture<>();
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private final @Nullable AutoCloseable healthReplies;
  private final Mailboxes.Run mailboxes;
  private final MemberRun instance;

  HostedRun(
      Member member,
      MemberCounters counters,
      Deployer deployer,
      @Nullable NatsLink nats,
      Mailboxes.Run mailboxes) {
    this.mailboxes = mailboxes;
    this.name = member.name();
    this.counters = counters;
    this.nats = nats;

    this.healthReplies =
        nats != null && member.isVerticle() ? nats.answerHealth(name, counters::errors) : null;
    this.instance = deployer.start(member, this, mailboxes);
    var unused = started.thenRun(mailboxes::started);
    Futures.forward(instance.started(), started);
    Futures.forward(instance.ended(), ended);
  }

  @Override
  public String name() {
    return name;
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
  public CompletableFuture<Void> stop() {
    withdraw();
    return instance.stop().whenComplete((result, failure) -> showOutage(null));
  }

  @Override
  public CompletableFuture<Void> kill() {
    withdraw();
    showOutage(null);
    return instance.kill();
  }

  @Override
  public void markLast() {
    mailboxes.markLast();
  }

  @Override
  public @Nullable Long pid() {
    return instance.pid();
  }

  @Override
  public int stuckThreads() {
    return instance.stuckThreads();
  }

  @Override
  public Mailboxes.Run mailboxes() {
    return mailboxes;
  }

  @Override
  public void showOutage(@Nullable String description) {
    counters.showOutage(mailboxes.isStopping() ? null : description);
  }

  @Override
  public CompletableFuture<Void> checkHealth() {
    return healthChecks.run();
  }

  @Override
  public CompletableFuture<Void> hasHealthCheck() {
    return healthChecks.firstAdded();
  }

  @Override
  public void fail(Throwable cause) {
    started.completeExceptionally(cause);
    ended.completeExceptionally(cause);
  }

  @Override
  public void finish() {
    ended.complete(null);
  }

  @Override
  public void countError(String description) {
    counters.countError(description);
  }

  @Override
  public void countDrops(long count, boolean isNoise) {
    counters.countDrops(count, isNoise);
  }

  @Override
  public void addHealthCheck(Supplier<Future<Void>> check) {
    healthChecks.add(check);
  }

  @Override
  public @Nullable Connection nats() {
    return nats == null ? null : nats.connection();
  }

  private void withdraw() {
    mailboxes.stop();
    try {
      if (healthReplies != null) {
        healthReplies.close();
      }
    } catch (Exception e) {
      LoggerFactory.getLogger(HostedRun.class).debug("Health replies did not stop", e);
    }
  }
}
