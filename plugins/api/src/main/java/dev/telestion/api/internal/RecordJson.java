package dev.telestion.api.internal;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.type.TypeFactory;
import com.fasterxml.jackson.databind.util.LRUMap;
import dev.telestion.api.JsonMessage;
import dev.telestion.bus.Payload;
import io.vertx.core.json.DecodeException;
import io.vertx.core.json.EncodeException;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import io.vertx.core.json.jackson.VertxModule;
import java.io.IOException;
import java.lang.reflect.Type;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Maps between records and JSON. */
public final class RecordJson {
  // A shared mapper would cache a service's classes, and so keep its class loader after a reload.
  private static final ClassValue<ObjectMapper> MAPPERS =
      new ClassValue<>() {
        @Override
        protected ObjectMapper computeValue(Class<?> type) {
          return newMapper();
        }
      };

  private RecordJson() {}

  /** The body as it travels: a record's JSON in place of the record. */
  public static @Nullable Object unwrap(@Nullable Object body) {
    return body instanceof JsonMessage message ? message.json() : body;
  }

  @SuppressWarnings("unchecked")
  public static JsonObject encode(Object value) {
    return new JsonObject(MAPPERS.get(value.getClass()).convertValue(value, LinkedHashMap.class));
  }

  static Object convert(Object value, Type type) {
    ObjectMapper mapper = newMapper();
    return mapper.convertValue(value, mapper.constructType(type));
  }

  public static <T> T decode(@Nullable Object body, Class<T> type) {
    if (type.isInstance(body)) {
      return type.cast(body);
    }
    ObjectMapper mapper = MAPPERS.get(type);
    T decoded;
    try {
      decoded =
          body instanceof JsonObject || body instanceof Map
              ? mapper.convertValue(body, type)
              : mapper.readValue(Payload.bytesOf(body).getBytes(), type);
    } catch (IOException | EncodeException e) {
      throw undecodable(type, e);
    } catch (IllegalArgumentException e) {
      throw undecodable(type, e.getCause());
    }
    if (decoded == null) {
      throw undecodable(type, null);
    }
    return decoded;
  }

  /** Names the place, but quotes nothing of the body. */
  private static DecodeException undecodable(Class<?> type, @Nullable Throwable cause) {
    String why = "it is not a JSON object of that form";
    if (cause instanceof JsonMappingException mapping && !mapping.getPath().isEmpty()) {
      StringJoiner field = new StringJoiner(".");
      mapping
          .getPath()
          .forEach(s -> field.add(Objects.toString(s.getFieldName(), "" + s.getIndex())));
      why = field + " is missing or has a wrong value";
    } else if (cause instanceof JsonMappingException && cause.getCause() != null) {
      why = String.valueOf(cause.getCause().getMessage());
    } else if (cause instanceof JsonProcessingException
        && !(cause instanceof JsonMappingException)) {
      why = "it is not JSON";
    }
    return new DecodeException("The body is no " + type.getSimpleName() + ": " + why);
  }

  /** Vert.x's module writes its JSON types but does not read them: they would come out empty. */
  private static final class Wrapping<P, T> extends JsonDeserializer<T> {
    private final Class<P> plain;
    private final Function<P, T> wrap;

    Wrapping(Class<P> plain, Function<P, T> wrap) {
      this.plain = plain;
      this.wrap = wrap;
    }

    @Override
    public T deserialize(JsonParser parser, DeserializationContext context) throws IOException {
      return wrap.apply(context.readValue(parser, plain));
    }
  }

  private static ObjectMapper newMapper() {
    return JsonMapper.builder()
        .typeFactory(TypeFactory.defaultInstance().withCache(new LRUMap<>(16, 200)))
        .addModule(
            new VertxModule()
                .addDeserializer(JsonObject.class, new Wrapping<>(Map.class, JsonObject::new))
                .addDeserializer(JsonArray.class, new Wrapping<>(List.class, JsonArray::new)))
        .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
        .disable(DeserializationFeature.ACCEPT_FLOAT_AS_INT)
        .enable(DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES)
        .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
        .disable(SerializationFeature.FAIL_ON_EMPTY_BEANS)
        .build();
  }
}
