package dev.telestion.bus;

import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.util.Collection;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Estimates of the heap that a message's parts hold. They err on the heavy side. */
public final class HeapWeight {
  private static final int SMALL_OBJECT = 24;
  private static final int CONTAINER = 112;
  private static final int ENTRY = 48;

  /** The size of a region of the G1 collector in a small heap. */
  private static final int REGION = 1 << 20;

  private HeapWeight() {}

  /** Of a body, or of a value in it. An object of an unknown class counts as a small one. */
  public static long of(@Nullable Object value) {
    if (value instanceof Number || value == null) {
      return SMALL_OBJECT;
    } else if (value instanceof String text) {
      return ofArray(2L * text.length()) + SMALL_OBJECT;
    } else if (value instanceof Buffer buffer) {
      return ofArray(buffer.length()) + CONTAINER;
    } else if (value instanceof byte[] bytes) {
      return ofArray(bytes.length);
    } else if (value instanceof JsonObject object) {
      return of(object.getMap());
    } else if (value instanceof JsonArray array) {
      return of(array.getList());
    } else if (value instanceof Map<?, ?> map) {
      return of(map.entrySet());
    } else if (value instanceof Map.Entry<?, ?> entry) {
      return ENTRY + of(entry.getKey()) + of(entry.getValue());
    } else if (value instanceof Collection<?> items) {
      long weight = CONTAINER;
      for (Object item : items) {
        weight += Long.BYTES + of(item);
      }
      return weight;
    }
    return CONTAINER;
  }

  /** An array of over half a region takes whole regions. */
  static long ofPadding(long length) {
    return length < REGION / 2 ? 0 : REGION - length % REGION;
  }

  private static long ofArray(long length) {
    return SMALL_OBJECT + length + ofPadding(length);
  }
}
