package dev.telestion.bus.wire;

import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The bodies that can cross between processes. Each travels as bytes or as its text. */
enum BodyKind {
  BUFFER(Buffer.class, bytes -> bytes),
  STRING(String.class, Buffer::toString),
  JSON_OBJECT(JsonObject.class, JsonObject::new),
  JSON_ARRAY(JsonArray.class, JsonArray::new),
  BYTES(byte[].class, Buffer::getBytes),
  BOOLEAN(Boolean.class, bytes -> Boolean.valueOf(bytes.toString())),
  CHARACTER(Character.class, bytes -> bytes.toString().charAt(0)),
  BYTE(Byte.class, bytes -> Byte.valueOf(bytes.toString())),
  SHORT(Short.class, bytes -> Short.valueOf(bytes.toString())),
  INTEGER(Integer.class, bytes -> Integer.valueOf(bytes.toString())),
  LONG(Long.class, bytes -> Long.valueOf(bytes.toString())),
  FLOAT(Float.class, bytes -> Float.valueOf(bytes.toString())),
  DOUBLE(Double.class, bytes -> Double.valueOf(bytes.toString())),
  BIG_INTEGER(BigInteger.class, bytes -> new BigInteger(bytes.toString())),
  BIG_DECIMAL(BigDecimal.class, bytes -> new BigDecimal(bytes.toString())),
  NULL(Void.class, bytes -> null);

  static final List<BodyKind> ALL = List.of(values());

  private final Class<?> type;

  @SuppressWarnings("ImmutableEnumChecker")
  private final Function<Buffer, @Nullable Object> decoder;

  BodyKind(Class<?> type, Function<Buffer, @Nullable Object> decoder) {
    this.type = type;
    this.decoder = decoder;
  }

  /** Null for a body that needs a codec of the service's own. */
  static @Nullable BodyKind of(@Nullable Object body) {
    for (int i = 0; i < ALL.size(); i++) {
      if (ALL.get(i).type.isInstance(body)) {
        return ALL.get(i);
      }
    }
    return body == null ? NULL : null;
  }

  /** A copy, so that the sender may go on to change the body. */
  Buffer encode(@Nullable Object body) {
    return body instanceof Buffer buffer
        ? buffer.copy()
        : body instanceof byte[] bytes
            ? Buffer.buffer(bytes)
            : Buffer.buffer(Objects.toString(body, ""));
  }

  @Nullable Object decode(Buffer bytes) {
    return decoder.apply(bytes);
  }
}
