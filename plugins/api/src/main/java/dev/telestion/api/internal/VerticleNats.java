package dev.telestion.api.internal;

import dev.telestion.api.Inlet;
import dev.telestion.bus.MemoryBudget;
import dev.telestion.bus.MessageQueue;
import dev.telestion.bus.Payload;
import dev.telestion.bus.Weighed;
import io.nats.client.Connection;
import io.nats.client.Dispatcher;
import io.nats.client.Message;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Promise;
import io.vertx.core.Verticle;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** One verticle's use of the shared connection. */
public final class VerticleNats {
  private static final Duration FLUSH_TIME = Duration.ofSeconds(5);

  private record Received(Message message, int length) implements Weighed {}

  private final VerticleScope scope;
  private final Connection connection;
  private final NatsOutbox outbox;
  private final NatsLosses losses;
  // Only the outbox's thread sets it.
  private volatile @Nullable Dispatcher dispatcher;
  private long countedClientDrops;

  private VerticleNats(VerticleScope scope) {
    Connection shared = scope.host() instanceof NatsHost host ? host.nats() : null;
    if (shared == null) {
      throw new IllegalStateException(
          "This service needs NATS, but runs without it. Start a server and set NATS_URL.");
    }
    this.scope = scope;
    this.connection = shared;
    this.losses = new NatsLosses(scope, shared);
    this.outbox = new NatsOutbox(scope, shared, losses);
    scope.atClose(() -> outbox.close(this::closeDispatcher));
  }

  public static VerticleNats of(Verticle verticle) {
    return VerticleScope.of(verticle).once(VerticleNats.class, VerticleNats::new);
  }

  public VerticleScope scope() {
    return scope;
  }

  public NatsOutbox outbox() {
    return outbox;
  }

  public String replicaGroup() {
    String launcher = String.valueOf(connection.getOptions().getConnectionName());
    String member = scope.context().get().config().getString("SERVICE_NAME", launcher);
    return (member.equals(launcher) ? launcher : launcher + "." + member)
        .replaceAll("[^!-~]|[*>]", "_");
  }

  public Future<Void> flush() {
    Promise<Void> flushed = within(FLUSH_TIME, "NATS did not answer");
    outbox.control(
        () -> {
          try {
            if (!flushed.future().isComplete()) {
              connection.flush(FLUSH_TIME);
              flushed.tryComplete();
            }
          } catch (TimeoutException e) {
            flushed.tryFail(new TimeoutException("NATS did not answer"));
          }
        });
    return flushed.future();
  }

  public Future<Message> request(String subject, @Nullable Object body, Duration timeout) {
    NatsOutbox.requireName(subject);
    byte[] bytes = Payload.bytesOf(RecordJson.unwrap(body)).getBytes();
    Promise<Message> reply = within(timeout, "No reply from " + subject);
    if (!outbox.submit(bytes.length, () -> ask(subject, bytes, timeout, reply))) {
      reply.tryFail("The queue for NATS is full");
    }
    return reply.future();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The callback passes on every outcome.
  private void ask(String subject, byte[] bytes, Duration timeout, Promise<Message> reply) {
    if (reply.future().isComplete()) {
      return; // A command that its sender has given up on must not leave late.
    }
    try {
      losses.publishesTo(subject);
      connection
          .requestWithTimeout(subject, bytes, timeout.plusSeconds(1))
          .whenComplete(
              (message, failure) -> {
                if (failure == null) {
                  reply.tryComplete(message);
                } else {
                  reply.tryFail("Nobody answers requests to " + subject);
                }
              });
    } catch (IllegalArgumentException e) {
      reply.tryFail(e);
    }
  }

  public Inlet subscribe(String subject, @Nullable String queueGroup, Handler<Message> handler) {
    NatsOutbox.requireName(subject);
    if (queueGroup != null) {
      NatsOutbox.requireName(queueGroup);
    }
    // NATS has no way to slow a publisher down.
    MessageQueue<Received> queue =
        new MessageQueue<>(
            () -> {},
            shed ->
                scope.dropped(
                    1,
                    "the queue for " + subject + " was the longest, and " + MemoryBudget.REMEDY));
    losses.subscribed.add(subject);
    Feed feed = new Feed(subject, queue);
    io.nats.client.MessageHandler receiver =
        message -> {
          countClientDrops();
          if (!queue.offer(new Received(message, (int) message.consumeByteCount() + 128))) {
            scope.dropped(1, "the queue for " + subject + " is full");
          }
        };
    outbox.control(
        () ->
            feed.subscription =
                queueGroup == null
                    ? dispatcher().subscribe(subject, receiver)
                    : dispatcher().subscribe(subject, queueGroup, receiver));
    return new QueueReader<>(scope, queue, received -> handler.handle(received.message()), feed);
  }

  private final class Feed implements QueueReader.Source {
    private volatile io.nats.client.@Nullable Subscription subscription;

    private final String subject;
    private final MessageQueue<Received> queue;

    Feed(String subject, MessageQueue<Received> queue) {
      this.subject = subject;
      this.queue = queue;
    }

    @Override
    public boolean isOurs() {
      return true;
    }

    @Override
    public void release() {
      losses.subscribed.remove(subject);
      scope.dropped(
          queue.takeAll(message -> true).size(), "still queued for " + subject + " at the stop");
    }

    @Override
    public Future<?> detach() {
      Promise<Void> detached = within(Duration.ofMillis(500), "NATS is away");
      outbox.control(
          () -> {
            if (subscription != null) {
              dispatcher().unsubscribe(subscription);
            }
            detached.tryComplete();
          });
      return detached.future();
    }
  }

  private Dispatcher dispatcher() {
    Dispatcher current = dispatcher;
    if (current == null) {
      current = connection.createDispatcher();
      current.setPendingLimits(64 << 10, 16 << 20);
      dispatcher = current;
    }
    return current;
  }

  private synchronized void countClientDrops() {
    Dispatcher current = dispatcher;
    long total = current == null ? 0 : current.getDroppedCount();
    scope.dropped(total - countedClientDrops, "NATS delivers faster than they can be taken");
    countedClientDrops = total;
  }

  private void closeDispatcher() {
    Dispatcher current = dispatcher;
    if (current != null && current.isActive()) {
      countClientDrops();
      connection.closeDispatcher(current);
    }
  }

  private <T> Promise<T> within(Duration time, String problem) {
    Promise<T> promise = scope.context().promise();
    Vertx vertx = scope.context().owner();
    long timer =
        scope
            .context()
            .setTimer(
                Math.max(1, time.toMillis()),
                id ->
                    promise.tryFail(
                        new TimeoutException(problem + " within " + time.toMillis() + " ms")));
    promise.future().onComplete(done -> vertx.cancelTimer(timer));
    return promise;
  }
}
