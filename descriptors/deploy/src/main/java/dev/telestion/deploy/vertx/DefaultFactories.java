package dev.telestion.deploy.vertx;

import io.vertx.core.Vertx;
import io.vertx.core.spi.VerticleFactory;
import java.lang.reflect.Field;
import java.util.List;

/** The factories for identifiers without a known prefix, which Vert.x keeps to itself. */
public final class DefaultFactories {
  private DefaultFactories() {}

  @SuppressWarnings("unchecked")
  public static List<VerticleFactory> of(Vertx vertx) {
    try {
      return (List<VerticleFactory>) read(read(vertx, "verticleManager"), "defaultFactories");
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("This version of Vert.x keeps its factories differently", e);
    }
  }

  private static Object read(Object holder, String name) throws ReflectiveOperationException {
    Field field = holder.getClass().getDeclaredField(name);
    field.setAccessible(true);
    return field.get(holder);
  }
}
