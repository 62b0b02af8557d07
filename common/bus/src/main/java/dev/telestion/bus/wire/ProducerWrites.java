package dev.telestion.bus.wire;

import io.vertx.core.eventbus.DeliveryContext;
import io.vertx.core.eventbus.EventBus;
import io.vertx.core.eventbus.Message;
import io.vertx.core.eventbus.MessageConsumer;
import io.vertx.core.eventbus.MessageProducer;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Lets the write of a {@link MessageProducer} succeed on later versions of Vert.x 5, once its
 * message has gone to the launcher. That Vert.x completes a write only when a consumer has the
 * message, so it is delivered here as well: to a stand-in, or else with a mark that keeps it from
 * the real consumers.
 */
final class ProducerWrites {
  private static final String GONE = "__telestion.gone";
  private static final int MOST_ADDRESSES = 1024;

  private static final StackWalker STACK =
      StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

  private final EventBus bus;
  private final ConsumerLanes lanes;
  private final Map<String, MessageConsumer<Object>> standIns = new ConcurrentHashMap<>();
  private boolean discards;

  ProducerWrites(EventBus bus, ConsumerLanes lanes) {
    this.bus = bus;
    this.lanes = lanes;
    // A stand-in would take its turn at what is sent to the real consumer.
    lanes.beforeConsumer(this::removeStandIn);
  }

  /**
   * The caller holds the lock of the message's headers, which other threads' messages may share.
   */
  void complete(DeliveryContext<Object> delivery) {
    Message<Object> message = delivery.message();
    if (message.replyAddress() != null || !isFromProducer()) {
      return;
    } else if (!lanes.hasConsumer(message.address())) {
      placeStandIn(message.address());
      delivery.next();
      return;
    }
    discardMarked();
    message.headers().add(GONE, "");
    try {
      delivery.next();
    } finally {
      message.headers().remove(GONE);
    }
  }

  private synchronized void placeStandIn(String address) {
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

  /** Only the stack shows it. */
  private static boolean isFromProducer() {
    return STACK.walk(
        frames ->
            frames
                .map(StackWalker.StackFrame::getDeclaringClass)
                .takeWhile(
                    type ->
                        type.getName().startsWith("io.vertx.")
                            || type.getName().startsWith("dev.telestion.bus."))
                .anyMatch(MessageProducer.class::isAssignableFrom));
  }

  private synchronized void discardMarked() {
    if (!discards) {
      discards = true;
      bus.addInboundInterceptor(
          delivery -> {
            if (!delivery.message().headers().contains(GONE) || !MemberPort.leaves(delivery)) {
              delivery.next();
            }
          });
    }
  }
}
