package dev.telestion.bus.wire;

import dev.telestion.bus.BusMessage;
import io.vertx.core.Future;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.eventbus.EventBus;
import io.vertx.core.eventbus.Message;
import io.vertx.core.eventbus.ReplyException;
import io.vertx.core.eventbus.ReplyFailure;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Carries sent messages, requests and their replies across the wire, in both directions. */
final class Requests {
  // The asker's own time-out decides. This only keeps what nobody answers from piling up.
  private static final long LONGEST_WAIT_MILLIS = TimeUnit.MINUTES.toMillis(5);
  private static final int MOST_OPEN = 50_000;

  private final EventBus bus;
  private final Wire wire;
  private final Map<Long, Message<?>> open = new LinkedHashMap<>();
  private long count;

  Requests(EventBus bus, Wire wire) {
    this.bus = bus;
    this.wire = wire;
  }

  /** The message as it goes to the other end, with any reply awaited. */
  Envelope wrap(
      Envelope.Type type, Message<?> message, @Nullable Object body, BodyKind kind, long number) {
    return new Envelope(
        type,
        message.address(),
        number,
        message.replyAddress() == null ? 0 : await(message),
        BusMessage.headersOf(message),
        kind,
        kind.encode(body));
  }

  private synchronized long await(Message<?> request) {
    open.put(++count, request);
    open.remove(count - MOST_OPEN);
    return count;
  }

  /** Takes a message that has come over the wire to the event bus. */
  void deliver(Envelope envelope) {
    Object body = envelope.kind().decode(envelope.bytes());
    DeliveryOptions options = new DeliveryOptions().setSendTimeout(LONGEST_WAIT_MILLIS);
    envelope.headers().forEach(options::addHeader);
    switch (envelope.type()) {
      case SEND -> {
        if (envelope.replyTo() == 0) {
          bus.send(envelope.address(), body, options);
        } else {
          relay(bus.request(envelope.address(), body, options), envelope.replyTo());
        }
      }
      case REPLY ->
          take(envelope.number())
              .ifPresent(
                  request -> {
                    if (envelope.replyTo() == 0) {
                      request.reply(body, options);
                    } else {
                      relay(request.replyAndRequest(body, options), envelope.replyTo());
                    }
                  });
      case REQUEST_FAILED ->
          take(envelope.number())
              .ifPresent(
                  request ->
                      request.reply(
                          new ReplyException(
                              ReplyFailure.valueOf(envelope.address()),
                              (int) envelope.replyTo(),
                              envelope.text())));
      default -> bus.publish(envelope.address(), body, options);
    }
  }

  /** The other end has gone, so nobody need wait for a time-out. */
  void failAll(String reason) {
    List<Message<?>> unanswered;
    synchronized (this) {
      unanswered = List.copyOf(open.values());
      open.clear();
    }
    unanswered.forEach(request -> request.fail(503, reason));
  }

  private synchronized Optional<Message<?>> take(long number) {
    return Optional.ofNullable(open.remove(number));
  }

  private void relay(Future<Message<Object>> answer, long number) {
    answer.onComplete(
        result -> {
          BodyKind kind = result.failed() ? null : BodyKind.of(result.result().body());
          if (kind != null) {
            wire.send(
                wrap(Envelope.Type.REPLY, result.result(), result.result().body(), kind, number));
            return;
          }
          ReplyException failure =
              result.cause() instanceof ReplyException known
                  ? known
                  : new ReplyException(
                      ReplyFailure.ERROR,
                      "The reply has a codec of its own, and cannot leave its process");
          Envelope text = Envelope.of(Envelope.Type.REQUEST_FAILED, failure.getMessage());
          wire.send(
              new Envelope(
                  text.type(),
                  failure.failureType().name(),
                  number,
                  failure.failureCode(),
                  Map.of(),
                  text.kind(),
                  text.bytes()));
        });
  }
}
