package dev.telestion.runtimes.javascript;

import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mozilla.javascript.Context;
import org.mozilla.javascript.Function;
import org.mozilla.javascript.NativeArray;
import org.mozilla.javascript.NativeObject;
import org.mozilla.javascript.Undefined;
import org.mozilla.javascript.Wrapper;

/** Fits a script's values to the types of Java parameters. */
final class Parameters {
  static final int UNFIT = 1_000;
  private static final int ANYTHING = 10;
  private static final int AS_TEXT = 20;
  private static final List<Class<?>> WHOLE =
      List.of(
          int.class,
          Integer.class,
          long.class,
          Long.class,
          short.class,
          Short.class,
          byte.class,
          Byte.class);
  private static final List<Class<?>> REAL =
      List.of(double.class, Double.class, float.class, Float.class, Number.class);

  private final ScriptContext script;

  Parameters(ScriptContext script) {
    this.script = script;
  }

  /** Lower is better. */
  int cost(@Nullable Object value, Class<?> type) {
    if (type == Object.class) {
      return ANYTHING;
    } else if (value == null || Undefined.isUndefined(value)) {
      return type.isPrimitive() ? UNFIT : AS_TEXT;
    } else if (value instanceof Wrapper wrapper) {
      return type.isInstance(wrapper.unwrap()) ? 0 : asText(type);
    } else if (value instanceof Function function) {
      return Callback.methodOf(type)
          .map(method -> Callback.distance(function, method))
          .orElse(UNFIT);
    } else if (value instanceof CharSequence) {
      return type == String.class
          ? 0
          : type == CharSequence.class
              ? 1
              : type.isEnum() || type == HttpMethod.class || type == Buffer.class ? AS_TEXT : UNFIT;
    } else if (value instanceof Number number) {
      boolean whole = number.doubleValue() == Math.rint(number.doubleValue());
      return WHOLE.contains(type)
          ? WHOLE.indexOf(type) + (whole ? 0 : ANYTHING + 1)
          : REAL.contains(type) ? REAL.indexOf(type) + (whole ? 5 : 0) : asText(type);
    } else if (value instanceof Boolean) {
      return type == boolean.class || type == Boolean.class ? 0 : asText(type);
    } else if (value instanceof NativeArray) {
      return type == JsonArray.class
          ? 0
          : type == List.class || type == Set.class || type == Iterable.class
              ? 1
              : type.isArray() ? 2 : UNFIT;
    } else if (value instanceof NativeObject) {
      return type == JsonObject.class ? 0 : type == Map.class ? 2 : isDataObject(type) ? 1 : UNFIT;
    }
    return asText(type);
  }

  @SuppressWarnings({"unchecked", "rawtypes"}) // The type is known to be an enum.
  @Nullable Object convert(@Nullable Object value, Class<?> type)
      throws ReflectiveOperationException {
    if (value instanceof Function function && !(value instanceof Wrapper) && type.isInterface()) {
      return Callback.as(type, script, function);
    }
    Object plain = script.values.toJava(value);
    if (plain == null || type.isInstance(plain)) {
      return plain instanceof JsonArray array && type == Iterable.class ? array.getList() : plain;
    } else if (type == String.class || type == CharSequence.class) {
      return Context.toString(value);
    } else if (plain instanceof String text) {
      return type.isEnum()
          ? Enum.valueOf((Class) type, text)
          : type == Buffer.class ? Buffer.buffer(text) : HttpMethod.valueOf(text);
    } else if (plain instanceof JsonObject json) {
      return type == Map.class
          ? json.getMap()
          : type.getConstructor(JsonObject.class).newInstance(json);
    } else if (plain instanceof JsonArray array && !type.isArray()) {
      return type == Set.class ? new LinkedHashSet<Object>(array.getList()) : array.getList();
    } else if (plain instanceof Number whole && (type == long.class || type == Long.class)) {
      return whole.longValue();
    }
    return Context.jsToJava(value, type);
  }

  private static int asText(Class<?> type) {
    return type == String.class ? AS_TEXT : type == CharSequence.class ? AS_TEXT + 1 : UNFIT;
  }

  /** Vert.x's options classes can all be made from JSON. */
  private static boolean isDataObject(Class<?> type) {
    return Stream.of(type.getConstructors())
        .anyMatch(
            constructor ->
                List.of(constructor.getParameterTypes()).equals(List.of(JsonObject.class)));
  }
}
