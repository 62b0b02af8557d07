package dev.telestion.launcher.station;

import dev.telestion.api.internal.ServiceHost;
import dev.telestion.common.Futures;
import dev.telestion.deploy.Deployer;
import dev.telestion.deploy.member.MemberRun;
import dev.telestion.deploy.member.OwningService;
import dev.telestion.launcher.nats.NatsLink;
import dev.telestion.launcher.supervisor.MemberCounters;
import dev.telestion.launcher.supervisor.StationActions;
import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.Workload;
import io.nats.client.Connection;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** One run of one member: an instance to the supervisor, and the host to the service in it. */
final class HostedRun implements StationActions.Supervised, ServiceHost, OwningService {
  private final String name;
  private final MemberCounters counters;
  private final @Nullable NatsLink nats;
  private final List<Supplier<Future<Void>>> healthChecks = new CopyOnWriteArrayList<>();
  private final CompletableFuture<Void> started = new CompletableFuture<>();
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private final @Nullable AutoCloseable healthReplies;
  private final MemberRun instance;

  HostedRun(Member member, MemberCounters counters, Deployer deployer, @Nullable NatsLink nats) {
    this.name = member.name();
    this.counters = counters;
    this.nats = nats;
    boolean inProcess = member.workload() instanceof Workload.InProcess;
    this.healthReplies =
        nats != null && inProcess ? nats.answerHealth(name, counters::errors) : null;
    this.instance = deployer.start(member, this);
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
    stopAnswering();
    return instance.stop();
  }

  @Override
  public CompletableFuture<Void> kill() {
    stopAnswering();
    return instance.kill();
  }

  @Override
  public CompletableFuture<Void> checkHealth() {
    List<CompletableFuture<Void>> answers = new ArrayList<>();
    for (Supplier<Future<Void>> check : healthChecks) {
      CompletableFuture<Void> answer = new CompletableFuture<>();
      check.get().onComplete(answer::complete, answer::completeExceptionally);
      answers.add(answer);
    }
    return Futures.all(answers);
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
  public void countDrops(long count) {
    counters.countDrops(count);
  }

  @Override
  public void addHealthCheck(Supplier<Future<Void>> check) {
    healthChecks.add(check);
  }

  @Override
  public @Nullable Connection nats() {
    return nats == null ? null : nats.connection();
  }

  private void stopAnswering() {
    try {
      if (healthReplies != null) {
        healthReplies.close();
      }
    } catch (Exception e) {
      LoggerFactory.getLogger(HostedRun.class).debug("Health replies did not stop", e);
    }
  }
}
