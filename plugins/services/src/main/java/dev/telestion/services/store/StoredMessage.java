package dev.telestion.services.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.api.Frame;
import dev.telestion.bus.body.Times;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.Json;
import java.util.Objects;

/**
 * One stored message.
 *
 * @param micros when it was published, or the time that it carries, in microseconds since 1970 UTC
 */
public record StoredMessage(long micros, String address, Kind kind, Buffer bytes) {
  /** What the body was on the bus. Files hold the codes, so they never change. */
  public enum Kind {
    BYTES(0),
    TEXT(1),
    JSON(2);

    final byte code;

    Kind(int code) {
      this.code = (byte) code;
    }

    static Kind of(byte code) {
      return code == TEXT.code ? TEXT : code == JSON.code ? JSON : BYTES;
    }
  }

  public static StoredMessage of(Frame frame) {
    Object body = frame.body();
    Kind kind =
        body == frame.bytes() || body instanceof byte[]
            ? Kind.BYTES
            : body instanceof String ? Kind.TEXT : Kind.JSON;
    long micros = Times.carriedOr(frame.header(Times.HEADER), Times.micros(frame.time()));
    return new StoredMessage(micros, frame.address(), kind, frame.bytes());
  }

  /** The body in the type that it had. */
  public Object body() {
    return switch (kind) {
      case BYTES -> bytes;
      case TEXT -> bytes.toString(UTF_8);
      case JSON -> Objects.requireNonNullElse(Json.decodeValue(bytes), bytes);
    };
  }
}
