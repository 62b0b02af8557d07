package dev.telestion.api.internal;

import dev.telestion.common.Quantities;
import io.vertx.core.json.DecodeException;
import io.vertx.core.json.Json;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.lang.invoke.MethodType;
import java.lang.reflect.Type;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.file.Path;
import java.time.Duration;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Converts one value of a configuration, which the environment always gives as a string. */
final class ConfigValues {

  /** Its message is what was expected. */
  static final class Mismatch extends RuntimeException {
    Mismatch(String expected) {
      super(expected);
    }
  }

  private ConfigValues() {}

  static Object convert(Type type, Object given) {
    Class<?> target = MethodType.methodType(ConfigType.erasure(type)).wrap().returnType();
    if (target.isInstance(given) && type instanceof Class) {
      return given;
    } else if (target == String.class) {
      return text(given, "text");
    } else if (target == Boolean.class) {
      return bool(text(given, "true or false").strip());
    } else if (Number.class.isAssignableFrom(target)) {
      return number(target, given);
    } else if (target.isEnum()) {
      return constant(target, given);
    } else if (target == Duration.class) {
      return duration(given);
    } else if (target == JsonObject.class) {
      JsonObject json = new JsonObject();
      object(given).forEach((key, value) -> json.put(key.toString(), value));
      return json;
    } else if (target == JsonArray.class) {
      return new JsonArray(new ArrayList<>(array(given)));
    }
    try {
      return target == Path.class
          ? Path.of(text(given, "a path"))
          : RecordJson.convert(given, type);
    } catch (IllegalArgumentException e) {
      throw new Mismatch("a valid " + target.getSimpleName());
    }
  }

  static Map<?, ?> object(Object given) {
    Object value = given instanceof String text ? parsed(text) : given;
    if (value instanceof JsonObject json) {
      return json.getMap();
    } else if (value instanceof Map<?, ?> map) {
      return map;
    }
    throw new Mismatch("a JSON object");
  }

  static Collection<?> array(Object given) {
    if (given instanceof String text && !text.strip().startsWith("[")) {
      return text.isBlank() ? List.of() : List.of(text.strip().split("\\s*,\\s*"));
    }
    Object value = given instanceof String text ? parsed(text) : given;
    if (value instanceof JsonArray json) {
      return json.getList();
    } else if (value instanceof Collection<?> items) {
      return items;
    }
    throw new Mismatch("a JSON array");
  }

  private static @Nullable Object parsed(String text) {
    try {
      return Json.decodeValue(text);
    } catch (DecodeException e) {
      return null;
    }
  }

  private static String text(Object given, String expected) {
    if (given instanceof CharSequence || given instanceof Number || given instanceof Boolean) {
      return given.toString();
    }
    throw new Mismatch(expected);
  }

  private static boolean bool(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "true" -> true;
      case "false" -> false;
      default -> throw new Mismatch("true or false");
    };
  }

  private static Number number(Class<?> target, Object given) {
    Map<Class<?>, Function<BigDecimal, Number>> whole =
        Map.of(
            Integer.class, BigDecimal::intValueExact,
            Long.class, BigDecimal::longValueExact,
            Short.class, BigDecimal::shortValueExact,
            Byte.class, BigDecimal::byteValueExact,
            BigInteger.class, BigDecimal::toBigIntegerExact);
    Function<BigDecimal, Number> exact = whole.get(target);
    String expected = exact == null ? "a number" : "a whole number";
    try {
      BigDecimal number = new BigDecimal(text(given, expected).strip());
      if (exact != null) {
        return exact.apply(number);
      } else if (target == Double.class) {
        return number.doubleValue();
      }
      return target == Float.class ? Float.valueOf(number.floatValue()) : number;
    } catch (NumberFormatException e) {
      throw new Mismatch(expected);
    } catch (ArithmeticException e) {
      throw new Mismatch(expected + " in the range of " + target.getSimpleName());
    }
  }

  private static Object constant(Class<?> target, Object given) {
    List<Enum<?>> constants =
        Stream.of(target.getEnumConstants()).<Enum<?>>map(value -> (Enum<?>) value).toList();
    String expected = "one of " + constants.stream().map(Enum::name).toList();
    String name = text(given, expected).strip().replace('-', '_');
    return constants.stream()
        .filter(constant -> constant.name().equalsIgnoreCase(name))
        .min(Comparator.comparing(constant -> !constant.name().equals(name)))
        .orElseThrow(() -> new Mismatch(expected));
  }

  private static Duration duration(Object given) {
    String expected = Quantities.A_DURATION;
    String text = text(given, expected).strip();
    try {
      return text.matches("(?i)[-+]?P.*") ? Duration.parse(text) : Quantities.duration(text);
    } catch (DateTimeParseException | IllegalArgumentException e) {
      throw new Mismatch(expected);
    }
  }
}
