package dev.telestion.runtimes.javascript;

import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.core.json.JsonObject;
import java.io.PrintStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mozilla.javascript.Context;
import org.mozilla.javascript.Function;
import org.mozilla.javascript.NativeConsole;
import org.mozilla.javascript.ScriptRuntime;
import org.mozilla.javascript.Scriptable;
import org.mozilla.javascript.ScriptableObject;
import org.mozilla.javascript.Undefined;
import org.mozilla.javascript.Wrapper;

/** What a script has beyond the language. */
record Globals(ScriptContext script, Vertx vertx) {
  void install(JsonObject config) {
    define("global", script.global);
    define("vertx", script.values.toScript(vertx));
    define("config", script.values.toScript(config));
    NativeConsole.init(
        script.global,
        false,
        (current, scope, level, arguments, stack) ->
            print(
                level == NativeConsole.Level.WARN || level == NativeConsole.Level.ERROR
                    ? System.err
                    : System.out,
                arguments));
    define(
        "print",
        script.function(
            "print",
            arguments -> {
              print(System.out, arguments);
              return Undefined.instance;
            }));
    define(
        "setTimeout",
        script.function(
            "setTimeout", arguments -> vertx.setTimer(delay(arguments), timer(arguments)) + 1.0));
    define(
        "setInterval",
        script.function(
            "setInterval",
            arguments -> vertx.setPeriodic(delay(arguments), timer(arguments)) + 1.0));
    // Vert.x counts timers from 0, which scripts would take for "no timer".
    Function clear =
        script.function(
            "clearTimeout",
            arguments ->
                ScriptContext.argument(arguments, 0) instanceof Number id
                    && vertx.cancelTimer(id.longValue() - 1));
    define("clearTimeout", clear);
    define("clearInterval", clear);
    Scriptable java = script.newObject();
    java.put(
        "type",
        java,
        script.function(
            "type", arguments -> type(Context.toString(ScriptContext.argument(arguments, 0)))));
    define("Java", java);
    // Rhino has the same for java, com and org.
    define(
        "io",
        ScriptableObject.getProperty(
            (Scriptable) script.global.get("Packages", script.global), "io"));
  }

  private void define(String name, @Nullable Object value) {
    script.global.defineProperty(name, value, ScriptableObject.DONTENUM);
  }

  private void print(PrintStream stream, Object[] arguments) {
    Object[] shown =
        Stream.of(arguments)
            .map(
                value ->
                    value instanceof Wrapper wrapper ? String.valueOf(wrapper.unwrap()) : value)
            .toArray();
    // One argument is never a format.
    stream.println(
        shown.length == 1 && shown[0] instanceof CharSequence text
            ? text
            : NativeConsole.format(Context.getCurrentContext(), script.global, shown));
  }

  private static long delay(Object[] arguments) {
    return Math.max(1, (long) Context.toNumber(ScriptContext.argument(arguments, 1)));
  }

  private Handler<Long> timer(Object[] arguments) {
    if (!(ScriptContext.argument(arguments, 0) instanceof Function function)) {
      throw ScriptRuntime.typeError("A timer needs a function.");
    }
    return id -> script.invoke(function, Stream.of(arguments).skip(2).toArray());
  }

  private Scriptable type(String name) {
    try {
      return script.values.wrapJavaClass(
          Context.getCurrentContext(),
          script.global,
          script.getApplicationClassLoader().loadClass(name));
    } catch (ClassNotFoundException e) {
      throw ScriptRuntime.typeError("There is no class " + name + ".");
    }
  }
}
