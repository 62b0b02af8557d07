package dev.telestion.bus;

import static java.util.Objects.requireNonNull;

import dev.telestion.bus.vertx.AddressRegistrations;
import dev.telestion.bus.vertx.VerticleContext;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Promise;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.eventbus.Message;
import io.vertx.core.eventbus.MessageConsumer;
import io.vertx.core.json.EncodeException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The queue of one consumer, and its subscriptions. Outlets feed it directly, and everyone else
 * through the event bus. It may outlive the run that opened it. Thread-safe.
 */
public final class Mailbox {
  /** Marks the empty reply of an inlet, which says only that the message is in its queue. */
  public static final String QUEUED_HEADER = "telestion-queued";

  /** What the mailboxes of one member count together. */
  record Tally(LongAdder arrived, LongAdder taken) {}

  private static final AtomicLong ORDER = new AtomicLong();

  enum Kind {
    /** For an inlet or a program. It answers a request with an empty reply once that is queued. */
    INLET,
    /** For the plain consumers of one address in a member's own JVM, which reply themselves. */
    PLAIN
  }

  /** There is one consumer on the event bus for each turn that the mailbox has at a send. */
  private record Subscription(
      AddressDispatcher dispatcher, Deque<MessageConsumer<Object>> consumers) {}

  /** A class of its own, by which a dispatcher tells a mailbox's consumer from a plain one. */
  record Receiver(Mailbox mailbox, AddressDispatcher dispatcher, boolean isFirst)
      implements Handler<Message<Object>> {
    @Override
    public void handle(Message<Object> message) {
      if (message.isSend()
          || (isFirst
              && !dispatcher.deliveredDirectly(message)
              && !mailbox.isFedWith(message.body()))) {
        mailbox.receive(message);
      }
    }
  }

  final Kind kind;

  /** Empty for a verticle that nothing supervises. */
  final String member;

  /** In a member's own JVM, the launcher's queue that feeds this one. */
  volatile BusRelay.@Nullable Feeder feeder;

  /** While nobody has claimed it, this says whether a context belongs to the member's new run. */
  volatile @Nullable Predicate<Context> successor;

  private final VerticleContext context;
  private final AddressDispatchers dispatchers;
  private final DropCounter drops;
  private final Tally tally;
  private final AtomicInteger underWay = new AtomicInteger();
  private final Map<String, Subscription> subscriptions = new ConcurrentHashMap<>();
  private final MessageQueue<BusMessage> queue =
      new MessageQueue<>(this::wakeSources, this::countShed);

  Mailbox(Kind kind, String member, VerticleContext context, DropCounter drops, Tally tally) {
    this.tally = tally;
    this.member = member;
    this.kind = kind;
    this.context = context;
    this.dispatchers = AddressDispatchers.of(context.owner());
    this.drops = drops;
  }

  public MessageQueue<BusMessage> queue() {
    return queue;
  }

  /** The consumer has begun to handle so many more messages. */
  public void noteTaken(int count) {
    tally.taken().add(count);
  }

  /**
   * So many more messages, or fewer, have left the queue for a pipe or socket, and are not taken.
   */
  public void noteUnderWay(int change) {
    underWay.addAndGet(change);
  }

  int waiting() {
    return queue.count() + underWay.get();
  }

  public Set<String> addresses() {
    return subscriptions.keySet();
  }

  public synchronized int consumersOf(String address) {
    Subscription subscription = subscriptions.get(address);
    return subscription == null ? 0 : subscription.consumers().size();
  }

  /** Subscribes for so many consumers. With none, what is queued for the address stays. */
  public synchronized void listenTo(String address, int consumers) {
    Subscription subscription = subscriptions.get(address);
    if (subscription == null) {
      subscription = new Subscription(dispatchers.get(address), new ArrayDeque<>());
      subscription.dispatcher().attach(this);
      subscriptions.put(address, subscription);
    }
    while (subscription.consumers().size() < consumers) {
      Receiver receiver =
          new Receiver(this, subscription.dispatcher(), subscription.consumers().isEmpty());
      subscription
          .consumers()
          .push(context.asOwner(() -> context.owner().eventBus().consumer(address, receiver)));
    }
    while (subscription.consumers().size() > consumers) {
      subscription.consumers().pop().unregister();
    }
    if (consumers == 0) {
      subscriptions.remove(address);
      subscription.dispatcher().detach(this);
    }
  }

