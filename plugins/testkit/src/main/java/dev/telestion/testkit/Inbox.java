package dev.telestion.testkit;

import dev.telestion.api.JsonMessage;
import io.vertx.core.Vertx;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The bodies that reach an event-bus address, in order. Waits fail after 30 seconds. */
public final class Inbox {
  private final String address;
  private final BlockingQueue<Optional<Object>> bodies = new LinkedBlockingQueue<>();

  Inbox(Vertx vertx, String address) {
    this.address = address;
    vertx.eventBus().consumer(address, message -> bodies.add(Optional.ofNullable(message.body())));
  }

  /** Waits for the next body, and removes it. */
  public @Nullable Object next() {
    Optional<Object> body =
        BoundedWaits.call(() -> requireBody(bodies.poll(BoundedWaits.SECONDS, TimeUnit.SECONDS)));
    return body.orElse(null);
  }

  /** Waits for the next body, and decodes it. */
  public <T extends JsonMessage> T next(Class<T> type) {
    return JsonMessage.from(next(), type);
  }

  /** Waits for that many bodies, and removes them. */
  public List<@Nullable Object> next(int count) {
    List<@Nullable Object> taken = new ArrayList<>();
    while (taken.size() < count) {
      taken.add(next());
    }
    return taken;
  }

  /** How many bodies have arrived and have not been taken. */
  public int size() {
    return bodies.size();
  }

  private <T> T requireBody(@Nullable T body) {
    if (body == null) {
      throw BoundedWaits.gaveUp("a message at " + address);
    }
    return body;
  }
}
