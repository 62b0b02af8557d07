package dev.telestion.resolver.loading;

import dev.telestion.config.PrivateView;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import io.vertx.core.json.jackson.DatabindCodec;
import io.vertx.core.json.jackson.JacksonCodec;
import io.vertx.core.json.jackson.JacksonFactory;
import io.vertx.core.spi.JsonFactory;
import io.vertx.core.spi.json.JsonCodec;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Vert.x's JSON codec, without the cost of Jackson's object mapper until a service needs that.
 * Setting it up takes as long as starting Vert.x, and plain JSON comes out the same without it. A
 * service that reaches for the mapper gets one of its own, which then does all its JSON.
 */
public final class ServiceJson implements JsonFactory, JsonCodec {

  private static final int DEEPEST_PLAIN = 100;

  // Static, like the mapper that it stands for.
  private static volatile boolean mapperInUse;

  private final JsonCodec streaming = new JacksonCodec();

  /** The mapper remembers the classes that it has seen, and with them their closed loaders. */
  public static void forgetClasses() {
    if (mapperInUse) {
      DatabindCodec.mapper().clearCaches();
    }
  }

  @Override
  public JsonCodec codec() {
    return this;
  }

  @Override
  public <T> T fromString(String json, Class<T> type) {
    return decoderOf(type).fromString(json, type);
  }

  @Override
  public <T> T fromBuffer(Buffer json, Class<T> type) {
    return decoderOf(type).fromBuffer(json, type);
  }

  @Override
  public <T> T fromValue(Object json, Class<T> type) {
    return mapping().fromValue(json, type);
  }

  @Override
  public String toString(@Nullable Object value, boolean pretty) {
    return encoderOf(value).toString(value, pretty);
  }

  @Override
  public Buffer toBuffer(@Nullable Object value, boolean pretty) {
    return encoderOf(value).toBuffer(value, pretty);
  }

  private JsonCodec decoderOf(Class<?> type) {
    boolean plain = type == Map.class || type == List.class || type == Object.class;
    return plain && servicesOwn() == null ? streaming : mapping();
  }

  private JsonCodec encoderOf(@Nullable Object value) {
    return servicesOwn() == null && isPlain(value, 0) ? streaming : mapping();
  }

  private static @Nullable JsonCodec servicesOwn() {
    ServiceClassLoader loader =
        ServiceClassLoader.nearest(Thread.currentThread().getContextClassLoader());
    return loader == null ? null : loader.ownCodec();
  }

  private static JsonCodec mapping() {
    JsonCodec own = servicesOwn();
    if (own != null) {
      return own;
    }
    if (!mapperInUse) {
      mapperInUse = true;
    }
    return JacksonFactory.CODEC;
  }

  private static boolean isPlain(@Nullable Object value, int depth) {
    if (value == null
        || value instanceof String
        || value instanceof Boolean
        || value instanceof Integer
        || value instanceof Long
        || value instanceof Double) {
      return true;
    }
    Object content =
        value instanceof JsonObject object
            ? object.getMap()
            : value instanceof JsonArray array ? array.getList() : value;
    // A map or list of a service's own may carry Jackson's annotations.
    boolean isKnown = content.getClass().getClassLoader() == null || PrivateView.isOne(content);
    if (depth == DEEPEST_PLAIN || !isKnown) {
      return false;
    }
    if (content instanceof Map<?, ?> map) {
      for (Map.Entry<?, ?> entry : map.entrySet()) {
        if (!(entry.getKey() instanceof String) || !isPlain(entry.getValue(), depth + 1)) {
          return false;
        }
      }
      return true;
    }
    if (content instanceof List<?> list) {
      for (Object element : list) {
        if (!isPlain(element, depth + 1)) {
          return false;
        }
      }
      return true;
    }
    return false;
  }
}
