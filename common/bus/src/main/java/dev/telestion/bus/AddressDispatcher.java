package dev.telestion.bus;

import dev.telestion.bus.vertx.AddressRegistrations;
import io.vertx.core.Vertx;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.eventbus.EventBus;
import io.vertx.core.eventbus.Message;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One address, as its outlets see it. Inlets get frames straight into their queues, which is both
 * what bounds them and several times cheaper than the event bus. The bus carries a frame only if
 * someone else may be listening. Thread-safe.
 */
public final class AddressDispatcher {
  /**
   * No event says that a consumer lags or that a plain one is gone, so waiting sources poll too.
   */
  public static final int RECHECK_MILLIS = 250;

  private static final String DIRECT = "telestion-direct";

  final List<Consumer<@Nullable Object>> observers = new CopyOnWriteArrayList<>();

  private final String address;
  private final EventBus bus;
  private final boolean clustered;
  private final @Nullable BusRelay relay;
  private final @Nullable BusCounts counts;
  final AddressRegistrations registrations;
  // Unique in a cluster, where inlets on other nodes must still take the bus's copy.
  private final String mark = Long.toHexString(ThreadLocalRandom.current().nextLong());
  private final PlainConsumers plain;
  private final Set<Runnable> waiters = ConcurrentHashMap.newKeySet();
  private volatile List<Mailbox> mailboxes = List.of();

  AddressDispatcher(
      Vertx vertx, String address, @Nullable BusRelay relay, @Nullable BusCounts counts) {
    this.counts = counts;
    this.address = address;
    this.bus = vertx.eventBus();
    this.relay = relay;
    this.registrations = new AddressRegistrations(bus, address, Mailbox.Receiver.class);
    this.clustered = vertx.isClustered();
    this.plain = new PlainConsumers(registrations, this::wakeWaiters);
  }

  public String address() {
    return address;
  }

  synchronized void attach(Mailbox mailbox) {
    mailboxes = Stream.concat(mailboxes.stream(), Stream.of(mailbox)).toList();
  }

  void detach(Mailbox mailbox) {
    synchronized (this) {
      mailboxes = mailboxes.stream().filter(other -> other != mailbox).toList();
    }
    wakeWaiters();
  }

  /** A message that consumers are too far behind for counts as a drop of the source. */
  public void publish(BusMessage message, SourceKind source, DropCounter drops) {
    if (relay != null && relay.carries(message.body())) {
      relay.publish(message, source);
    } else if (!deliver(message, mailboxes)) {
      countRefusal(drops);
    }
  }

  /** Whether a message could reach anybody. */
  public boolean isHeard() {
    return !mailboxes.isEmpty() || !observers.isEmpty() || plain.exist() || clustered;
  }

  /** Publishes to all but the mailboxes of these members. Nobody has to listen. */
  public void announce(BusMessage message, Set<String> except) {
    boolean unused =
        deliver(
            message,
            mailboxes.stream().filter(mailbox -> !except.contains(mailbox.member)).toList());
  }

  private void countBypassed(int receivers, boolean observed) {
    if (counts != null) {
      counts.messageReceived(address, /* publish= */ true, /* local= */ true, receivers);
      if (receivers == 0 && !observed) {
        counts.publishedInVain(address);
      }
    }
  }

  /** Has the action send the message to one consumer, unless the plain ones are too far behind. */
  public boolean send(BusMessage message, Runnable action, DropCounter drops) {
    boolean taken = plain.tryDeliver(message, /* toAll= */ false, action);
    if (!taken) {
      countRefusal(drops);
    }
    return taken;
  }

  private void countRefusal(DropCounter drops) {
    drops.dropped(1, "a consumer of " + address + " is too far behind");
  }

  /** To the consumers in this process. Returns false if the plain ones are too far behind. */
  private boolean deliver(BusMessage message, List<Mailbox> direct) {
    for (int i = 0; i < direct.size(); i++) {
      direct.get(i).offer(message);
    }
    boolean observed = !observers.isEmpty();
    if (observed) {
      observers.forEach(observer -> observer.accept(message.body()));
    }
    if (!plain.exist() && !clustered) {
      countBypassed(direct.size(), observed);
      return true;
    }
    DeliveryOptions options = BusMessage.optionsWith(message.headers());
    if (!mailboxes.isEmpty() || observed) {
      options.addHeader(DIRECT, mark);
    }
    return plain.tryDeliver(
        message, /* toAll= */ true, () -> bus.publish(address, message.body(), options));
  }

  boolean deliveredDirectly(Message<?> message) {
    return mark.equals(message.headers().get(DIRECT));
  }

  /** Whether the source should pause. */
  public boolean isFull(SourceKind source) {
    if (relay != null && relay.isFull(address)) {
      return true;
    }
    boolean anyLagging = false;
    boolean anyWaiting = false;
    for (Backlog backlog : backlogs()) {
      if (!backlog.isFull()) {
        anyWaiting = true;
      } else if (source == SourceKind.PATIENT || !backlog.isLagging()) {
        return true;
      } else {
        anyLagging = true;
      }
    }
    return anyLagging && !anyWaiting;
  }

  /** Blocks until the source need not pause, or should no longer wait. */
  public void awaitRoom(SourceKind source, BooleanSupplier worthWaiting) {
    Thread thread = Thread.currentThread();
    Runnable waiter = () -> LockSupport.unpark(thread);
    while (isFull(source) && worthWaiting.getAsBoolean()) {
      addWaiter(waiter);
      if (isFull(source)) {
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(RECHECK_MILLIS));
      }
      removeWaiter(waiter);
    }
  }

  /** The members that have a mailbox for the address, whether or not they run. */
  public List<String> members() {
    return mailboxes.stream().map(mailbox -> mailbox.member).distinct().toList();
  }

  /** The backlog of each consumer. The plain ones share one. */
  private List<Backlog> backlogs() {
    List<Mailbox> direct = mailboxes;
    List<Backlog> backlogs = new ArrayList<>(direct.size() + 1);
    for (Mailbox mailbox : direct) {
      backlogs.add(mailbox.queue().backlog());
    }
    if (plain.exist()) {
      backlogs.add(plain.backlog());
    }
    return backlogs;
  }

  /** The waiter is called once, when the dispatcher may have room. */
  public void addWaiter(Runnable waiter) {
    waiters.add(waiter);
  }

  public void removeWaiter(Runnable waiter) {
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
