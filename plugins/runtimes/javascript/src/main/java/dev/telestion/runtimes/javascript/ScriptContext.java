package dev.telestion.runtimes.javascript;

import dev.telestion.common.StartException;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.mozilla.javascript.Context;
import org.mozilla.javascript.Function;
import org.mozilla.javascript.LambdaFunction;
import org.mozilla.javascript.RhinoException;
import org.mozilla.javascript.Scriptable;
import org.mozilla.javascript.ScriptableObject;
import org.mozilla.javascript.TopLevel;
import org.mozilla.javascript.Undefined;

/** The global scope of one instance of a script, and the way into it. */
final class ScriptContext extends Engine {
  // Long integers arrive as BigInt, and must not make JSON.stringify throw.
  private static final String PRELUDE =
      """
      Object.defineProperty(BigInt.prototype, 'toJSON', {
        value: function () { return this.toString(); }, writable: true, configurable: true
      });
      """;

  private static final Pattern FIRST_FRAME = Pattern.compile("at (.+?:\\d+)");

  final ScriptableObject global = new TopLevel();
  final Values values = new Values(this);
  private final Consumer<Throwable> unhandled;

  /** A function that is written in Java. */
  interface Body {
    @Nullable Object call(Object[] arguments);
  }

  interface Work<T extends @Nullable Object> {
    T run(Context context);
  }

  /** The consumer gets the rejections of promises that nothing catches. */
  ScriptContext(ClassLoader service, Consumer<Throwable> unhandled) {
    this.unhandled = unhandled;
    // Rhino insists on finding its own classes through the loader of the script's.
    initApplicationClassLoader(
        new ClassLoader(service) {
          @Override
          public Class<?> loadClass(String name) throws ClassNotFoundException {
            return name.startsWith("org.mozilla.")
                ? Context.class.getClassLoader().loadClass(name)
                : super.loadClass(name);
          }
        });
    var unused =
        run(
            context ->
                context.evaluateString(
                    context.initStandardObjects(global), PRELUDE, "prelude", 1, null));
  }

  @Override
  protected Context makeContext() {
    Context context = super.makeContext();
    context.setWrapFactory(values);
    return context;
  }

  /** Runs script code, and then the promise callbacks that it has queued. */
  <T extends @Nullable Object> T run(Work<T> work) {
    Context current = Context.getCurrentContext();
    if (current != null) {
      return work.run(current);
    }
    try (Context context = enterContext()) {
      T result = work.run(context);
      context.processMicrotasks();
      context.getUnhandledPromiseTracker().process(this::reportRejection);
      return result;
    } catch (RhinoException e) {
      throw ScriptErrors.of(e);
    }
  }

  /** Calls a function with values of the script. */
  @Nullable Object invoke(Function function, @Nullable Object... arguments) {
    return run(context -> function.call(context, global, global, arguments));
  }

  LambdaFunction function(String name, Body body) {
    return new LambdaFunction(
        global, name, 0, (context, scope, self, arguments) -> body.call(arguments));
  }

  Scriptable newObject() {
    return Context.getCurrentContext().newObject(global);
  }

  static Object argument(Object[] arguments, int index) {
    return index < arguments.length ? arguments[index] : Undefined.instance;
  }

  private void reportRejection(Object reason) {
    // An error that was never thrown has its place only in its stack.
    Object stack = reason instanceof Scriptable error ? error.get("stack", error) : "";
    Matcher frame = FIRST_FRAME.matcher(stack instanceof CharSequence text ? text : "");
    String place = frame.find() ? frame.group(1) + ": " : "";
    unhandled.accept(
        new StartException(
            place + "a promise was rejected, and nothing caught it: " + Context.toString(reason)));
  }
}
