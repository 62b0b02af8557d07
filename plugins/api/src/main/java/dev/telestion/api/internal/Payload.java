package dev.telestion.api.internal;

import dev.telestion.api.JsonMessage;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.Json;
import org.jspecify.annotations.Nullable;

/** The two forms that a message body takes: on the event bus, and as bytes. */
public final class Payload {
  private Payload() {}

  public static @Nullable Object forEventBus(@Nullable Object body) {
    return body instanceof JsonMessage message ? message.json() : body;
  }

  public static Buffer bytesOf(@Nullable Object body) {
    if (body instanceof Buffer buffer) {
      return buffer;
    } else if (body instanceof byte[] bytes) {
      return Buffer.buffer(bytes);
    } else if (body instanceof String text) {
      return Buffer.buffer(text);
    }
    return body == null ? Buffer.buffer() : Json.encodeToBuffer(forEventBus(body));
  }
}
