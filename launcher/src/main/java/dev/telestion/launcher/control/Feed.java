package dev.telestion.launcher.control;

import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;

/**
 * What waits for one client that follows a station. Adding never blocks: a slow client loses items.
 */
final class Feed<T> {
  private static final long MOST_WEIGHT = 4 << 20;

  /** Looking this often costs the senders less than waking a thread would. */
  private static final long LOOK_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

  private static final int LOOKS_PER_PULSE = 25;

  private List<T> waiting = new ArrayList<>();
  private long weight;
  private long lost;

  /** Makes the item only if there is room for it. */
  synchronized void add(Supplier<T> maker, ToIntFunction<T> weigher) {
    if (weight >= MOST_WEIGHT) {
      lost++;
    } else {
      T item = maker.get();
      waiting.add(item);
      weight += weigher.applyAsInt(item);
    }
  }

  /** Blocks until the client has gone, has had its number of items, or the station has ended. */
  void serve(
      Writer client, Function<T, Map<String, ?>> describe, long most, BooleanSupplier running)
      throws IOException {
    long left = most;
    for (int look = 0; left > 0; look++) {
      boolean last = !running.getAsBoolean();
      List<T> items;
      long gap;
      synchronized (this) {
        items = waiting;
        gap = lost;
        waiting = new ArrayList<>();
        weight = 0;
        lost = 0;
      }
      for (int i = 0; i < items.size() && left > 0; i++, left--) {
        ControlProtocol.write(client, describe.apply(items.get(i)));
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
}
