package dev.telestion.api;

import io.vertx.core.buffer.Buffer;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A message that reached an {@link Inlet}. Other consumers may share it, so change none of it. */
public final class Frame {
  private final String address;
  private final Object body;
  private final Buffer bytes;
  private final int length;
  private final Map<String, String> headers;

  Frame(String address, @Nullable Object body, Map<String, String> headers) {
    this.address = address;
    this.bytes = Payload.bytesOf(body);
    this.body = Objects.requireNonNullElse(body, bytes);
    this.length = bytes.length();
    this.headers = headers;
  }

  public String address() {
    return address;
  }

  /** The body as it was published, or an empty {@code Buffer} in place of null. */
  public Object body() {
    return body;
  }

  /** The body as bytes: unchanged if it is bytes, a string in UTF-8, anything else as JSON. */
  public Buffer bytes() {
    return bytes;
  }

  /** The number of its {@link #bytes()}. */
  public int length() {
    return length;
  }

  public @Nullable String header(String name) {
    return headers.get(name);
  }
}
