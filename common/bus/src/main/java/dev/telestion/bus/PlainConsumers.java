package dev.telestion.bus;

import dev.telestion.bus.vertx.AddressRegistrations;

/**
 * The consumers of an address that are no inlets. Vert.x queues their messages as tasks of their
 * contexts, without a bound. So every now and then a task of ours follows the messages into those
 * queues; once it has run, they have been handled. Thread-safe.
 */
final class PlainConsumers {
  private static final long WEIGHT_PER_RECEIPT = 32 << 10;

  private final AddressRegistrations registrations;
  private final Backlog backlog;

  // What has been handed over since the last receipt. Guarded by this.
  private long size;
  private long extra;

  PlainConsumers(AddressRegistrations registrations, Runnable onReady) {
    this.registrations = registrations;
    this.backlog = new Backlog(onReady);
  }

  boolean exist() {
    return !registrations.plain().isEmpty();
  }

  Backlog backlog() {
    return backlog;
  }

  /** Hands the message to the event bus, unless they are too far behind. */
  boolean tryDeliver(BusMessage message, boolean toAll, Runnable delivery) {
    long bytes = Backlog.sizeOf(message.length());
    // Vert.x keeps the body that was sent, and makes a copy for each consumer.
    int copies = toAll ? registrations.queues().size() : 1;
    long more = message.extraWeight() + copies * (bytes + message.extraWeight());
    if (!backlog.tryAdd(bytes, more)) {
      return false;
    }
    try {
      delivery.run();
    } finally {
      noteDelivery(bytes, more);
    }
    return true;
  }

  private void noteDelivery(long bytes, long more) {
    long owedSize;
    long owedExtra;
    synchronized (this) {
      owedSize = size + bytes;
      owedExtra = extra + more;
      boolean due = owedSize + owedExtra >= WEIGHT_PER_RECEIPT;
      size = due ? 0 : owedSize;
      extra = due ? 0 : owedExtra;
      if (!due) {
        return;
      }
    }
    Receipts.after(registrations.queues(), () -> backlog.remove(owedSize, owedExtra));
  }
}
