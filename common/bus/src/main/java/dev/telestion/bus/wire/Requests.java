package dev.telestion.bus.wire;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.telestion.bus.Backlog;
import dev.telestion.bus.BusMessage;
import dev.telestion.bus.HeapWeight;
import dev.telestion.bus.wire.WireMessage.Carried;
import io.vertx.core.AsyncResult;
import io.vertx.core.Future;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.eventbus.EventBus;
import io.vertx.core.eventbus.Message;
import io.vertx.core.eventbus.ReplyException;
import io.vertx.core.eventbus.ReplyFailure;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Takes messages from the wire to this end's event bus, and sees that each request gets its answer
 * across the wire, in either direction. Neither end knows the asker's time-out, so a request that
 * nobody answers is kept for a long time. Such requests have a share of the memory budget.
 */
final class Requests {
  private static final long LONGEST_WAIT_MILLIS = TimeUnit.MINUTES.toMillis(5);
  private static final int MOST_OPEN = 50_000;

  /** What Vert.x keeps for a request, apart from its body: a consumer, a timer and a promise. */
  private static final int REQUEST_WEIGHT = 1024;

  static final String OWN_CODEC = "has a codec of its own, and cannot enter another process";

  private record Open(Message<?> request, long weight) {}

  private final EventBus bus;
  private final Wire wire;
  private final long heaviestMessage;

  /** The requests that came over the wire and await their answer here, by their address. */
  private final Map<String, Backlog> asked = new ConcurrentHashMap<>();

  /** The requests that went over the wire, and the map of them. Guarded by this. */
  private final Backlog awaited = new Backlog(() -> {});

  private final Map<Long, Open> open = new LinkedHashMap<>();
  private long count;

  /** The other end can take no message that is heavier than the given weight. */
  Requests(EventBus bus, Wire wire, long heaviestMessage) {
    this.bus = bus;
    this.wire = wire;
    this.heaviestMessage = heaviestMessage;
  }

  /** Why the message with this body is too heavy, as the end of a sentence; null if it is not. */
  @Nullable String excessOf(@Nullable Object body, Carried message) {
    // JSON may hold objects that only its encoding has turned into numbers and text.
    long encoded =
        body instanceof JsonObject || body instanceof JsonArray
            ? 4L * WireValues.lengthOf(message.body())
            : 0;
    long weight =
        Math.max(HeapWeight.of(body), encoded)
            + HeapWeight.of(message.headers())
            + HeapWeight.of(message.address());
    return weight > heaviestMessage
        ? "would take more than "
            + (heaviestMessage >> 20)
            + " MiB, the limit for the launcher's heap (-Xmx)"
        : null;
  }

  /** The message as it goes to the other end, with any reply awaited. */
  Carried wrap(Message<?> message, @Nullable Object body, long micros) {
    return new Carried(
        message.address(),
        WireValues.freeze(body),
        BusMessage.headersOf(message),
        micros,
        message.isSend(),
        message.replyAddress() == null
            ? 0
            : await(message, REQUEST_WEIGHT + 2 * HeapWeight.of(body)));
  }

  /** Takes a message that has come over the wire to the event bus. */
  void deliver(Carried message) {
    if (!message.isSend()) {
      bus.publish(message.address(), message.body(), optionsOf(message));
    } else if (message.request() == 0) {
      bus.send(message.address(), message.body(), optionsOf(message));
    } else {
      ask(message, () -> bus.request(message.address(), message.body(), optionsOf(message)));
    }
  }

  void answer(WireMessage.Reply reply) {
    Carried message = reply.message();
    Message<?> request = take(reply.request());
    if (request != null && message.request() == 0) {
      request.reply(message.body(), optionsOf(message));
    } else if (request != null) {
      ask(message, () -> request.replyAndRequest(message.body(), optionsOf(message)));
    }
  }

  void answer(WireMessage.Refusal refusal) {
    Message<?> request = take(refusal.request());
    if (request != null) {
      request.reply(new ReplyException(refusal.type(), refusal.code(), refusal.text()));
    }
  }

  /** Fails a message that has come over the wire, if it is a request. */
  void refuse(Carried message, String reason) {
    if (message.request() != 0) {
      wire.send(
          new WireMessage.Refusal(message.request(), ReplyFailure.RECIPIENT_FAILURE, 503, reason));
    }
  }

  /** The other end has gone, so nobody need wait for a time-out. */
  synchronized void failAll(String reason) {
    List.copyOf(open.keySet()).forEach(number -> fail(number, reason));
  }

  /** Null if it is no longer awaited. */
  synchronized @Nullable Message<?> take(long number) {
    Open taken = open.remove(number);
    if (taken == null) {
      return null;
    }
    awaited.remove(0, taken.weight());
    return taken.request();
  }

  private synchronized long await(Message<?> request, long weight) {
    while (open.size() >= MOST_OPEN || !awaited.tryAdd(0, weight)) {
      fail(open.keySet().iterator().next(), "Too many requests await their answer");
    }
    open.put(++count, new Open(request, weight));
    return count;
  }

  private void fail(long number, String reason) {
    requireNonNull(take(number)).fail(503, reason);
  }

  private void ask(Carried message, Supplier<Future<Message<Object>>> request) {
    // The callback must not keep the message, and with it the body.
    long number = message.request();
    String address = message.address();
    Backlog backlog = asked.computeIfAbsent(address, key -> new Backlog(() -> {}));
    if (!backlog.tryAdd(0, REQUEST_WEIGHT)) {
      refuse(message, "Too many requests to " + address + " await their answer");
      return;
    }
    request
        .get()
        .onComplete(
            result -> {
              backlog.remove(0, REQUEST_WEIGHT);
              if (backlog.weight() == 0) {
                asked.remove(address, backlog);
              }
              sendAnswer(number, result);
            });
  }

  private void sendAnswer(long number, AsyncResult<Message<Object>> result) {
    Throwable failure = result.cause();
    if (failure == null) {
      Object body = result.result().body();
      String obstacle = OWN_CODEC;
      if (WireValues.isBody(body)) {
        Carried reply = wrap(result.result(), body, 0);
        obstacle = excessOf(body, reply);
        if (obstacle == null && wire.offer(new WireMessage.Reply(number, reply), reply)) {
          return;
        }
      }
      failure =
          new ReplyException(
              ReplyFailure.ERROR,
              "The reply "
                  + requireNonNullElse(obstacle, "found the queue for the other process full"));
    }
    wire.send(
        failure instanceof ReplyException known
            ? new WireMessage.Refusal(
                number, known.failureType(), known.failureCode(), known.getMessage())
            : new WireMessage.Refusal(number, ReplyFailure.ERROR, -1, failure.toString()));
  }

  private static DeliveryOptions optionsOf(Carried message) {
    return BusMessage.optionsWith(message.headers()).setSendTimeout(LONGEST_WAIT_MILLIS);
  }
}
