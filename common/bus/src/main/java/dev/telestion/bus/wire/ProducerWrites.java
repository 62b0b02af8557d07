package dev.telestion.bus.wire;

import io.vertx.core.eventbus.DeliveryContext;
import io.vertx.core.eventbus.EventBus;
import io.vertx.core.eventbus.Message;
import io.vertx.core.eventbus.MessageConsumer;
import io.vertx.core.eventbus.MessageProducer;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/**
 * Lets the write of a {@link MessageProducer} succeed on later versions of Vert.x 5, once its
 * message has gone to the launcher. That Vert.x completes a write only when a consumer has the
 * message, so it is delivered here as well, marked, and thrown away before a handler sees it.
 */
final class ProducerWrites {
  private static final String GONE = "__telestion.gone";
  private static final int MOST_ADDRESSES = 1024;

  /** Only the stack shows a producer, and to look at it for each message of a flood is too slow. */
  private static final long BETWEEN_LOOKS_NANOS = TimeUnit.MILLISECONDS.toNanos(2);

  private static final int FRAMES_TO_THE_SENDER = 24;

  private final EventBus bus;
  private final ConsumerLanes lanes;
  private final Map<String, Long> sentPlainly = new ConcurrentHashMap<>();
  private final Map<String, MessageConsumer<Object>> standIns = new ConcurrentHashMap<>();
  private boolean discards;

  ProducerWrites(EventBus bus, ConsumerLanes lanes) {
    this.bus = bus;
    this.lanes = lanes;
    // A stand-in would take its turn at what is sent to the real consumer.
    lanes.beforeConsumer(this::removeStandIn);
  }

  void complete(DeliveryContext<Object> delivery) {
    Message<Object> message = delivery.message();
    if (message.replyAddress() != null || !isFromProducer(message.address())) {
      return;
    }
    // The headers may be those of the producer's options, which other threads use too.
    synchronized (this) {
      discardMarked();
      message.headers().add(GONE, "");
      try {
        if (!lanes.hasConsumer(message.address())) {
          placeStandIn(message.address());
        }
        delivery.next();
      } finally {
        message.headers().remove(GONE);
      }
    }
  }

  private void placeStandIn(String address) {
    MessageConsumer<Object> present = standIns.get(address);
    if (present == null || !present.isRegistered()) {
      if (standIns.size() >= MOST_ADDRESSES) {
        standIns.keySet().forEach(this::removeStandIn);
      }
      lanes.unannounced(() -> standIns.put(address, bus.localConsumer(address, ignored -> {})));
    }
  }

  private void removeStandIn(String address) {
    MessageConsumer<Object> standIn = standIns.remove(address);
    if (standIn != null) {
      standIn.unregister();
    }
  }

  private boolean isFromProducer(String address) {
    long now = System.nanoTime();
    Long last = sentPlainly.get(address);
    if (last != null && now - last < BETWEEN_LOOKS_NANOS) {
      return false;
    }
    boolean found =
        StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE)
            .walk(
                frames ->
                    frames
                        .limit(FRAMES_TO_THE_SENDER)
                        .anyMatch(
                            frame ->
                                MessageProducer.class.isAssignableFrom(frame.getDeclaringClass())));
    if (!found) {
      if (sentPlainly.size() >= MOST_ADDRESSES) {
        sentPlainly.clear();
      }
      sentPlainly.put(address, now);
    }
    return found;
  }

  private void discardMarked() {
    if (!discards) {
      discards = true;
      bus.addInboundInterceptor(
          delivery -> {
            if (!delivery.message().headers().contains(GONE)) {
              delivery.next();
            }
          });
    }
  }
}
