package dev.telestion.api.internal;

import io.vertx.core.buffer.Buffer;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A message on its way to an inlet. */
public record BusMessage(
    String address, Object body, Buffer bytes, int length, Map<String, String> headers) {
  static BusMessage of(String address, @Nullable Object body, Map<String, String> headers) {
    Buffer bytes = Payload.bytesOf(body);
    return new BusMessage(
        address, Objects.requireNonNullElse(body, bytes), bytes, bytes.length(), headers);
  }
}
