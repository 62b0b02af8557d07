package dev.telestion.bus;

import io.vertx.core.Vertx;
import io.vertx.core.shareddata.Shareable;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The dispatchers of one Vert.x. Each lasts as long as an outlet or a mailbox uses it. */
public final class AddressDispatchers implements Shareable {
  private static final String KEY = "__telestion__.dispatchers";

  private static final class Entry extends WeakReference<AddressDispatcher> {
    final String address;

    Entry(AddressDispatcher dispatcher, ReferenceQueue<AddressDispatcher> unused) {
      super(dispatcher, unused);
      this.address = dispatcher.address();
    }
  }

  private final Vertx vertx;
  private final Map<String, Entry> byAddress = new HashMap<>();
  private final ReferenceQueue<AddressDispatcher> unused = new ReferenceQueue<>();
  private @Nullable BusRelay relay;
  private @Nullable BusCounts counts;

  private AddressDispatchers(Vertx vertx) {
    this.vertx = vertx;
  }

  public static AddressDispatchers of(Vertx vertx) {
    return vertx
        .sharedData()
        .<String, AddressDispatchers>getLocalMap(KEY)
        .computeIfAbsent(KEY, key -> new AddressDispatchers(vertx));
  }

  /** Before any outlet is made. */
  public synchronized void relayThrough(BusRelay launcher) {
    relay = launcher;
  }

  /** Before any outlet is made. Messages that bypass the event bus are counted there too. */
  public synchronized void countIn(BusCounts all) {
    counts = all;
  }

  synchronized @Nullable BusRelay relay() {
    return relay;
  }

  public synchronized AddressDispatcher get(String address) {
    for (Reference<?> gone = unused.poll(); gone != null; gone = unused.poll()) {
      byAddress.remove(((Entry) gone).address, gone);
    }
    Entry entry = byAddress.get(address);
    AddressDispatcher dispatcher = entry == null ? null : entry.get();
    if (dispatcher == null) {
      dispatcher = new AddressDispatcher(vertx, address, relay, counts);
      byAddress.put(address, new Entry(dispatcher, unused));
    }
    return dispatcher;
  }

  /** Has every waiting outlet look for room. */
  public void wakeAll() {
    List<AddressDispatcher> all;
    synchronized (this) {
      all = byAddress.values().stream().map(Entry::get).filter(Objects::nonNull).toList();
    }
    all.forEach(AddressDispatcher::wakeWaiters);
  }
}
