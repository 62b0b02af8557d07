package dev.telestion.launcher.installation;

import dev.telestion.common.Folders;
import dev.telestion.common.StartException;
import dev.telestion.resolver.loading.ServiceClassLoader;
import java.io.IOException;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.List;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One runtime's jars in {@code lib/runtimes}, which get a class loader when first needed. */
final class RuntimeFolder<T> {
  private final String name;
  private final Class<T> service;
  private final Function<List<Path>, ClassLoader> loaders;
  private @Nullable T provider;

  RuntimeFolder(String name, Class<T> service) {
    this(
        name,
        service,
        jars ->
            new URLClassLoader(name, ServiceClassLoader.urlsOf(jars), service.getClassLoader()));
  }

  RuntimeFolder(String name, Class<T> service, Function<List<Path>, ClassLoader> loaders) {
    this.loaders = loaders;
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
      Path folder = PinnedInstallation.folder().resolve("lib/runtimes").resolve(name);
      String problem =
          "The "
              + name
              + " runtime is missing from "
              + folder
              + ", or damaged. Install Telestion again.";
      try {
        ClassLoader loader =
            loaders.apply(
                Folders.list(folder).stream()
                    .filter(file -> file.toString().endsWith(".jar"))
                    .toList());
        // This opens every jar, before an upgrade can replace one.
        var unused = loader.getResource("none");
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
