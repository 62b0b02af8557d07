package dev.telestion.runtimes.javascript;

import io.vertx.core.AsyncResult;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mozilla.javascript.BaseFunction;
import org.mozilla.javascript.Context;
import org.mozilla.javascript.Function;

/** A script's function in the place of a handler, or of any interface with one method. */
record Callback(ScriptContext script, Function function) implements InvocationHandler {
  static Optional<Method> methodOf(Class<?> type) {
    List<Method> open =
        type.isInterface()
            ? Stream.of(type.getMethods())
                .filter(method -> Modifier.isAbstract(method.getModifiers()))
                .toList()
            : List.of();
    return open.size() == 1 ? Optional.of(open.get(0)) : Optional.empty();
  }

  /** Tells {@code executeBlocking(promise => …)} from {@code executeBlocking(() => …)}. */
  static int distance(Function function, Method method) {
    return Math.min(2, Math.abs(arityOf(function) - method.getParameterCount()));
  }

  static Object as(Class<?> type, ScriptContext script, Function function) {
    return Proxy.newProxyInstance(
        type.getClassLoader(), new Class<?>[] {type}, new Callback(script, function));
  }

  @Override
  public @Nullable Object invoke(Object proxy, Method method, @Nullable Object @Nullable [] given)
      throws Throwable {
    @Nullable Object[] arguments = given == null ? new Object[0] : given;
    if (method.isDefault()) {
      return InvocationHandler.invokeDefault(proxy, method, arguments);
    } else if (method.getDeclaringClass() == Object.class) {
      return method.getName().equals("equals")
          ? proxy == arguments[0]
          : method.invoke(this, arguments);
    }
    return script
        .run(context -> Optional.ofNullable(call(method.getReturnType(), arguments)))
        .orElse(null);
  }

  private @Nullable Object call(Class<?> returned, @Nullable Object[] arguments) {
    Object result = script.invoke(function, forScript(arguments));
    if (returned == boolean.class) {
      return Context.toBoolean(result);
    }
    return returned == void.class ? null : script.values.toJava(result);
  }

  /** A function with two parameters takes an outcome as Vert.x 3 gave it: result, then error. */
  private Object[] forScript(@Nullable Object[] arguments) {
    Stream<@Nullable Object> values =
        arguments.length == 1
                && arguments[0] instanceof AsyncResult<?> outcome
                && arityOf(function) == 2
            ? Stream.of(outcome.result(), outcome.cause())
            : Stream.of(arguments);
    return values.map(script.values::toScript).toArray();
  }

  private static int arityOf(Function function) {
    return function instanceof BaseFunction declared ? declared.getLength() : 1;
  }
}
