package dev.telestion.runtimes.javascript;

import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.math.BigInteger;
import java.util.Collection;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.mozilla.javascript.Context;
import org.mozilla.javascript.Function;
import org.mozilla.javascript.NativeArray;
import org.mozilla.javascript.NativeObject;
import org.mozilla.javascript.ScriptRuntime;
import org.mozilla.javascript.Scriptable;
import org.mozilla.javascript.ScriptableObject;
import org.mozilla.javascript.Undefined;
import org.mozilla.javascript.WrapFactory;
import org.mozilla.javascript.Wrapper;
import org.mozilla.javascript.lc.type.TypeInfo;

/** Carries values across: JSON is plain objects and arrays on the script's side. */
final class Values extends WrapFactory {
  private static final long LARGEST_EXACT = (1L << 53) - 1;
  private static final int MAX_DEPTH = 200;

  private final ScriptContext script;

  Values(ScriptContext script) {
    this.script = script;
    setJavaPrimitiveWrap(false);
  }

  @Override
  public @Nullable Object wrap(
      Context context, Scriptable scope, @Nullable Object value, TypeInfo type) {
    return value instanceof JsonObject || value instanceof JsonArray
        ? toScript(value)
        : super.wrap(context, scope, value, type);
  }

  @Override
  public Scriptable wrapAsJavaObject(
      Context context, Scriptable scope, Object value, TypeInfo type) {
    return VertxObject.suits(value)
        ? new VertxObject(script, value)
        : super.wrapAsJavaObject(context, scope, value, type);
  }

  /** For JSON, and for what Vert.x hands out. */
  @Nullable Object toScript(@Nullable Object value) {
    Context context = Context.getCurrentContext();
    if (value == null
        || value instanceof Scriptable
        || value instanceof String
        || value instanceof Boolean
        || value instanceof BigInteger) {
      return value;
    } else if (value instanceof Long whole && (whole > LARGEST_EXACT || whole < -LARGEST_EXACT)) {
      return BigInteger.valueOf(whole);
    } else if (value instanceof Number number) {
      return number.doubleValue();
    } else if (value instanceof JsonObject json) {
      return objectOf(json);
    } else if (value instanceof JsonArray json) {
      return context.newArray(script.global, json.stream().map(this::toScript).toArray());
    } else if (VertxObject.suits(value)) {
      return new VertxObject(script, value);
    } else if (value instanceof Map<?, ?> map) {
      return objectOf(map.entrySet());
    } else if (value instanceof Collection<?> elements) {
      return context.newArray(script.global, elements.stream().map(this::toScript).toArray());
    }
    return Context.javaToJS(value, script.global);
  }

  private Scriptable objectOf(Iterable<? extends Map.Entry<?, ?>> entries) {
    Scriptable object = script.newObject();
    for (Map.Entry<?, ?> entry : entries) {
      ScriptRuntime.StringIdOrIndex key =
          ScriptRuntime.toStringIdOrIndex(String.valueOf(entry.getKey()));
      if (key.getStringId() == null) {
        object.put(key.getIndex(), object, toScript(entry.getValue()));
      } else {
        object.put(key.getStringId(), object, toScript(entry.getValue()));
      }
    }
    return object;
  }

  /** What a Java service would expect to receive. */
  @Nullable Object toJava(@Nullable Object value) {
    return toJava(value, 0);
  }

  private @Nullable Object toJava(@Nullable Object value, int depth) {
    if (depth > MAX_DEPTH) {
      throw ScriptRuntime.typeError(
          "The value contains itself, or is nested more than 200 levels deep.");
    } else if (value == null || Undefined.isUndefined(value) || value == Scriptable.NOT_FOUND) {
      return null;
    } else if (value instanceof Wrapper wrapper) {
      return wrapper.unwrap();
    } else if (value instanceof CharSequence text) {
      return text.toString();
    } else if (value instanceof Number number) {
      return narrow(number);
    } else if (value instanceof NativeArray array) {
      JsonArray json = new JsonArray();
      for (int i = 0; i < array.getLength(); i++) {
        json.add(toJava(array.get(i, array), depth + 1));
      }
      return json;
    } else if (value instanceof Scriptable object
        && ScriptableObject.getProperty(object, "toJSON") instanceof Function toJson) {
      return toJava(
          toJson.call(Context.getCurrentContext(), script.global, object, new Object[0]),
          depth + 1);
    } else if (value instanceof NativeObject object) {
      JsonObject json = new JsonObject();
      for (Object id : object.getIds()) {
        Object field =
            id instanceof Integer index
                ? object.get(index, object)
                : object.get(id.toString(), object);
        if (!Undefined.isUndefined(field) && !(field instanceof Function)) {
          json.put(id.toString(), toJava(field, depth + 1));
        }
      }
      return json;
    }
    return value;
  }

  /** A script has one kind of number, but 1 must not arrive as 1.0. */
  private static Number narrow(Number number) {
    if (number instanceof BigInteger big) {
      return big.bitLength() < Long.SIZE ? Long.valueOf(big.longValue()) : big;
    }
    double value = number.doubleValue();
    if (value != Math.rint(value) || Math.abs(value) > (double) LARGEST_EXACT) {
      return value;
    } else if (Math.abs(value) <= Integer.MAX_VALUE) {
      return (int) value;
    }
    return (long) value;
  }
}
