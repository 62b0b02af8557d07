package dev.telestion.bus;

import io.vertx.core.buffer.Buffer;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.eventbus.Message;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A message on its way to a consumer.
 *
 * @param micros when it was published, in microseconds since 1970
 * @param order its place among the messages for plain consumers in other processes
 * @param origin the event bus's message, if it was sent to a consumer in another process
 * @param receipt tells the launcher that a message which came from there has been dealt with
 */
public record BusMessage(
    String address,
    @Nullable Object body,
    Buffer bytes,
    int length,
    long extraWeight,
    List<Map.Entry<String, String>> headers,
    long micros,
    long order,
    @Nullable Message<Object> origin,
    @Nullable Runnable receipt)
    implements Weighed {

  /** One that is published now. */
  public static BusMessage of(
      String address, @Nullable Object body, List<Map.Entry<String, String>> headers) {
    return of(address, body, headers, nowInMicros(), null);
  }

  public static BusMessage of(
      String address,
      @Nullable Object body,
      List<Map.Entry<String, String>> headers,
      long micros,
      @Nullable Runnable receipt) {
    Buffer bytes = Payload.bytesOf(body);
    int length = bytes.length();
    // An object of a service's own class is known only by the length of its JSON.
    long extra =
        HeapWeight.ofPadding(length)
            + (body instanceof Buffer ? 0 : Math.max(HeapWeight.of(body), 2L * length))
            + (headers.isEmpty() ? 0 : HeapWeight.of(headers));
    return new BusMessage(address, body, bytes, length, extra, headers, micros, 0, null, receipt);
  }

  /** The same with the event bus's message, which holds a second copy of the body. */
  BusMessage withOrigin(Message<Object> message) {
    long extra = 2 * extraWeight + 2 * Backlog.sizeOf(0) + length;
    return new BusMessage(
        address, body, bytes, length, extra, headers, micros, order, message, receipt);
  }

  BusMessage withOrder(long place) {
    return new BusMessage(
        address, body, bytes, length, extraWeight, headers, micros, place, origin, receipt);
  }

  public static List<Map.Entry<String, String>> headersOf(Message<?> message) {
    return message.headers().isEmpty() ? List.of() : copyOf(message.headers());
  }

  public static List<Map.Entry<String, String>> copyOf(
      Iterable<Map.Entry<String, String>> headers) {
    List<Map.Entry<String, String>> copy = new ArrayList<>();
    headers.forEach(header -> copy.add(Map.entry(header.getKey(), header.getValue())));
    return copy;
  }

  public static DeliveryOptions optionsWith(List<Map.Entry<String, String>> headers) {
    DeliveryOptions options = new DeliveryOptions();
    headers.forEach(header -> options.addHeader(header.getKey(), header.getValue()));
    return options;
  }

  public static long nowInMicros() {
    Instant now = Instant.now();
    return now.getEpochSecond() * 1_000_000 + now.getNano() / 1000;
  }

  public Instant time() {
    return Instant.ofEpochSecond(micros / 1_000_000, micros % 1_000_000 * 1000);
  }

  /** The first of that name, in any case. */
  public @Nullable String header(String name) {
    for (Map.Entry<String, String> header : headers) {
      if (header.getKey().equalsIgnoreCase(name)) {
        return header.getValue();
      }
    }
    return null;
  }

  public boolean isSend() {
    return origin != null;
  }

  /** Its consumer has handled it, or it has been counted as a drop. */
  public void settle() {
    if (receipt != null) {
      receipt.run();
    }
  }
}
