package dev.telestion.api.internal.vertx;

import io.vertx.core.AbstractVerticle;
import io.vertx.core.eventbus.impl.EventBusImpl;
import java.lang.reflect.Field;
import org.jspecify.annotations.Nullable;

/** The two things that the API needs of Vert.x and that it shows to subclasses only. */
enum ProtectedField {
  VERTICLE_CONTEXT(AbstractVerticle.class, "context"),
  BUS_CONSUMERS(EventBusImpl.class, "handlerMap");

  @SuppressWarnings("ImmutableEnumChecker")
  private final Field field;

  ProtectedField(Class<?> owner, String name) {
    try {
      field = owner.getDeclaredField(name);
      field.setAccessible(true);
    } catch (NoSuchFieldException e) {
      throw new LinkageError("The service API needs Vert.x 4.5", e);
    }
  }

  @Nullable Object of(Object owner) {
    try {
      return field.get(owner);
    } catch (IllegalAccessException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }
}
