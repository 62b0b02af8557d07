package dev.telestion.bus.wire;

import static java.util.Objects.requireNonNull;

import dev.telestion.bus.AddressDispatcher;
import dev.telestion.bus.AddressDispatchers;
import dev.telestion.bus.BusMessage;
import dev.telestion.bus.BusRelay;
import dev.telestion.bus.Mailbox;
import dev.telestion.bus.Mailboxes;
import dev.telestion.bus.SourceKind;
import dev.telestion.bus.vertx.Deliveries;
import dev.telestion.common.Threads;
import io.vertx.core.Vertx;
import io.vertx.core.eventbus.DeliveryContext;
import io.vertx.core.eventbus.Message;
import io.vertx.core.spi.metrics.EventBusMetrics;
import io.vertx.core.spi.metrics.VertxMetrics;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A process's end of its place on the event bus. All that its service sends goes to the launcher,
 * even to itself, so that it takes its turn among the consumers there.
 */
public final class MemberPort implements VertxMetrics, EventBusMetrics<String>, BusRelay {
  private static final String REPLY_PREFIX = "__vertx.reply.";

  private record Listener(AddressDispatcher dispatcher, int consumers) {}

  private final Map<String, Listener> listeners = new ConcurrentHashMap<>();
  private final Set<String> full = ConcurrentHashMap.newKeySet();
  private final Thread confirmer = Threads.daemon("wire-confirm", this::confirm);
  private volatile long delivered;
  private volatile long confirmed;

  @SuppressWarnings("NullAway.Init")
  private Joined joined;

  /** The reader is the thread that brings messages in, which must not be sent back. */
  private record Joined(
      Wire wire,
      Requests requests,
      AddressDispatchers dispatchers,
      Mailboxes.Run run,
      Thread reader) {}

  /** On the thread that is to call {@link #receive}, before the service is deployed. */
  public void join(Vertx vertx, Wire wire, Mailboxes.Run run) {
    joined =
        new Joined(
            wire,
            new Requests(vertx.eventBus(), wire),
            AddressDispatchers.of(vertx),
            run,
            Thread.currentThread());
    joined.dispatchers().relayThrough(this);
    wire.onRoom(joined.dispatchers()::wakeAll);
    vertx.eventBus().addOutboundInterceptor(this::intercept);
    confirmer.start();
  }

  public void receive(Envelope envelope) {
    switch (envelope.type()) {
      case FULL -> full.add(envelope.address());
      case ROOM -> {
        full.remove(envelope.address());
        joined.dispatchers().wakeAll();
      }
      case PUBLISH, SEND -> deliver(envelope);
      default -> joined.requests().deliver(envelope);
    }
  }

  /**
   * Blocks until the service has handled what it was given, or has made no progress for a while.
   */
  public void drain() {
    for (int idle = 0; confirmed < delivered && idle < 2000; idle++) {
      long before = confirmed;
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(1));
      idle = confirmed == before ? idle : 0;
    }
  }

  /** The service has stopped, and has counted what it did not handle. */
  public void confirmAll() {
    joined.wire().send(Envelope.of(Envelope.Type.HANDLED, "", delivered));
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // Only the reader writes it.
  private void deliver(Envelope envelope) {
    Listener listener = listeners.get(envelope.address());
    if (listener != null
        && envelope.type() == Envelope.Type.SEND
        && listener.dispatcher().plainQueues().isEmpty()) {
      // An inlet counts a message's age from when it was sent, and not from its arrival here.
      joined
          .requests()
          .deliver(envelope.with(Mailbox.PUBLISHED_HEADER, String.valueOf(envelope.number())));
    } else if (listener == null
        || envelope.type() == Envelope.Type.SEND
        || envelope.kind() == BodyKind.NULL) {
      joined.requests().deliver(envelope);
    } else if (!listener.dispatcher().deliver(envelope.toMessage())) {
      joined.run().dropped(1, "a consumer of " + envelope.address() + " is too far behind");
    }
    if (delivered++ == confirmed) {
      LockSupport.unpark(confirmer);
    }
  }

  /**
   * Tells the launcher how many messages have been handled, by following them into their queues.
   */
  private void confirm() {
    while (true) {
      long given = delivered;
      if (given == confirmed) {
        LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(1));
        continue;
      }
      CompletableFuture.allOf(
              listeners.values().stream()
                  .flatMap(listener -> listener.dispatcher().plainQueues().stream())
                  .distinct()
                  .map(MemberPort::turnOf)
                  .toArray(CompletableFuture<?>[]::new))
          .join();
      long handled = given - Math.max(0, joined.run().queued() - (delivered - given));
      if (handled > confirmed) {
        confirmed = handled;
        joined.wire().send(Envelope.of(Envelope.Type.HANDLED, "", handled));
      }
      LockSupport.parkNanos(TimeUnit.MICROSECONDS.toNanos(500));
    }
  }

  private static CompletableFuture<Void> turnOf(Executor queue) {
    try {
      return CompletableFuture.runAsync(() -> {}, queue);
    } catch (RejectedExecutionException undeployed) {
      return CompletableFuture.completedFuture(null);
    }
  }

  private void intercept(DeliveryContext<Object> delivery) {
    Message<Object> message = delivery.message();
    BodyKind kind = BodyKind.of(delivery.body());
    if (kind == null
        || Thread.currentThread().equals(joined.reader())
        || message.address().startsWith(REPLY_PREFIX)) {
      delivery.next();
      return;
    }
    Envelope envelope =
        joined
            .requests()
            .wrap(
                delivery.send() ? Envelope.Type.SEND : Envelope.Type.PUBLISH,
                message,
                delivery.body(),
                kind,
                System.currentTimeMillis() * 1000);
    if (!joined.wire().offer(envelope)) {
      joined.run().dropped(1, "the queue for the launcher is full");
      message.fail(503, "The queue for the launcher is full");
    }
    Deliveries.markWritten(delivery);
  }

  @Override
  public boolean carries(Object body) {
    return BodyKind.of(body) != null;
  }

  @Override
  public boolean publish(BusMessage message, SourceKind source) {
    return joined
        .wire()
        .offer(
            Envelope.of(
                source == SourceKind.LIVE ? Envelope.Type.PUBLISH : Envelope.Type.PUBLISH_PATIENTLY,
                message,
                requireNonNull(BodyKind.of(message.body()))));
  }

  @Override
  public boolean isFull(String address) {
    return joined.wire().isFull() || full.contains(address);
  }

  // Vert.x tells only its metrics when a consumer comes or goes.
  @Override
  public EventBusMetrics<?> createEventBusMetrics() {
    return this;
  }

  @Override
  public @Nullable String handlerRegistered(String address, @Nullable String repliedAddress) {
    if (repliedAddress != null) {
      return null;
    }
    count(address, 1);
    return address;
  }

  @Override
  public void handlerUnregistered(@Nullable String address) {
    if (address != null) {
      count(address, -1);
    }
  }

  private synchronized void count(String address, int change) {
    Listener before = listeners.get(address);
    int consumers = (before == null ? 0 : before.consumers()) + change;
    if (consumers == 0) {
      listeners.remove(address);
    } else {
      listeners.put(address, new Listener(joined.dispatchers().get(address), consumers));
    }
    if (before == null || consumers == 0) {
      joined
          .wire()
          .send(
              Envelope.of(
                  before == null ? Envelope.Type.LISTEN : Envelope.Type.UNLISTEN, address, 0));
    }
  }
}
