package dev.telestion.runtimes.javascript;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The methods that a script may call on the objects of one class. */
final class Methods {
  private static final ClassValue<Methods> BY_CLASS =
      new ClassValue<>() {
        @Override
        protected Methods computeValue(Class<?> type) {
          return new Methods(type);
        }
      };

  private final Map<String, Map<List<Class<?>>, Method>> byName = new HashMap<>();

  private Methods(Class<?> type) {
    add(type);
  }

  static Methods of(Object target) {
    return BY_CLASS.get(target instanceof Class<?> type ? type : target.getClass());
  }

  boolean has(String name) {
    return byName.containsKey(name);
  }

  /** In a fixed order, which the JVM does not give. */
  List<Method> named(String name, int parameters) {
    return byName.getOrDefault(name, Map.of()).values().stream()
        .filter(method -> method.getParameterCount() == parameters)
        .sorted(Comparator.comparing(method -> Arrays.toString(method.getParameterTypes())))
        .toList();
  }

  // Implementations have overloads of their own, which are not for callers.
  private void add(Class<?> type) {
    if (Modifier.isPublic(type.getModifiers()) && !type.getName().contains(".impl.")) {
      for (Method method : type.getMethods()) {
        byName
            .computeIfAbsent(method.getName(), name -> new HashMap<>())
            .putIfAbsent(List.of(method.getParameterTypes()), method);
      }
      return;
    }
    Stream.concat(Stream.of(type.getInterfaces()), Stream.ofNullable(type.getSuperclass()))
        .forEach(this::add);
  }
}
