package dev.telestion.bus.wire;

import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Takes a public record apart, and puts it together again. */
final class RecordShape {
  private static final ClassValue<RecordShape> SHAPES =
      new ClassValue<>() {
        @Override
        protected RecordShape computeValue(Class<?> type) {
          return new RecordShape(type);
        }
      };

  private final Method[] accessors;
  private final Class<?>[] types;
  private final Constructor<?> constructor;

  private RecordShape(Class<?> type) {
    RecordComponent[] components = type.getRecordComponents();
    accessors = Stream.of(components).map(RecordComponent::getAccessor).toArray(Method[]::new);
    types = Stream.of(components).map(RecordComponent::getType).toArray(Class<?>[]::new);
    try {
      constructor = type.getConstructor(types);
    } catch (NoSuchMethodException e) {
      throw new LinkageError(type + " is not public", e);
    }
  }

  static RecordShape of(Class<?> type) {
    return SHAPES.get(type);
  }

  static Class<?> named(String name) {
    try {
      return Class.forName(name, /* initialize= */ false, RecordShape.class.getClassLoader());
    } catch (ClassNotFoundException e) {
      throw new LinkageError(name, e);
    }
  }

  int size() {
    return types.length;
  }

  @Nullable Object component(Object record, int index) {
    try {
      return accessors[index].invoke(record);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(accessors[index].toString(), e);
    }
  }

  /** A constant of an enum is given by its name. */
  @SuppressWarnings({"unchecked", "rawtypes"}) // The type is known to be an enum.
  Object make(@Nullable Object[] components) {
    for (int i = 0; i < types.length; i++) {
      if (components[i] instanceof String name && types[i].isEnum()) {
        components[i] = Enum.valueOf((Class) types[i], name);
      }
    }
    try {
      return constructor.newInstance(components);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(constructor.toString(), e);
    }
  }
}
