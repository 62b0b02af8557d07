package dev.telestion.bus;

import dev.telestion.bus.vertx.AddressRegistrations;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The consumers of an address that are no inlets. Vert.x queues their messages as tasks of their
 * contexts, without a bound. So every now and then a task of ours follows the messages into those
 * queues; once it has run, they have been handled. Thread-safe.
 */
final class PlainConsumers {
  private static final long WEIGHT_PER_RECEIPT = 64 << 10;

  private final AddressRegistrations registrations;
  private final Backlog backlog;
  private final AtomicLong unreceipted = new AtomicLong();

  PlainConsumers(AddressRegistrations registrations, Runnable onReady) {
    this.registrations = registrations;
    this.backlog = new Backlog(onReady);
  }

  boolean exist() {
    return !registrations.queues().isEmpty();
  }

  Backlog backlog() {
    return backlog;
  }

  /** Publishes unless they are too far behind. */
  boolean tryPublish(int bytes, Runnable publish) {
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
    List<Executor> queues = registrations.queues();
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
}
