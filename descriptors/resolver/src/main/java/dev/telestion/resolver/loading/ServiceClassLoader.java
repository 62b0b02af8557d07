package dev.telestion.resolver.loading;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Sees its own classes first, except for those that services share with the launcher. */
public final class ServiceClassLoader extends URLClassLoader {
  private static final ClassLoader LAUNCHER = ServiceClassLoader.class.getClassLoader();
  private static final List<String> SHARED =
      List.of(
          "io.vertx.",
          "io.netty.",
          "com.fasterxml.jackson.",
          "org.slf4j.",
          "io.nats.",
          "org.reactivestreams.",
          "dev.telestion.");

  static {
    registerAsParallelCapable();
  }

  private final ClassPath classPath;
  private volatile boolean closed;

  ServiceClassLoader(ClassPath classPath, @Nullable ClassLoader parent) {
    super(urlsOf(classPath.entries()), parent == null ? LAUNCHER : parent);
    this.classPath = classPath;
  }

  /** The class path of the nearest service loader from this one up, if there is one. */
  public static @Nullable ClassPath classPathOf(@Nullable ClassLoader loader) {
    if (loader == null) {
      return null;
    }
    return loader instanceof ServiceClassLoader ours
        ? ours.classPath
        : classPathOf(loader.getParent());
  }

  ClassPath classPath() {
    return classPath;
  }

  public boolean isClosed() {
    return closed;
  }

  @Override
  public void close() throws IOException {
    closed = true;
    super.close();
  }

  @Override
  protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    ServiceJson.beforeLoading(name);
    if (!classPath.takesOwnFirst(name)) {
      return super.loadClass(name, resolve);
    }
    synchronized (getClassLoadingLock(name)) {
      Class<?> loaded = findLoadedClass(name);
      if (loaded != null) {
        return loaded;
      }
      try {
        return (isShared(name) ? LAUNCHER : getPlatformClassLoader()).loadClass(name);
      } catch (ClassNotFoundException notTheLaunchers) {
        try {
          return findClass(name);
        } catch (ClassNotFoundException notOurs) {
          return getParent().loadClass(name);
        }
      }
    }
  }

  @Override
  public @Nullable URL getResource(String name) {
    URL own = takesOwnFirst(name) ? findResource(name) : null;
    return own != null ? own : super.getResource(name);
  }

  @Override
  public Enumeration<URL> getResources(String name) throws IOException {
    if (!takesOwnFirst(name)) {
      return super.getResources(name);
    }
    List<URL> found = Collections.list(findResources(name));
    found.addAll(Collections.list(getParent().getResources(name)));
    return Collections.enumeration(found);
  }

  private boolean takesOwnFirst(String resource) {
    String name = resource.replace('/', '.');
    return classPath.takesOwnFirst(name) && !isShared(name);
  }

  private static boolean isShared(String name) {
    for (String prefix : SHARED) {
      if (name.startsWith(prefix)) {
        return true;
      }
    }
    return false;
  }

  private static URL[] urlsOf(List<Path> entries) {
    URL[] urls = new URL[entries.size()];
    try {
      for (int i = 0; i < urls.length; i++) {
        urls[i] = entries.get(i).toAbsolutePath().normalize().toUri().toURL();
      }
    } catch (MalformedURLException e) {
      throw new UncheckedIOException(e);
    }
    return urls;
  }
}
