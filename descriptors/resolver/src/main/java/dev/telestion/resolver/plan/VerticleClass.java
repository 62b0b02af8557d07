package dev.telestion.resolver.plan;

import dev.telestion.common.StartException;
import io.vertx.core.Verticle;
import java.lang.reflect.Constructor;
import java.lang.reflect.Modifier;

/** A verticle that is named by its class. */
public record VerticleClass(String name) implements Workload.Constructor {
  /** Loads the class without running any of its code. */
  void check(ClassLoader loader, String whereToLook, DescriptorChain chain) {
    String subject =
        "Class "
            + name
            + (chain.steps().isEmpty()
                ? ""
                : ", the main of "
                    + chain.steps().get(chain.steps().size() - 1).descriptor().place()
                    + ",");
    try {
      Class<?> type = Class.forName(name, false, loader);
      if (!Verticle.class.isAssignableFrom(type) || Modifier.isAbstract(type.getModifiers())) {
        throw new StartException(
            subject
                + " is not a verticle. It must be a concrete class that extends TelestionVerticle or AbstractVerticle.");
      }
      Object unused = type.getDeclaredConstructor();
    } catch (ClassNotFoundException e) {
      String hint =
          chain.steps().isEmpty() && Character.isLowerCase(name.charAt(name.lastIndexOf('.') + 1))
              ? "\nFor a descriptor, write service:" + name + "."
              : "";
      throw new StartException(subject + " is not " + whereToLook + hint, e);
    } catch (NoSuchMethodException e) {
      throw new StartException(subject + " needs a constructor without parameters.", e);
    } catch (UnsupportedClassVersionError e) {
      throw new StartException(
          "%s was compiled for a newer Java than this one (%d). Set JAVA_HOME, or compile it with --release 17."
              .formatted(subject, Runtime.version().feature()),
          e);
    } catch (LinkageError | SecurityException e) {
      throw new StartException(subject + " cannot be loaded: " + e + ".\nIs a library missing?", e);
    }
  }

  @Override
  public Verticle instantiate(ClassLoader loader) throws ReflectiveOperationException {
    Constructor<? extends Verticle> constructor =
        Class.forName(name, true, loader).asSubclass(Verticle.class).getDeclaredConstructor();
    constructor.setAccessible(true);
    return constructor.newInstance();
  }
}
