package dev.telestion.api;

import io.vertx.core.eventbus.EventBus;
import io.vertx.core.eventbus.impl.HandlerHolder;
import io.vertx.core.eventbus.impl.MessageConsumerImpl;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The consumers of an address that are no inlets. Vert.x queues their messages as tasks of their
 * contexts, without a bound. So every now and then a task of ours follows the messages into those
 * queues; once it has run, they have been handled. Thread-safe.
 */
final class PlainConsumers {
  private static final long WEIGHT_PER_RECEIPT = 64 << 10;

  private final Map<?, ?> registrations;
  private final String address;
  private final Backlog backlog;
  private final AtomicLong unreceipted = new AtomicLong();
  private volatile Snapshot snapshot = new Snapshot(null, List.of());

  /** Vert.x replaces an address's holders on each change, so their identity dates a snapshot. */
  private record Snapshot(@Nullable Object holders, List<Executor> queues) {}

  PlainConsumers(EventBus bus, String address, Runnable onReady) {
    this.registrations = (Map<?, ?>) Objects.requireNonNull(ProtectedField.BUS_CONSUMERS.of(bus));
    this.address = address;
    this.backlog = new Backlog(onReady);
  }

  boolean exist() {
    return !queues().isEmpty();
  }

  Backlog backlog() {
    return backlog;
  }

  boolean admit(int bytes, Runnable publish) {
    int weight = Backlog.weightOf(bytes);
    if (!backlog.tryAdd(weight)) {
      return false;
    }
    try {
      publish.run();
    } finally {
      if (unreceipted.addAndGet(weight) >= WEIGHT_PER_RECEIPT) {
        askForReceipt(unreceipted.getAndSet(0));
      }
    }
    return true;
  }

  private void askForReceipt(long weight) {
    List<Executor> queues = queues();
    AtomicInteger open = new AtomicInteger(queues.size() + 1);
    Runnable receipt =
        () -> {
          if (open.decrementAndGet() == 0) {
            backlog.remove(weight);
          }
        };
    for (Executor queue : queues) {
      try {
        queue.execute(receipt);
      } catch (RejectedExecutionException undeployed) {
        receipt.run();
      }
    }
    receipt.run();
  }

  private List<Executor> queues() {
    Object holders = registrations.get(address);
    Snapshot known = snapshot;
    if (known.holders() != holders) {
      known = new Snapshot(holders, holders == null ? List.of() : queuesOf((Iterable<?>) holders));
      snapshot = known;
    }
    return known.queues();
  }

  private static List<Executor> queuesOf(Iterable<?> holders) {
    List<Executor> queues = new ArrayList<>();
    for (Object item : holders) {
      HandlerHolder<?> holder = (HandlerHolder<?>) item;
      if (!(holder.getHandler() instanceof MessageConsumerImpl<?> consumer
          && (Object) consumer.getHandler() instanceof BusInlet.Receiver)) {
        queues.add(holder.getContext().executor());
      }
    }
    return queues;
  }
}
