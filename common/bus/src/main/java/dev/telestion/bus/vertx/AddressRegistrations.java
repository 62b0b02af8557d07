package dev.telestion.bus.vertx;

import dev.telestion.common.HiddenField;
import io.vertx.core.Context;
import io.vertx.core.Handler;
import io.vertx.core.MultiMap;
import io.vertx.core.eventbus.EventBus;
import io.vertx.core.eventbus.Message;
import io.vertx.core.eventbus.impl.EventBusImpl;
import io.vertx.core.eventbus.impl.HandlerHolder;
import io.vertx.core.eventbus.impl.MessageConsumerImpl;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** The consumers that the event bus has for one address. Thread-safe. */
public final class AddressRegistrations {
  private static final HiddenField HANDLERS = HiddenField.of(EventBusImpl.class, "handlerMap");

  /** A consumer that is no mailbox. */
  public record Plain(Context context, Handler<Message<Object>> handler) {}

  /** Vert.x replaces an address's holders on each change, so their identity dates a snapshot. */
  private record Snapshot(@Nullable Object holders, List<Executor> queues, List<Plain> plain) {}

  private final EventBusImpl bus;
  private final Map<?, ?> registrations;
  private final String address;
  private final Class<?> ofMailboxes;
  private volatile Snapshot snapshot = new Snapshot(null, List.of(), List.of());

  /** A consumer is a mailbox if its handler is of the given class. */
  public AddressRegistrations(EventBus bus, String address, Class<?> ofMailboxes) {
    this.bus = (EventBusImpl) bus;
    this.registrations = HANDLERS.get(bus);
    this.address = address;
    this.ofMailboxes = ofMailboxes;
  }

  /** The task queue of each consumer's context. */
  public List<Executor> queues() {
    return current().queues();
  }

  public List<Plain> plain() {
    return current().plain();
  }

  /** A published message as one consumer would get it. */
  @SuppressWarnings("unchecked") // Vert.x returns the raw type.
  public Message<Object> published(@Nullable Object body, @Nullable MultiMap headers) {
    return bus.createMessage(/* send= */ false, /* localOnly= */ true, address, headers, body, null)
        .copyBeforeReceive();
  }

  @SuppressWarnings("unchecked") // A consumer takes any body.
  private Snapshot current() {
    Object holders = registrations.get(address);
    Snapshot known = snapshot;
    if (known.holders() != holders) {
      known = new Snapshot(holders, new ArrayList<>(), new ArrayList<>());
      for (Object item : holders == null ? List.of() : (Iterable<?>) holders) {
        HandlerHolder<Object> holder = (HandlerHolder<Object>) item;
        known.queues().add(holder.getContext().executor());
        if (holder.getHandler() instanceof MessageConsumerImpl<Object> consumer
            && !ofMailboxes.isInstance(consumer.getHandler())) {
          known.plain().add(new Plain(holder.getContext(), consumer.getHandler()));
        }
      }
      snapshot = known;
    }
    return known;
  }
}
