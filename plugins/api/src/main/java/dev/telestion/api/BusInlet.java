package dev.telestion.api;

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

/** Feeds a mailbox from outlets directly, and from everyone else through the event bus. */
final class BusInlet implements Mailbox.Source {
  private final Scope scope;
  private final List<Lane> lanes;
  private final List<MessageConsumer<Object>> consumers = new ArrayList<>();
  private final Mailbox<Frame> mailbox;

  /** A class of its own, by which a lane tells an inlet's consumer from a plain one. */
  record Receiver(BusInlet inlet, Lane lane) implements Handler<Message<Object>> {
    @Override
    public void handle(Message<Object> message) {
      if (!lane.deliveredDirectly(message)) {
        inlet.receive(message);
      }
    }
  }

  private BusInlet(Scope scope, Collection<String> addresses, Handler<Frame> handler) {
    this.scope = scope;
    this.lanes =
        addresses.stream().distinct().map(a -> Lane.of(scope.context().owner(), a)).toList();
    this.mailbox = new Mailbox<>(scope, String.join(", ", addresses), Frame::length, handler, this);
  }

  static Inlet open(Scope scope, Collection<String> addresses, Handler<Frame> handler) {
    BusInlet inlet = new BusInlet(scope, addresses, handler);
    EventBus bus = scope.context().owner().eventBus();
    for (Lane lane : inlet.lanes) {
      lane.attach(inlet.mailbox);
      inlet.consumers.add(
          scope.asOwner(() -> bus.consumer(lane.address(), new Receiver(inlet, lane))));
    }
    return inlet.mailbox;
  }

  @Override
  public void onReady() {
    lanes.forEach(Lane::wakeWaiters);
  }

  @Override
  public Future<?> detach() {
    // Unregistering discards what the bus has already handed to the context, so it waits a turn.
    Promise<Void> detached = Promise.promise();
    scope.run(
        () -> {
          lanes.forEach(lane -> lane.detach(mailbox));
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
      if (mailbox.offer(new Frame(message.address(), message.body(), headers))) {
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
