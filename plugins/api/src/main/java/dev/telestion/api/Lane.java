package dev.telestion.api;

import io.vertx.core.Vertx;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.eventbus.EventBus;
import io.vertx.core.eventbus.Message;
import io.vertx.core.eventbus.impl.EventBusImpl;
import io.vertx.core.shareddata.LocalMap;
import io.vertx.core.shareddata.Shareable;
import io.vertx.core.spi.metrics.EventBusMetrics;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One address, as its outlets see it. Inlets get frames straight into their queues, which is both
 * what bounds them and several times cheaper than the event bus. The bus carries a frame only if
 * someone else may be listening. Thread-safe.
 */
final class Lane implements Shareable {
  private static final String LANES = "__telestion__.lanes";
  private static final String DIRECT = "telestion-direct";

  private final String address;
  private final EventBus bus;
  private final boolean clustered;
  private final @Nullable EventBusMetrics<?> metrics;
  // Unique in a cluster, where inlets on other nodes must still take the bus's copy.
  private final String mark = Long.toHexString(ThreadLocalRandom.current().nextLong());
  private final PlainConsumers plain;
  private final Set<Runnable> waiters = ConcurrentHashMap.newKeySet();
  private volatile List<Mailbox<Frame>> inlets = List.of();

  private Lane(Vertx vertx, String address) {
    this.address = address;
    this.bus = vertx.eventBus();
    this.metrics = ((EventBusImpl) bus).getMetrics();
    this.clustered = vertx.isClustered();
    this.plain = new PlainConsumers(bus, address, this::wakeWaiters);
  }

  static Lane of(Vertx vertx, String address) {
    LocalMap<String, Lane> lanes = vertx.sharedData().getLocalMap(LANES);
    return lanes.computeIfAbsent(address, key -> new Lane(vertx, address));
  }

  String address() {
    return address;
  }

  synchronized void attach(Mailbox<Frame> inlet) {
    inlets = Stream.concat(inlets.stream(), Stream.of(inlet)).toList();
  }

  void detach(Mailbox<Frame> inlet) {
    synchronized (this) {
      inlets = inlets.stream().filter(other -> other != inlet).toList();
    }
    wakeWaiters();
  }

  /** Returns false if the plain consumers are too far behind to be given it. */
  boolean publish(Object body, Map<String, String> headers) {
    Frame frame = new Frame(address, body, headers);
    List<Mailbox<Frame>> direct = inlets;
    for (int i = 0; i < direct.size(); i++) {
      direct.get(i).offer(frame);
    }
    if (!plain.exist() && !clustered) {
      if (metrics != null) {
        metrics.messageReceived(address, true, true, direct.size());
      }
      return true;
    }
    DeliveryOptions options = new DeliveryOptions();
    headers.forEach(options::addHeader);
    if (!direct.isEmpty()) {
      options.addHeader(DIRECT, mark);
    }
    return plain.admit(frame.length(), () -> bus.publish(address, body, options));
  }

  boolean deliveredDirectly(Message<?> message) {
    return mark.equals(message.headers().get(DIRECT));
  }

  boolean isFull(boolean patient) {
    boolean anyFull = false;
    boolean anyWaiting = false;
    List<Mailbox<Frame>> direct = inlets;
    for (int i = plain.exist() ? -1 : 0; i < direct.size(); i++) {
      Backlog backlog = i < 0 ? plain.backlog() : direct.get(i).backlog();
      if (!backlog.isFull()) {
        anyWaiting = true;
      } else if (patient || !backlog.isStalled()) {
        return true;
      } else {
        anyFull = true;
      }
    }
    return anyFull && !anyWaiting;
  }

  /** The waiter is called once, when the lane may have room. */
  void addWaiter(Runnable waiter) {
    waiters.add(waiter);
  }

  void removeWaiter(Runnable waiter) {
    waiters.remove(waiter);
  }

  void wakeWaiters() {
    for (Runnable waiter : List.copyOf(waiters)) {
      if (waiters.remove(waiter)) {
        waiter.run();
      }
    }
  }
}
