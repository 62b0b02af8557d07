package dev.telestion.runtimes.javascript;

import io.vertx.core.AsyncResult;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import org.jspecify.annotations.Nullable;
import org.mozilla.javascript.Scriptable;
import org.mozilla.javascript.ScriptableObject;
import org.mozilla.javascript.Undefined;
import org.mozilla.javascript.Wrapper;

/** An object of Vert.x, whose methods take and give plain objects, arrays and functions. */
final class VertxObject extends ScriptableObject implements Wrapper {
  private final transient ScriptContext script;
  private final transient Object target;

  /** For a class, the methods are its static ones. */
  VertxObject(ScriptContext script, Object target) {
    super(script.global, ScriptableObject.getObjectPrototype(script.global));
    this.script = script;
    this.target = target;
  }

  static boolean suits(Object value) {
    return value.getClass().getName().startsWith("io.vertx.") && !(value instanceof Enum<?>);
  }

  @Override
  public Object unwrap() {
    return target;
  }

  @Override
  public String getClassName() {
    return "JavaObject";
  }

  @Override
  public Object getDefaultValue(@Nullable Class<?> hint) {
    return target.toString();
  }

  @Override
  protected Object equivalentValues(Object other) {
    return other instanceof Wrapper wrapper ? target.equals(wrapper.unwrap()) : NOT_FOUND;
  }

  @Override
  public @Nullable Object get(String name, Scriptable start) {
    Object own = super.get(name, start);
    if (own != NOT_FOUND) {
      return own;
    }
    Methods methods = Methods.of(target);
    if (methods.has(name)) {
      return script.function(name, arguments -> call(name, arguments));
    } else if (name.equals("toJSON")) {
      return script.function(
          name,
          arguments ->
              target instanceof JsonObject || target instanceof JsonArray
                  ? script.values.toScript(target)
                  : target.toString());
    } else if (name.equals("accept") && methods.has("handle")) {
      // Vert.x 3: server.requestHandler(router.accept)
      return get("handle", start);
    } else if (target instanceof AsyncResult<?> outcome
        && outcome.succeeded()
        && script.values.toScript(outcome.result()) instanceof Scriptable result) {
      // Vert.x 3: function (reply) { reply.body() }
      return result.get(name, result);
    }
    String getter =
        name.isEmpty() ? "" : "get" + Character.toUpperCase(name.charAt(0)) + name.substring(1);
    return methods.named(getter, 0).isEmpty() ? NOT_FOUND : call(getter, new Object[0]);
  }

  private @Nullable Object call(String name, Object[] arguments) {
    Object result = new JavaCall(script, target, name, arguments).invoke();
    return result == target
        ? this
        : result instanceof JavaCall.Nothing ? Undefined.instance : script.values.toScript(result);
  }
}
