package dev.telestion.bus;

import io.vertx.core.buffer.Buffer;
import io.vertx.core.eventbus.Message;
import java.time.Instant;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A message on its way to an inlet.
 *
 * @param micros when it was published, in microseconds since 1970
 * @param origin the event bus's message, if another process may have to reply to it
 */
public record BusMessage(
    String address,
    Object body,
    Buffer bytes,
    int length,
    Map<String, String> headers,
    long micros,
    @Nullable Message<?> origin) {
  public static BusMessage of(
      String address,
      @Nullable Object body,
      Map<String, String> headers,
      @Nullable Message<?> origin) {
    Buffer bytes = Payload.bytesOf(body);
    Instant now = Instant.now();
    return new BusMessage(
        address,
        Objects.requireNonNullElse(body, bytes),
        bytes,
        bytes.length(),
        headers,
        now.getEpochSecond() * 1_000_000 + now.getNano() / 1000,
        origin);
  }

  public static Map<String, String> headersOf(Message<?> message) {
    if (message.headers().isEmpty()) {
      return Map.of();
    }
    Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    message.headers().forEach(headers::putIfAbsent);
    return headers;
  }

  public Instant time() {
    return Instant.ofEpochSecond(micros / 1_000_000, micros % 1_000_000 * 1000);
  }

  /** The message with the time that the header gives, if it has that header, and without it. */
  BusMessage datedBy(String header) {
    String time = headers.get(header);
    if (time == null || !time.matches("\\d{1,18}")) {
      return this;
    }
    Map<String, String> others = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    others.putAll(headers);
    others.remove(header);
    return new BusMessage(address, body, bytes, length, others, Long.parseLong(time), origin);
  }
}
