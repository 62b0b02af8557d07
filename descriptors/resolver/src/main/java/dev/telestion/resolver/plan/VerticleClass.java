package dev.telestion.resolver.plan;

import dev.telestion.common.Failures;
import dev.telestion.common.StartException;
import dev.telestion.resolver.model.OtherLanguages;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Verticle;
import java.lang.reflect.Constructor;
import java.lang.reflect.Modifier;
import java.util.stream.Stream;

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
      requireVerticle(type, subject);
      Object unused = type.getDeclaredConstructor();
    } catch (ClassNotFoundException e) {
      String foreign = OtherLanguages.explain(name);
      if (foreign != null) {
        throw new StartException(foreign, e);
      } else if (name.contains(".")
          && loader.getResource(name.replace('.', '\\') + ".class") != null) {
        throw new StartException(subject + " cannot be loaded: " + ArchiveContent.BACKSLASHES, e);
      }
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
      if (String.valueOf(e.getMessage()).matches(".*io/vertx/core/(VerticleBase|Deployable).*")) {
        throw builtFor(5, subject);
      }
      throw new StartException(
          subject
              + " cannot be loaded: "
              + Failures.describe(e)
              + (Failures.isVersionClash(e) ? "" : ".\nIs a library missing?"),
          e);
    }
  }

  /** Refuses a class that Vert.x would not start, or would start without calling it. */
  public static void requireVerticle(Class<?> type, String subject) {
    if (Verticle.class.isAssignableFrom(type) && !Modifier.isAbstract(type.getModifiers())) {
      if (!type.getName().startsWith("dev.telestion.")
          && declares(type, "start", Future.class)
          && !declares(type, "start")
          && !declares(type, "start", Promise.class)) {
        throw builtFor(3, subject + " has start(Future), so it");
      }
      return;
    }
    for (Class<?> level = type; level != null; level = level.getSuperclass()) {
      if (Stream.of(level.getInterfaces())
          .anyMatch(face -> face.getName().equals("io.vertx.core.Deployable"))) {
        throw builtFor(5, subject);
      }
    }
    throw new StartException(
        subject
            + (declares(type, "main", String[].class)
                ? " is a plain Java program, and no verticle.\n" + ArchiveContent.AS_A_PROGRAM
                : " is not a verticle. It must be a concrete class that extends TelestionVerticle or AbstractVerticle."));
  }

  private static StartException builtFor(int version, String subject) {
    return new StartException(
        subject
            + " was built for Vert.x "
            + version
            + ", and Telestion runs Vert.x 4.5.\nRebuild it for that, with start(Promise). "
            + ArchiveContent.AS_A_PROGRAM);
  }

  /** Whether the class has the method from anyone but Vert.x. */
  private static boolean declares(Class<?> type, String method, Class<?>... parameters) {
    try {
      return !type.getMethod(method, parameters)
          .getDeclaringClass()
          .getName()
          .startsWith("io.vertx.core.");
    } catch (NoSuchMethodException | LinkageError e) {
      return false;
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
