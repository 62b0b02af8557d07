package dev.telestion.launcher.control;

import dev.telestion.bus.Backlog;
import dev.telestion.bus.MessageQueue;
import dev.telestion.bus.Weighed;
import java.io.IOException;
import java.io.Writer;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * What waits for one client that follows a station. Adding never blocks: a slow client loses items,
 * and is told how many.
 */
final class Feed<T extends Weighed> {
  private static final long MOST_WEIGHT = 4 << 20;

  /** An item's text, with its escapes and its copies on the way out, is so many times its bytes. */
  private static final int TEXT_FACTOR = 8;

  private static final int SMALL_ITEM = 16 << 10;

  /** Looking this often costs the senders less than waking a thread would. */
  private static final long LOOK_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

  private static final int LOOKS_PER_PULSE = 25;

  /** The items that are being written, for all clients together. */
  private static final Backlog WRITING = new Backlog(() -> {});

  private final AtomicLong lost = new AtomicLong();
  private final MessageQueue<T> waiting =
      new MessageQueue<>(() -> {}, shed -> lost.incrementAndGet());

  /** Makes the item only if there is room for it. */
  void add(Supplier<T> maker) {
    if (waiting.backlog().weight() >= MOST_WEIGHT || !waiting.offer(maker.get())) {
      lost.incrementAndGet();
    }
  }

  /** Blocks until the client has gone, has had its number of items, or the station has ended. */
  void serve(
      Writer client, Function<T, Map<String, ?>> describe, long most, BooleanSupplier running)
      throws IOException {
    long left = most;
    for (int look = 0; left > 0; look++) {
      boolean last = !running.getAsBoolean();
      long gap = lost.getAndSet(0);
      T item;
      for (int due = waiting.count();
          due > 0 && left > 0 && (item = waiting.poll()) != null;
          due--) {
        left -= write(client, item, describe) ? 1 : 0;
      }
      if (gap > 0 && left > 0) {
        ControlProtocol.write(client, Map.of("lost", gap));
      }
      // Only a write shows that the client has gone.
      client.write(look % LOOKS_PER_PULSE == 0 ? "\n" : "");
      client.flush();
      if (last) {
        return;
      }
      LockSupport.parkNanos(left > 0 ? LOOK_NANOS : 0);
    }
  }

  /** A client that reads nothing keeps the text of one item in memory, so that is weighed too. */
  private boolean write(Writer client, T item, Function<T, Map<String, ?>> describe)
      throws IOException {
    long weight = item.length() < SMALL_ITEM ? 0 : (long) item.length() * TEXT_FACTOR;
    if (weight > 0 && !WRITING.tryAdd(0, weight)) {
      lost.incrementAndGet();
      return false;
    }
    try {
      ControlProtocol.write(client, describe.apply(item));
      return true;
    } finally {
      WRITING.remove(0, weight);
    }
  }
}
