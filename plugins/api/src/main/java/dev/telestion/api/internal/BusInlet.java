package dev.telestion.api.internal;

import dev.telestion.api.Inlet;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Promise;
import io.vertx.core.eventbus.EventBus;
import io.vertx.core.eventbus.Message;
import io.vertx.core.eventbus.MessageConsumer;
import io.vertx.core.json.EncodeException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Feeds a queue from outlets directly, and from everyone else through the event bus. */
public final class BusInlet implements InletQueue.Source {
  private final VerticleScope scope;
  private final List<AddressDispatcher> dispatchers;
  private final List<MessageConsumer<Object>> consumers = new ArrayList<>();
  private final InletQueue<BusMessage> queue;

  /** A class of its own, by which a dispatcher tells an inlet's consumer from a plain one. */
  record Receiver(BusInlet inlet, AddressDispatcher dispatcher)
      implements Handler<Message<Object>> {
    @Override
    public void handle(Message<Object> message) {
      if (!dispatcher.deliveredDirectly(message)) {
        inlet.receive(message);
      }
    }
  }

  private BusInlet(VerticleScope scope, Collection<String> addresses, Handler<BusMessage> handler) {
    this.scope = scope;
    this.dispatchers =
        addresses.stream()
            .distinct()
            .map(a -> AddressDispatcher.of(scope.context().owner(), a))
            .toList();
    this.queue =
        new InletQueue<>(scope, String.join(", ", addresses), BusMessage::length, handler, this);
  }

  public static Inlet open(
      VerticleScope scope, Collection<String> addresses, Handler<BusMessage> handler) {
    BusInlet inlet = new BusInlet(scope, addresses, handler);
    EventBus bus = scope.context().owner().eventBus();
    for (AddressDispatcher dispatcher : inlet.dispatchers) {
      dispatcher.attach(inlet.queue);
      inlet.consumers.add(
          scope.asOwner(() -> bus.consumer(dispatcher.address(), new Receiver(inlet, dispatcher))));
    }
    return inlet.queue;
  }

  @Override
  public void onReady() {
    dispatchers.forEach(AddressDispatcher::wakeWaiters);
  }

  @Override
  public Future<?> detach() {
    // Unregistering discards what the bus has already handed to the context, so it waits a turn.
    Promise<Void> detached = Promise.promise();
    scope.run(
        () -> {
          dispatchers.forEach(dispatcher -> dispatcher.detach(queue));
          consumers.forEach(MessageConsumer::unregister);
          detached.complete();
        });
    return detached.future();
  }

  private void receive(Message<Object> message) {
    Map<String, String> headers = Map.of();
    if (!message.headers().isEmpty()) {
      headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
      message.headers().forEach(headers::putIfAbsent);
    }
    try {
      if (queue.offer(BusMessage.of(message.address(), message.body(), headers))) {
        if (message.replyAddress() != null) {
          message.reply(null);
        }
      } else {
        message.fail(503, "The queue for " + message.address() + " is full");
      }
    } catch (EncodeException e) {
      scope.dropped(1, "a body at " + message.address() + " is neither bytes, text nor JSON");
      message.fail(400, "The body is neither bytes, text nor JSON");
    }
  }
}
