package dev.telestion.api.internal;

import dev.telestion.api.NoConfiguration;
import dev.telestion.api.TelestionVerticle;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.util.HashMap;
import java.util.Map;

/** Finds what a verticle's class gave for {@code C}, through any abstract classes between. */
public final class ConfigType {
  private ConfigType() {}

  public static Type of(Class<?> verticle) {
    Map<Type, Type> given = new HashMap<>();
    for (Class<?> type = verticle; type != TelestionVerticle.class; type = type.getSuperclass()) {
      if (type.getGenericSuperclass() instanceof ParameterizedType parent) {
        TypeVariable<?>[] variables = type.getSuperclass().getTypeParameters();
        Type[] arguments = parent.getActualTypeArguments();
        for (int i = 0; i < variables.length; i++) {
          given.put(variables[i], given.getOrDefault(arguments[i], arguments[i]));
        }
      }
    }
    Type config = given.get(TelestionVerticle.class.getTypeParameters()[0]);
    return config == null || config instanceof TypeVariable || config == Void.class
        ? NoConfiguration.class
        : config;
  }

  static Class<?> erasure(Type type) {
    if (type instanceof ParameterizedType generic) {
      return (Class<?>) generic.getRawType();
    }
    return type instanceof Class<?> plain ? plain : Object.class;
  }

  static Type argument(Type type, int index) {
    return type instanceof ParameterizedType generic
        ? generic.getActualTypeArguments()[index]
        : Object.class;
  }
}
