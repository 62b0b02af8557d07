package dev.telestion.bus.vertx;

import dev.telestion.common.HiddenField;
import io.vertx.core.eventbus.EventBus;
import io.vertx.core.eventbus.impl.EventBusImpl;
import io.vertx.core.eventbus.impl.HandlerHolder;
import io.vertx.core.eventbus.impl.MessageConsumerImpl;
import io.vertx.core.spi.metrics.EventBusMetrics;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** The consumers that the event bus has for one address. Thread-safe. */
public final class AddressRegistrations {
  /** Vert.x replaces an address's holders on each change, so their identity dates a snapshot. */
  private record Snapshot(@Nullable Object holders, List<Executor> queues) {}

  private final Map<?, ?> registrations;
  private final @Nullable EventBusMetrics<?> metrics;
  private final String address;
  private final Class<?> ignored;
  private volatile Snapshot snapshot = new Snapshot(null, List.of());

  /** Consumers whose handler is of the ignored class do not count. */
  public AddressRegistrations(EventBus bus, String address, Class<?> ignored) {
    this.registrations = HiddenField.of(EventBusImpl.class, "handlerMap").get(bus);
    this.metrics = ((EventBusImpl) bus).getMetrics();
    this.address = address;
    this.ignored = ignored;
  }

  /** The task queue of each consumer's context. */
  public List<Executor> queues() {
    Object holders = registrations.get(address);
    Snapshot known = snapshot;
    if (known.holders() != holders) {
      known = new Snapshot(holders, holders == null ? List.of() : queuesOf((Iterable<?>) holders));
      snapshot = known;
    }
    return known.queues();
  }

  /** Adds a message that bypassed the event bus to its metrics. */
  public void countBypassed(int receivers) {
    if (metrics != null) {
      metrics.messageReceived(address, /* publish= */ true, /* local= */ true, receivers);
    }
  }

  private List<Executor> queuesOf(Iterable<?> holders) {
    List<Executor> queues = new ArrayList<>();
    for (Object item : holders) {
      HandlerHolder<?> holder = (HandlerHolder<?>) item;
      if (!(holder.getHandler() instanceof MessageConsumerImpl<?> consumer
          && ignored.isInstance(consumer.getHandler()))) {
        queues.add(holder.getContext().executor());
      }
    }
    return queues;
  }
}
