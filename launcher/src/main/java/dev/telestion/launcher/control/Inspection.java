package dev.telestion.launcher.control;

import static java.util.Objects.requireNonNull;

import dev.telestion.bus.AddressDispatchers;
import dev.telestion.bus.BusTap;
import dev.telestion.bus.Mailbox;
import dev.telestion.bus.Payload;
import dev.telestion.bus.Weighed;
import dev.telestion.bus.body.BodyText;
import dev.telestion.bus.body.Times;
import dev.telestion.common.Futures;
import dev.telestion.common.Quantities;
import dev.telestion.common.ServiceFailure;
import dev.telestion.config.Spelling;
import dev.telestion.launcher.log.Log;
import dev.telestion.launcher.log.LogFormat;
import dev.telestion.launcher.log.LogHistory;
import dev.telestion.launcher.log.Redactor;
import dev.telestion.launcher.supervisor.State;
import dev.telestion.launcher.supervisor.StationStatus;
import dev.telestion.launcher.supervisor.Supervisor;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.eventbus.Message;
import io.vertx.core.eventbus.ReplyException;
import io.vertx.core.eventbus.ReplyFailure;
import io.vertx.core.json.Json;
import java.io.IOException;
import java.io.Writer;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Answers the commands logs, tail and send. Each method blocks its client's thread. */
record Inspection(
    Supervisor supervisor,
    Vertx vertx,
    LogHistory history,
    Redactor redactor,
    BooleanSupplier running,
    Map<String, Integer> tails) {
  private static final int LONGEST_SHOWN = 4 << 20;

  private record Logged(LogFormat.Line line, int length) implements Weighed {}

  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Seen(Instant time, byte[] bytes, int wholeLength, boolean knownText)
      implements Weighed {
    @Override
    public int length() {
      return bytes.length;
    }

    static Seen of(@Nullable Object body) {
      Buffer bytes;
      try {
        bytes = Payload.bytesOf(body);
      } catch (RuntimeException e) {
        bytes = Buffer.buffer("(a " + requireNonNull(body).getClass().getName() + ")");
      }
      return new Seen(
          Instant.now(),
          bytes.getBytes(0, Math.min(bytes.length(), LONGEST_SHOWN)),
          bytes.length(),
          !(body instanceof Buffer || body instanceof byte[]));
    }
  }

  void logs(Map<String, @Nullable Object> request, Writer client) throws IOException {
    String service = request.get("service") instanceof String name ? known(name) : null;
    int most = (int) Math.min(number(request, "lines"), Integer.MAX_VALUE);
    LogFormat format = Boolean.TRUE.equals(request.get("json")) ? LogFormat.JSON : LogFormat.TEXT;
    boolean colour = Boolean.TRUE.equals(request.get("colour"));
    Function<LogFormat.Line, Map<String, ?>> describe =
        line -> Map.of("line", format.render(line, colour));
    Feed<Logged> feed = new Feed<>();
    Consumer<LogFormat.Line> follower =
        line -> {
          if (service == null || line.service().equals(service)) {
            feed.add(() -> new Logged(line, LogHistory.weightOf(line)));
          }
        };
    try {
      for (LogFormat.Line line : history.follow(most, service, follower)) {
        ControlProtocol.write(client, describe.apply(line));
      }
      feed.serve(
          client,
          logged -> describe.apply(logged.line()),
          Boolean.TRUE.equals(request.get("follow")) ? Long.MAX_VALUE : 0,
          running);
    } finally {
      history.unfollow(follower);
    }
  }

  void tail(Map<String, @Nullable Object> request, Writer client) throws IOException {
    String address = String.valueOf(request.get("address"));
    Feed<Seen> feed = new Feed<>();
    tails.merge(address, 1, Integer::sum);
    try (BusTap tap = BusTap.open(vertx, address, body -> feed.add(() -> Seen.of(body)))) {
      ControlProtocol.write(client, Map.of("listening", true));
      feed.serve(client, seen -> describe(address, seen), number(request, "count"), running);
    } finally {
      tails.computeIfPresent(address, (key, count) -> count == 1 ? null : count - 1);
    }
  }

  Map<String, ?> send(Map<String, @Nullable Object> request) {
    String address = String.valueOf(request.get("address"));
    Object body =
        request.get("json") instanceof String json
            ? Json.decodeValue(json)
            : Buffer.buffer(Base64.getDecoder().decode(String.valueOf(request.get("bytes"))));
    long millis = Math.max(1, number(request, "timeout"));
    try {
      if (Boolean.TRUE.equals(request.get("request"))) {
        Message<?> reply =
            await(
                vertx
                    .eventBus()
                    .request(address, body, new DeliveryOptions().setSendTimeout(millis)),
                millis);
        return reply.headers().contains(Mailbox.QUEUED_HEADER)
            ? warning(
                "The message was queued, and not answered: the member that listens on "
                    + address
                    + " takes messages, but gives no replies."
                    + whoIsNotReady(address))
            : describe(address, Seen.of(reply.body()));
      }
      await(vertx.eventBus().publisher(address).write(body), millis);
      return warning(whoIsNotReady(address).strip());
    } catch (ExecutionException e) {
      ReplyFailure kind =
          e.getCause() instanceof ReplyException failure
              ? failure.failureType()
              : ReplyFailure.ERROR;
      if (kind == ReplyFailure.NO_HANDLERS
          && tails.containsKey(address)
          && !Boolean.TRUE.equals(request.get("request"))) {
        return warning("Only a tail listens on " + address + ".");
      }
      throw new ServiceFailure(
          switch (kind) {
            case NO_HANDLERS -> "Nobody listens on " + address + ", so the message is lost.";
            case TIMEOUT ->
                "No answer came from "
                    + address
                    + " within "
                    + Quantities.format(Duration.ofMillis(millis))
                    + " (--timeout)."
                    + whoIsNotReady(address);
            default -> address + " refused the message: " + Futures.causeOf(e).getMessage();
          });
    }
  }

  private Map<String, ?> warning(String text) {
    return text.isEmpty() ? Map.of() : Map.of("warning", redactor.redact(text));
  }

  /** Lines on the listeners that cannot take a message now, each with a line break before it. */
  private String whoIsNotReady(String address) {
    List<String> listeners = AddressDispatchers.of(vertx).get(address).members();
    StringBuilder lines = new StringBuilder();
    for (StationStatus.Service service : supervisor.status().services()) {
      String name = service.member().name();
      String outage = service.outage();
      if (listeners.contains(name) && service.state() != State.RUNNING) {
        lines.append(
            "\n%s is down (%s). The message waits for it, and goes out when it is back, unless a maxAge has passed by then."
                .formatted(name, service.state().label()));
      } else if (listeners.contains(name) && outage != null) {
        lines.append(
            "\n%s has an outage, so the message may have to wait. %s".formatted(name, outage));
      }
    }
    return lines.toString();
  }

  /** Vert.x's own time-out needs an event loop that answers. */
  private static <T> T await(Future<T> result, long millis) throws ExecutionException {
    try {
      return result.toCompletionStage().toCompletableFuture().get(millis, TimeUnit.MILLISECONDS);
    } catch (TimeoutException | InterruptedException e) {
      throw new ExecutionException(new ReplyException(ReplyFailure.TIMEOUT));
    }
  }

  private Map<String, ?> describe(String address, Seen seen) {
    Map<String, Object> message = new LinkedHashMap<>();
    message.put("time", Times.format(Times.micros(seen.time())));
    message.put("address", address);
    message.put("length", seen.wholeLength());
    message.putAll(BodyText.describe(seen.bytes(), seen.knownText(), redactor::redact));
    return message;
  }

  private String known(String service) {
    Set<String> names = new TreeSet<>(history.services());
    names.add(Log.LAUNCHER);
    supervisor.status().services().forEach(member -> names.add(member.member().name()));
    if (!names.contains(service)) {
      throw new ServiceFailure(
          "There is no service \""
              + service
              + "\"."
              + Spelling.suggestion(service, names)
              + " There are: "
              + Spelling.list(names)
              + ".");
    }
    return service;
  }

  private static long number(Map<String, @Nullable Object> request, String key) {
    return request.get(key) instanceof Number number
        ? Math.max(0, number.longValue())
        : Long.MAX_VALUE;
  }
}
