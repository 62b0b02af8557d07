package dev.telestion.resolver.loading;

import static java.util.Objects.requireNonNull;

import java.security.Provider;
import java.security.Security;
import java.sql.Driver;
import java.util.Arrays;
import java.util.Iterator;
import java.util.Map;
import java.util.ResourceBundle;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.MBeanServerFactory;
import javax.management.ObjectName;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The JVM's own lists into which a loader's classes enter themselves. In a process of their own,
 * those are filled at its start and end with it. Blocks.
 */
final class JvmRegistries {
  private static final Logger LOG = LoggerFactory.getLogger(JvmRegistries.class);
  private static final int HOOK_MILLIS = 2000;

  /** By the class without which nothing can be entered. */
  private static final Map<String, Consumer<ServiceClassLoader>> CLEANERS =
      Map.of(
          "java.lang.Runtime", JvmRegistries::runShutdownHooks,
          "java.sql.DriverManager", JvmRegistries::removeDrivers,
          "java.security.Security", JvmRegistries::removeProviders,
          "javax.management.ObjectName", JvmRegistries::removeBeans,
          "java.util.ResourceBundle", ResourceBundle::clearCache);

  private JvmRegistries() {}

  static boolean opensOne(String className) {
    return CLEANERS.containsKey(className);
  }

  /** {@code DriverManager} looks for drivers only once, in whichever loader is there first. */
  static void registerDrivers(ClassLoader loader) {
    if (loader.getResource("META-INF/services/java.sql.Driver") == null) {
      return;
    }
    Iterator<Driver> drivers = ServiceLoader.load(Driver.class, loader).iterator();
    for (int failures = 0; failures < 10; failures++) {
      try {
        drivers.forEachRemaining(driver -> {});
        return;
      } catch (ServiceConfigurationError | LinkageError e) {
        LOG.warn("A JDBC driver does not load: {}", e.toString());
      }
    }
  }

  static void clear(ServiceClassLoader loader, Set<String> used) {
    // The hooks come first, as they may still need the rest.
    for (String registry : new TreeSet<>(used)) {
      try {
        requireNonNull(CLEANERS.get(registry)).accept(loader);
      } catch (RuntimeException | LinkageError e) {
        LOG.warn("Could not clean up after a service: {}", e.toString());
      }
    }
  }

  /**
   * A thread inherits its maker's loader, even one that the JDK or a library makes for all to use.
   */
  static void leaveThreads(ServiceClassLoader loader) {
    ThreadGroup root = requireNonNull(Thread.currentThread().getThreadGroup());
    while (root.getParent() != null) {
      root = root.getParent();
    }
    Thread[] threads = new Thread[2 * root.activeCount()];
    for (Thread thread : Arrays.copyOf(threads, root.enumerate(threads))) {
      if (thread.getContextClassLoader() == loader) {
        thread.setContextClassLoader(JvmRegistries.class.getClassLoader());
      }
    }
  }

  private static void removeDrivers(ServiceClassLoader loader) {
    try {
      ((Runnable) loader.loadClass(GuestCalls.class.getName()).getConstructor().newInstance())
          .run();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.toString(), e);
    }
  }

  private static void removeProviders(ServiceClassLoader loader) {
    for (Provider provider : Security.getProviders()) {
      if (provider.getClass().getClassLoader() == loader) {
        Security.removeProvider(provider.getName());
      }
    }
  }

  private static void removeBeans(ServiceClassLoader loader) {
    for (MBeanServer server : MBeanServerFactory.findMBeanServer(null)) {
      for (ObjectName name : server.queryNames(null, null)) {
        try {
          if (server.getClassLoaderFor(name) == loader) {
            server.unregisterMBean(name);
          }
        } catch (JMException e) {
          LOG.debug("The bean {} is gone already", name, e);
        }
      }
    }
  }

  private static void runShutdownHooks(ServiceClassLoader loader) {
    for (Thread hook : ShutdownHooks.of(loader)) {
      try {
        if (Runtime.getRuntime().removeShutdownHook(hook)) {
          hook.start();
          hook.join(HOOK_MILLIS);
        }
      } catch (IllegalStateException | InterruptedException exiting) {
        return;
      }
    }
  }
}
