package dev.telestion.resolver.loading;

import dev.telestion.common.HiddenField;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Finds a loader's shutdown hooks. The JDK shows neither its hooks nor what a thread will run. */
final class ShutdownHooks {
  private ShutdownHooks() {}

  static List<Thread> of(ClassLoader loader) {
    try {
      Class<?> registry = Class.forName("java.lang.ApplicationShutdownHooks");
      List<Thread> hooks = new ArrayList<>();
      synchronized (registry) {
        Object all = read(registry.getDeclaredField("hooks"), null);
        for (Object hook : all instanceof Map<?, ?> byThread ? byThread.keySet() : Set.of()) {
          Object task = taskOf((Thread) hook);
          if (hook.getClass().getClassLoader() == loader
              || (task != null && task.getClass().getClassLoader() == loader)) {
            hooks.add((Thread) hook);
          }
        }
      }
      return hooks;
    } catch (ReflectiveOperationException e) {
      LoggerFactory.getLogger(ShutdownHooks.class)
          .debug("This Java hides its shutdown hooks, so they run at the launcher's end", e);
      return List.of();
    }
  }

  private static @Nullable Object taskOf(Thread thread) throws ReflectiveOperationException {
    if (Runtime.version().feature() < 19) {
      return read(Thread.class.getDeclaredField("target"), thread);
    }
    Object holder = read(Thread.class.getDeclaredField("holder"), thread);
    return holder == null ? null : read(holder.getClass().getDeclaredField("task"), holder);
  }

  // Opening java.lang by a flag would cost every start the archived module graph.
  private static @Nullable Object read(Field field, @Nullable Object holder)
      throws ReflectiveOperationException {
    Class<?> type = Class.forName("sun.misc.Unsafe");
    Object unsafe = HiddenField.of(type, "theUnsafe").get(type);
    Object base =
        holder != null
            ? holder
            : type.getMethod("staticFieldBase", Field.class).invoke(unsafe, field);
    Object offset =
        type.getMethod(holder != null ? "objectFieldOffset" : "staticFieldOffset", Field.class)
            .invoke(unsafe, field);
    return type.getMethod("getObject", Object.class, long.class).invoke(unsafe, base, offset);
  }
}
