package dev.telestion.launcher.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.telestion.bus.BusTap;
import dev.telestion.bus.Payload;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.JsonObject;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Takes an address's messages from their senders' threads to the thread that plots them. */
final class PlotFeed implements AutoCloseable {
  static final int LONGEST_BODY = 64 << 10;
  static final int MESSAGES_PER_SECOND = 10_000;

  /** A longer message counts as several. */
  private static final int USUAL_BYTES = 2048;

  /** For all feeds together, should the thread fall behind. */
  private static final long MOST_WAITING_BYTES = 12 << 20;

  private static final AtomicLong WAITING_BYTES = new AtomicLong();

  /** A body that is over the limit is cut after its first byte too many. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Arrival(long millis, byte[] body) {
    long weight() {
      return body.length + 64L;
    }
  }

  record Batch(List<Arrival> arrivals, boolean isSample) {}

  private final LongSupplier clock;
  private final Runnable onFirst;
  private final BusTap tap;

  // Guarded by this.
  private List<Arrival> waiting = new ArrayList<>();
  private @Nullable Object passedOver;
  private boolean isSample;
  private double allowance = MESSAGES_PER_SECOND;
  private long lastMillis;

  /** The action is called when a message arrives and none was waiting. */
  PlotFeed(Vertx services, String address, LongSupplier clock, Runnable onFirst) {
    this.clock = clock;
    this.onFirst = onFirst;
    this.tap = BusTap.open(services, address, this::offer);
  }

  /** The latest message is always among them. */
  synchronized Batch take() {
    List<Arrival> taken = waiting;
    WAITING_BYTES.addAndGet(-taken.stream().mapToLong(Arrival::weight).sum());
    if (passedOver != null) {
      taken.add(new Arrival(lastMillis, bytesOf(passedOver)));
    }
    Batch batch = new Batch(taken, isSample);
    waiting = new ArrayList<>();
    passedOver = null;
    isSample = false;
    return batch;
  }

  @Override
  public void close() {
    tap.close();
    var unused = take();
  }

  private synchronized void offer(@Nullable Object body) {
    if (waiting.isEmpty() && passedOver == null) {
      onFirst.run();
    }
    long now = clock.getAsLong();
    allowance =
        Math.min(
            MESSAGES_PER_SECOND, allowance + (now - lastMillis) * (MESSAGES_PER_SECOND / 1000.0));
    lastMillis = now;
    if (allowance < 1 || WAITING_BYTES.get() > MOST_WAITING_BYTES) {
      isSample = true;
      // A sender may go on to change its JSON.
      passedOver =
          body instanceof JsonObject object
              ? new JsonObject(new LinkedHashMap<>(object.getMap()))
              : body;
      return;
    }
    Arrival arrival = new Arrival(now, bytesOf(body));
    // What is cut may have been far longer, and has cost its sender the encoding.
    allowance -=
        arrival.body().length > LONGEST_BODY
            ? MESSAGES_PER_SECOND / 10
            : 1 + arrival.body().length / USUAL_BYTES;
    WAITING_BYTES.addAndGet(arrival.weight());
    waiting.add(arrival);
    passedOver = null;
  }

  private static byte[] bytesOf(@Nullable Object body) {
    try {
      Buffer whole = Payload.bytesOf(body);
      return whole.getBytes(0, Math.min(whole.length(), LONGEST_BODY + 1));
    } catch (RuntimeException e) {
      return ("(a " + requireNonNull(body).getClass().getName() + ")").getBytes(UTF_8);
    }
  }
}
