package dev.telestion.bus;

import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.Json;
import org.jspecify.annotations.Nullable;

/** A message body as bytes. */
public final class Payload {
  private Payload() {}

  public static Buffer bytesOf(@Nullable Object body) {
    if (body instanceof Buffer buffer) {
      return buffer;
    } else if (body instanceof byte[] bytes) {
      return Buffer.buffer(bytes);
    } else if (body instanceof String text) {
      return Buffer.buffer(text);
    }
    return body == null ? Buffer.buffer() : Json.encodeToBuffer(body);
  }
}
