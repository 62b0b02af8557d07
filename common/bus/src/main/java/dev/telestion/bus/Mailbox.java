package dev.telestion.bus;

import dev.telestion.bus.vertx.VerticleContext;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Promise;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.eventbus.Message;
import io.vertx.core.eventbus.MessageConsumer;
import io.vertx.core.json.EncodeException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The queue of one inlet, and its subscriptions. Outlets feed it directly, and everyone else
 * through the event bus. It may outlive the run that opened it. Thread-safe.
 */
public final class Mailbox {
  /** Marks the empty reply of an inlet, which says only that the message is in its queue. */
  public static final String QUEUED_HEADER = "telestion-queued";

  /** Carries the time, in microseconds, of a message that has already waited in another process. */
  public static final String PUBLISHED_HEADER = "telestion-published";

  public enum Kind {
    /** Answers a request with an empty reply once the message is queued. */
    INLET,
    /** Leaves the reply to the process that it relays to. */
    RELAY
  }

  private record Subscription(AddressDispatcher dispatcher, MessageConsumer<Object> consumer) {}

  /** A class of its own, by which a dispatcher tells a mailbox's consumer from a plain one. */
  record Receiver(Mailbox mailbox, AddressDispatcher dispatcher)
      implements Handler<Message<Object>> {
    @Override
    public void handle(Message<Object> message) {
      if (!dispatcher.deliveredDirectly(message)) {
        mailbox.receive(message);
      }
    }
  }

  final Kind kind;

  /** Empty for a verticle that nothing supervises. */
  final String member;

  private final VerticleContext context;
  private final DropCounter drops;
  private final Map<String, Subscription> subscriptions = new ConcurrentHashMap<>();
  private final MessageQueue<BusMessage> queue =
      new MessageQueue<>(
          BusMessage::length,
          () ->
              subscriptions
                  .values()
                  .forEach(subscription -> subscription.dispatcher().wakeWaiters()));

  Mailbox(Kind kind, String member, VerticleContext context, DropCounter drops) {
    this.member = member;
    this.kind = kind;
    this.context = context;
    this.drops = drops;
  }

  public MessageQueue<BusMessage> queue() {
    return queue;
  }

  public Set<String> addresses() {
    return subscriptions.keySet();
  }

  public synchronized void listenTo(String address) {
    if (!subscriptions.containsKey(address)) {
      AddressDispatcher dispatcher = AddressDispatchers.of(context.owner()).get(address);
      dispatcher.attach(this);
      subscriptions.put(
          address,
          new Subscription(
              dispatcher,
              context.asOwner(
                  () ->
                      context
                          .owner()
                          .eventBus()
                          .consumer(address, new Receiver(this, dispatcher)))));
    }
  }

  /** What is queued for the address stays. */
  public synchronized void stopListeningTo(String address) {
    Subscription subscription = subscriptions.remove(address);
    if (subscription != null) {
      subscription.dispatcher().detach(this);
      subscription.consumer().unregister();
    }
  }

  /** Ends the other subscriptions, and drops what they have queued. */
  public void keepOnly(Collection<String> wanted, String reason) {
    List.copyOf(addresses()).stream()
        .filter(address -> !wanted.contains(address))
        .forEach(this::stopListeningTo);
    Map<String, Long> lost = new TreeMap<>();
    queue.removeIf(
        message ->
            !wanted.contains(message.address())
                && lost.merge(message.address(), 1L, Long::sum) > 0);
    lost.forEach(
        (address, count) -> drops.dropped(count, "still queued for " + address + " " + reason));
  }

  /** Completes once what the event bus has handed over so far is in the queue. */
  public Future<Void> caughtUp() {
    Promise<Void> turn = Promise.promise();
    context.get().runOnContext(turn::complete);
    return turn.future();
  }

  boolean offer(BusMessage message) {
    boolean taken = queue.offer(message);
    if (!taken) {
      drops.dropped(1, "the queue for " + message.address() + " is full");
    }
    return taken;
  }

  private void receive(Message<Object> message) {
    try {
      if (!offer(
          BusMessage.of(
                  message.address(),
                  message.body(),
                  BusMessage.headersOf(message),
                  kind == Kind.RELAY ? message : null)
              .datedBy(PUBLISHED_HEADER))) {
        message.fail(503, "The queue for " + message.address() + " is full");
      } else if (kind == Kind.INLET && message.replyAddress() != null) {
        message.reply(null, new DeliveryOptions().addHeader(QUEUED_HEADER, "true"));
      }
    } catch (EncodeException e) {
      drops.dropped(1, "a body at " + message.address() + " is neither bytes, text nor JSON");
      message.fail(400, "The body is neither bytes, text nor JSON");
    }
  }
}
