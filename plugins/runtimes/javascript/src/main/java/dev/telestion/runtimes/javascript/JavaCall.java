package dev.telestion.runtimes.javascript;

import io.vertx.core.eventbus.EventBus;
import io.vertx.core.eventbus.Message;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mozilla.javascript.Context;
import org.mozilla.javascript.Function;
import org.mozilla.javascript.ScriptRuntime;
import org.mozilla.javascript.Undefined;

/** One call from a script into Vert.x, to the overload that its arguments fit best. */
final class JavaCall {
  /** The result of a void method. */
  record Nothing() {}

  private final Parameters parameters;
  private final Object target;
  private final String name;
  private final Object[] arguments;

  JavaCall(ScriptContext script, Object target, String name, Object[] given) {
    int count = given.length;
    while (count > 0
        && Undefined.isUndefined(given[count - 1])
        && Methods.of(target).named(name, count).isEmpty()) {
      count--;
    }
    this.parameters = new Parameters(script);
    this.target = target;
    this.arguments = Arrays.copyOf(given, count);
    this.name = count > 0 && given[count - 1] instanceof Function ? withReply(target, name) : name;
  }

  /** Before Vert.x 4, a request was a send or reply with a callback. */
  private static String withReply(Object target, String name) {
    if (target instanceof EventBus && name.equals("send")) {
      return "request";
    }
    return target instanceof Message<?> && name.equals("reply") ? "replyAndRequest" : name;
  }

  @Nullable Object invoke() {
    Method method = choose();
    Class<?>[] types = method.getParameterTypes();
    @Nullable Object[] values = new Object[types.length];
    try {
      for (int i = 0; i < values.length; i++) {
        values[i] = parameters.convert(arguments[i], types[i]);
      }
      Object result = method.invoke(target, values);
      return method.getReturnType() == void.class ? new Nothing() : result;
    } catch (InvocationTargetException e) {
      throw Context.throwAsScriptRuntimeEx(e.getCause());
    } catch (ReflectiveOperationException | IllegalArgumentException e) {
      throw Context.throwAsScriptRuntimeEx(e);
    }
  }

  private Method choose() {
    Method best = null;
    int lowest = Parameters.UNFIT;
    List<Method> overloads = Methods.of(target).named(name, arguments.length);
    for (Method method : overloads) {
      Class<?>[] types = method.getParameterTypes();
      int cost = 0;
      for (int i = 0; i < types.length; i++) {
        cost += parameters.cost(arguments[i], types[i]);
      }
      if (cost < lowest) {
        best = method;
        lowest = cost;
      }
    }
    if (best == null) {
      String given =
          Stream.of(arguments).map(ScriptRuntime::typeof).collect(Collectors.joining(", "));
      String offered =
          overloads.stream()
              .map(
                  method ->
                      Stream.of(method.getParameterTypes())
                          .map(Class::getSimpleName)
                          .collect(Collectors.joining(", ", "(", ")")))
              .collect(Collectors.joining(" or "));
      throw ScriptRuntime.typeError(
          name
              + " does not take ("
              + given
              + ")"
              + (offered.isEmpty() ? "." : ", but " + offered + "."));
    }
    return best;
  }
}
