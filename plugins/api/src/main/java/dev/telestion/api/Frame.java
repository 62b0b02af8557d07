package dev.telestion.api;

import dev.telestion.bus.BusMessage;
import io.vertx.core.buffer.Buffer;
import java.time.Instant;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A message that reached an {@link Inlet}. Other consumers may share it, so change none of it. */
public final class Frame {
  private final BusMessage message;

  Frame(BusMessage message) {
    this.message = message;
  }

  public String address() {
    return message.address();
  }

  /** The body as it was published, or an empty {@code Buffer} in place of null. */
  public Object body() {
    return Objects.requireNonNullElse(message.body(), message.bytes());
  }

  /** The body as bytes: unchanged if it is bytes, a string in UTF-8, anything else as JSON. */
  public Buffer bytes() {
    return message.bytes();
  }

  /** The number of its {@link #bytes()}. */
  public int length() {
    return message.length();
  }

  /** When it was published, which may be well before it is handled. */
  public Instant time() {
    return message.time();
  }

  public @Nullable String header(String name) {
    return message.header(name);
  }
}