  /** Ends the subscriptions that match, and drops what they have queued. */
  public void drop(Predicate<String> unwanted, String reason) {
    List.copyOf(addresses()).stream().filter(unwanted).forEach(address -> listenTo(address, 0));
    Map<String, Long> lost = new TreeMap<>();
    for (BusMessage message : queue.takeAll(queued -> unwanted.test(queued.address()))) {
      // The launcher still has what came from there.
      if (message.receipt() == null) {
        lost.merge(message.address(), 1L, Long::sum);
        refuse(message.origin(), "The message was dropped " + reason);
      }
    }
    lost.forEach(
        (address, count) -> drops.dropped(count, "still queued for " + address + " " + reason));
  }

  /** Completes once what the event bus has handed over so far is in the queue. */
  public Future<Void> caughtUp() {
    Promise<Void> turn = Promise.promise();
    context.get().runOnContext(turn::complete);
    return turn.future();
  }

  public boolean offer(BusMessage message) {
    if (successor != null && handOver(message.address(), message.isSend() ? message : null)) {
      return true;
    }
    if (kind == Kind.INLET && !Intake.isForEvents(message.address())) {
      tally.arrived().increment();
    }
    boolean taken =
        queue.offer(kind == Kind.PLAIN ? message.withOrder(ORDER.incrementAndGet()) : message);
    if (!taken) {
      drops.dropped(1, "the queue for " + message.address() + " is full");
      message.settle();
    }
    return taken;
  }

  /**
   * A member that has left its own JVM has its plain consumers here, and those claim no mailbox. If
   * it has one for the address, that gets what has waited, and the subscription ends.
   *
   * @param sent a further message, which no other consumer has got
   */
  synchronized boolean handOver(String address, @Nullable BusMessage sent) {
    Predicate<Context> isOurs = successor;
    AddressRegistrations registrations = dispatchers.get(address).registrations;
    List<AddressRegistrations.Plain> heirs =
        registrations.plain().stream()
            .filter(consumer -> isOurs != null && isOurs.test(consumer.context()))
            .toList();
    if (heirs.isEmpty()) {
      return false;
    }
    List<BusMessage> waited = queue.takeAll(message -> true);
    waited.addAll(sent == null ? List.of() : List.of(sent));
    for (BusMessage message : waited) {
      for (AddressRegistrations.Plain heir : message.isSend() ? heirs.subList(0, 1) : heirs) {
        Message<Object> own =
            message.isSend()
                ? requireNonNull(message.origin())
                : registrations.published(
                    message.body(), BusMessage.optionsWith(message.headers()).getHeaders());
        heir.context().runOnContext(unused -> heir.handler().handle(own));
      }
    }
    // Only now, or an outlet would no longer wait for this lock, and overtake them.
    listenTo(address, 0);
    return true;
  }

  private boolean isFedWith(@Nullable Object body) {
    BusRelay relay = feeder == null ? null : dispatchers.relay();
    return relay != null && relay.carries(body);
  }

  private void receive(Message<Object> message) {
    try {
      BusMessage queued =
          BusMessage.of(message.address(), message.body(), BusMessage.headersOf(message));
      if (!offer(kind == Kind.PLAIN && message.isSend() ? queued.withOrigin(message) : queued)) {
        refuse(message, "The queue for " + message.address() + " is full");
      } else if (kind == Kind.INLET && message.replyAddress() != null) {
        message.reply(null, new DeliveryOptions().addHeader(QUEUED_HEADER, "true"));
      }
    } catch (EncodeException e) {
      drops.dropped(1, "a body at " + message.address() + " is neither bytes, text nor JSON");
      message.fail(400, "The body is neither bytes, text nor JSON");
    }
  }

  private void countShed(BusMessage message) {
    drops.dropped(
        1, "the queue for " + message.address() + " was the longest, and " + MemoryBudget.REMEDY);
    refuse(message.origin(), "The queue for " + message.address() + " is full");
    message.settle();
  }

  private static void refuse(@Nullable Message<?> request, String reason) {
    if (request != null) {
      request.fail(503, reason);
    }
  }

  private void wakeSources() {
    subscriptions.values().forEach(subscription -> subscription.dispatcher().wakeWaiters());
  }
}
