package dev.telestion.launcher.installation;

import dev.telestion.common.Folders;
import dev.telestion.common.StartException;
import dev.telestion.launcher.process.ThisProcess;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One runtime's jars in {@code lib/runtimes}, which get a class loader when first needed. */
final class RuntimeFolder<T> {
  private final String name;
  private final Class<T> service;
  private @Nullable T provider;

  RuntimeFolder(String name, Class<T> service) {
    this.name = name;
    this.service = service;
  }

  /**
   * Calls the runtime with its own loader as the context's, where libraries look for their parts.
   */
  <R> R call(Function<T, R> work) {
    T runtime = provider();
    Thread thread = Thread.currentThread();
    ClassLoader before = thread.getContextClassLoader();
    thread.setContextClassLoader(runtime.getClass().getClassLoader());
    try {
      return work.apply(runtime);
    } finally {
      thread.setContextClassLoader(before);
    }
  }

  private synchronized T provider() {
    if (provider == null) {
      Path folder = ThisProcess.installation().resolve("lib/runtimes").resolve(name);
      String problem =
          "The "
              + name
              + " runtime is missing from "
              + folder
              + ", or damaged. Install Telestion again.";
      try {
        List<URL> jars = new ArrayList<>();
        for (Path file : Folders.list(folder)) {
          if (file.toString().endsWith(".jar")) {
            jars.add(file.toUri().toURL());
          }
        }
        ClassLoader loader =
            new URLClassLoader(name, jars.toArray(new URL[0]), service.getClassLoader());
        provider =
            ServiceLoader.load(service, loader)
                .findFirst()
                .orElseThrow(() -> new StartException(problem));
      } catch (IOException | ServiceConfigurationError | LinkageError e) {
        throw new StartException(problem, e);
      }
    }
    return provider;
  }
}
