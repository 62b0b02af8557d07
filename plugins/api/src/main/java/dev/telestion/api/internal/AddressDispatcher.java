package dev.telestion.api.internal;

import dev.telestion.api.internal.vertx.AddressRegistrations;
import io.vertx.core.Vertx;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.eventbus.EventBus;
import io.vertx.core.eventbus.Message;
import io.vertx.core.shareddata.LocalMap;
import io.vertx.core.shareddata.Shareable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One address, as its outlets see it. Inlets get frames straight into their queues, which is both
 * what bounds them and several times cheaper than the event bus. The bus carries a frame only if
 * someone else may be listening. Thread-safe.
 */
final class AddressDispatcher implements Shareable {
  private static final String DISPATCHERS = "__telestion__.lanes";
  private static final String DIRECT = "telestion-direct";

  final List<Consumer<@Nullable Object>> observers = new CopyOnWriteArrayList<>();

  private final String address;
  private final EventBus bus;
  private final boolean clustered;
  private final AddressRegistrations registrations;
  // Unique in a cluster, where inlets on other nodes must still take the bus's copy.
  private final String mark = Long.toHexString(ThreadLocalRandom.current().nextLong());
  private final PlainConsumers plain;
  private final Set<Runnable> waiters = ConcurrentHashMap.newKeySet();
  private volatile List<InletQueue<BusMessage>> inlets = List.of();

  private AddressDispatcher(Vertx vertx, String address) {
    this.address = address;
    this.bus = vertx.eventBus();
    this.registrations = new AddressRegistrations(bus, address, BusInlet.Receiver.class);
    this.clustered = vertx.isClustered();
    this.plain = new PlainConsumers(registrations, this::wakeWaiters);
  }

  static AddressDispatcher of(Vertx vertx, String address) {
    LocalMap<String, AddressDispatcher> dispatchers = vertx.sharedData().getLocalMap(DISPATCHERS);
    return dispatchers.computeIfAbsent(address, key -> new AddressDispatcher(vertx, address));
  }

  String address() {
    return address;
  }

  synchronized void attach(InletQueue<BusMessage> inlet) {
    inlets = Stream.concat(inlets.stream(), Stream.of(inlet)).toList();
  }

  void detach(InletQueue<BusMessage> inlet) {
    synchronized (this) {
      inlets = inlets.stream().filter(other -> other != inlet).toList();
    }
    wakeWaiters();
  }

  /** Returns false if the plain consumers are too far behind to be given it. */
  boolean publish(Object body, Map<String, String> headers) {
    BusMessage frame = BusMessage.of(address, body, headers);
    List<InletQueue<BusMessage>> direct = inlets;
    for (int i = 0; i < direct.size(); i++) {
      direct.get(i).offer(frame);
    }
    boolean observed = !observers.isEmpty();
    if (observed) {
      observers.forEach(observer -> observer.accept(body));
    }
    if (!plain.exist() && !clustered) {
      registrations.countBypassed(direct.size());
      return true;
    }
    DeliveryOptions options = new DeliveryOptions();
    headers.forEach(options::addHeader);
    if (!direct.isEmpty() || observed) {
      options.addHeader(DIRECT, mark);
    }
    return plain.tryPublish(frame.length(), () -> bus.publish(address, body, options));
  }

  boolean deliveredDirectly(Message<?> message) {
    return mark.equals(message.headers().get(DIRECT));
  }

  /** The backlog of each consumer. The plain ones share one. */
  List<Backlog> backlogs() {
    List<InletQueue<BusMessage>> direct = inlets;
    List<Backlog> backlogs = new ArrayList<>(direct.size() + 1);
    for (InletQueue<BusMessage> inlet : direct) {
      backlogs.add(inlet.backlog());
    }
    if (plain.exist()) {
      backlogs.add(plain.backlog());
    }
    return backlogs;
  }

  /** The waiter is called once, when the dispatcher may have room. */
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
