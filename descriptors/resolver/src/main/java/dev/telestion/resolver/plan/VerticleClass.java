package dev.telestion.resolver.plan;

import dev.telestion.common.Failures;
import dev.telestion.common.StartException;
import dev.telestion.resolver.loading.OwnVertxLoader;
import dev.telestion.resolver.model.OtherLanguages;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Verticle;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Modifier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A verticle that is named by its class. */
public record VerticleClass(String name) implements Workload.Constructor {
  static final String BRING_IT =
      "Put the jars of Vert.x 5 into the lib/ of its archive, or run a fat jar, or a maven: artifact that depends on them.";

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
      if (loader instanceof OwnVertxLoader own && own.usesApi(name)) {
        throw usesApi(subject);
      }
      Class<?> type = Class.forName(name, false, loader);
      if (!(loader instanceof OwnVertxLoader)) {
        requireVerticle(type, subject);
      } else if (!isDeployable(type) || Modifier.isAbstract(type.getModifiers())) {
        throw noVerticle(type, subject, "VerticleBase");
      }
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
    } catch (IOException e) {
      throw new StartException(subject + " cannot be read: " + Failures.reason(e) + ".", e);
    } catch (NoSuchMethodException e) {
      throw new StartException(subject + " needs a constructor without parameters.", e);
    } catch (UnsupportedClassVersionError e) {
      throw new StartException(
          "%s was compiled for a newer Java than this one (%d). Set JAVA_HOME, or compile it with --release 17."
              .formatted(subject, Runtime.version().feature()),
          e);
    } catch (LinkageError | SecurityException e) {
      if (String.valueOf(e.getMessage()).matches(".*io/vertx/core/(VerticleBase|Deployable).*")) {
        throw new StartException(
            subject + " was built for Vert.x 5, but does not bring it.\n" + BRING_IT, e);
      } else if (String.valueOf(e.getMessage()).contains("dev/telestion/api/")) {
        throw usesApi(subject);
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
        throw new StartException(
            subject
                + " has start(Future), so it was built for Vert.x 3.\nRebuild it for Vert.x 4.5 or 5, with start(Promise). "
                + ArchiveContent.AS_A_PROGRAM);
      }
      return;
    }
    if (isDeployable(type)) {
      throw new StartException(
          subject
              + " was built for Vert.x 5, and cannot run on the launcher's Vert.x 4.5.\nRemove \"vertx\": 4 from its descriptor, if that has it, or else put Vert.x 5 into the lib/ of its archive.");
    }
    throw noVerticle(type, subject, "TelestionVerticle");
  }

  /** Whether it is of the type that Vert.x 5 deploys. */
  static boolean isDeployable(@Nullable Class<?> type) {
    return type != null
        && (type.getName().equals("io.vertx.core.Deployable")
            || isDeployable(type.getSuperclass())
            || Stream.of(type.getInterfaces()).anyMatch(VerticleClass::isDeployable));
  }

  private static StartException noVerticle(Class<?> type, String subject, String usualBase) {
    return new StartException(
        subject
            + (declares(type, "main", String[].class)
                ? " is a plain Java program, and no verticle.\n" + ArchiveContent.AS_A_PROGRAM
                : " is not a verticle. It must be a concrete class that extends "
                    + usualBase
                    + " or AbstractVerticle."));
  }

  private static StartException usesApi(String subject) {
    return new StartException(
        subject
            + " brings Vert.x 5, and uses dev.telestion.api, which exists only for Vert.x 4.\nUse config() and the event bus in its place, or build it for Vert.x 4, without VerticleBase, and keep it on the launcher's Vert.x with \"vertx\": 4 in its descriptor.");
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
