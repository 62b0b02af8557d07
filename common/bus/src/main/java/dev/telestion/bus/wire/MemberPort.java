package dev.telestion.bus.wire;

import dev.telestion.bus.BusMessage;
import dev.telestion.bus.DropCounter;
import dev.telestion.bus.wire.WireMessage.Carried;
import io.vertx.core.AsyncResult;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.eventbus.DeliveryContext;
import io.vertx.core.eventbus.ReplyFailure;
import org.jspecify.annotations.Nullable;

/**
 * A member's own JVM on the launcher's bus. All that its service sends goes to the launcher, even
 * to itself, so that it takes its turn among the consumers there. This class and those that it uses
 * need only Vert.x's public API. {@link InletRelay} adds the outlets and inlets of our own.
 */
public final class MemberPort {
  static final String REPLY_PREFIX = "__vertx.reply.";

  final Wire wire;
  final ConsumerLanes lanes;
  private final Requests requests;
  private final DropCounter drops;
  private final ProducerWrites producers;

  /** It brings messages in, which must not be sent back. */
  private final Thread reader = Thread.currentThread();

  /**
   * Joins, on the thread that is to call {@link #receive} and before the service is deployed.
   *
   * @param lanes the metrics that the Vert.x was built with
   */
  public MemberPort(
      Vertx vertx, ConsumerLanes lanes, Wire wire, long heaviestMessage, DropCounter drops) {
    this.wire = wire;
    this.lanes = lanes;
    this.requests = new Requests(vertx.eventBus(), wire, heaviestMessage);
    this.drops = drops;
    this.producers = new ProducerWrites(vertx.eventBus(), lanes);
    lanes.join(vertx, wire);
    vertx.eventBus().addOutboundInterceptor(this::intercept);
  }

  /** Blocks for the next message from the launcher. Null once that has gone. */
  public @Nullable WireMessage next() {
    if (!wire.hasMore()) {
      lanes.askForReceipts();
    }
    return wire.receive();
  }

  public void receive(WireMessage message) {
    if (message instanceof WireMessage.Deliver delivery) {
      requests.deliver(delivery.message());
      lanes.delivered(delivery.lane());
    } else if (message instanceof WireMessage.Reply reply) {
      requests.answer(reply);
    } else if (message instanceof WireMessage.Refusal refusal) {
      requests.answer(refusal);
    }
  }

  /** Sends a message with this body to the launcher, or counts it as dropped. */
  void post(@Nullable Object body, Carried message, boolean patient) {
    String obstacle = requests.excessOf(body, message);
    if (obstacle != null || !wire.offer(new WireMessage.Post(message, patient), message)) {
      String reason =
          obstacle == null
              ? "the queue for the launcher is full"
              : "a message to " + message.address() + " " + obstacle;
      drops.dropped(1, reason);
      requests.answer(
          new WireMessage.Refusal(
              message.request(), ReplyFailure.RECIPIENT_FAILURE, 503, "Not sent: " + reason));
    }
  }

  /** Whether it is one that goes to the launcher, if the service has sent it. */
  static boolean leaves(DeliveryContext<Object> delivery) {
    return WireValues.isBody(delivery.body())
        && !delivery.message().address().startsWith(REPLY_PREFIX);
  }

  @SuppressWarnings("unchecked") // The handler's type cannot be checked.
  private void intercept(DeliveryContext<Object> delivery) {
    if (Thread.currentThread().equals(reader) || !leaves(delivery)) {
      delivery.next();
    } else if (delivery instanceof Handler<?> outcome) {
      forward(delivery);
      // This is how Vert.x 4 hears that a message has left, which a MessageProducer waits for.
      ((Handler<AsyncResult<Void>>) outcome).handle(Future.succeededFuture());
    } else if (delivery instanceof Promise<?> outcome) {
      forward(delivery);
      // And this is how Vert.x 5.0 does.
      outcome.tryComplete();
    } else {
      synchronized (delivery.message().headers()) {
        forward(delivery);
        producers.complete(delivery);
      }
    }
  }

  private void forward(DeliveryContext<Object> delivery) {
    Object body = delivery.body();
    Object kept = body instanceof Buffer buffer ? buffer.copy() : body;
    post(
        body,
        requests.wrap(delivery.message(), kept, BusMessage.nowInMicros()),
        /* patient= */ false);
  }
}
