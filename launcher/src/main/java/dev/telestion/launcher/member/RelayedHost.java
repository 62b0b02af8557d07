package dev.telestion.launcher.member;

import dev.telestion.api.internal.NatsHost;
import dev.telestion.bus.Mailboxes;
import dev.telestion.bus.ServiceHost;
import dev.telestion.bus.wire.Wire;
import dev.telestion.bus.wire.WireMessage;
import dev.telestion.common.Failures;
import dev.telestion.common.Futures;
import dev.telestion.common.Threads;
import dev.telestion.common.UserFacingException;
import dev.telestion.deploy.member.OwningService;
import dev.telestion.launcher.nats.NatsLink;
import dev.telestion.launcher.nats.NatsSettings;
import dev.telestion.launcher.station.HealthChecks;
import io.nats.client.Connection;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The host of a service in a process of its own: it passes everything on to the launcher. */
final class RelayedHost implements ServiceHost, NatsHost, OwningService, AutoCloseable {
  private static final Duration NATS_PATIENCE = Duration.ofSeconds(2);

  private final String name;
  private final Wire wire;
  private final Mailboxes mailboxes;
  private final Mailboxes.Run run;
  private final @Nullable NatsSettings natsSettings;
  private final HealthChecks healthChecks = new HealthChecks();
  private @Nullable NatsLink nats;

  RelayedHost(String name, Wire wire, Vertx vertx, @Nullable NatsSettings natsSettings) {
    this.name = name;
    this.wire = wire;
    this.natsSettings = natsSettings;
    this.mailboxes = new Mailboxes(vertx, name, this);
    this.run = mailboxes.beginRun(/* records= */ false);
  }

  void started(@Nullable Throwable failure) {
    if (failure != null) {
      fail(failure);
      return;
    }
    Threads.start(
        "started",
        () -> {
          // What comes after this member may rely on its subscriptions.
          link().ifPresent(link -> link.flush(NATS_PATIENCE));
          wire.send(new WireMessage.Started());
        });
  }

  void ended(@Nullable Throwable failure) {
    if (failure == null) {
      finish();
    } else {
      fail(failure);
    }
  }

  void answerHealthCheck() {
    Futures.when(
        healthChecks.run(),
        failure ->
            wire.send(new WireMessage.Health(failure == null ? null : Failures.describe(failure))));
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public void fail(Throwable cause) {
    if (!run.isStopping()) {
      // The launcher gets only the text, so the frames are logged here.
      if (!(cause instanceof UserFacingException) || cause.getCause() != null) {
        LoggerFactory.getLogger(RelayedHost.class).error("{}", Failures.describe(cause), cause);
      }
      wire.send(new WireMessage.Failed(Failures.describe(cause)));
    }
  }

  @Override
  public void finish() {
    wire.send(new WireMessage.Finished());
  }

  @Override
  public void countError(String description) {
    wire.send(new WireMessage.CountError(description));
  }

  @Override
  public void countDrops(long count, boolean isNoise) {
    wire.send(new WireMessage.CountDrops(count, isNoise));
  }

  @Override
  public void showOutage(@Nullable String description) {
    wire.send(new WireMessage.ShowOutage(description));
  }

  @Override
  public void addHealthCheck(Supplier<Future<Void>> check) {
    healthChecks.add(check);
  }

  @Override
  public Mailboxes.Run mailboxes() {
    return run;
  }

  /** A connection of its own, which is made only if the service asks for it. */
  @Override
  public synchronized @Nullable Connection nats() {
    if (nats == null && natsSettings != null) {
      nats = NatsLink.connect(natsSettings).orElseThrow();
    }
    return nats == null ? null : nats.connection();
  }

  private synchronized Optional<NatsLink> link() {
    return Optional.ofNullable(nats);
  }

  @Override
  public void close() {
    mailboxes.close();
    link().ifPresent(NatsLink::close);
    synchronized (this) {
      nats = null;
    }
  }
}
