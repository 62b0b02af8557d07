package dev.telestion.resolver.loading;

import io.vertx.core.spi.json.JsonCodec;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.security.CodeSource;
import java.security.ProtectionDomain;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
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

  /** These keep the one object mapper in a static field, which services configure. */
  private static final String MAPPER_PACKAGE = "io.vertx.core.json.jackson.";

  /** These look for add-ons only in the loader that has defined them. */
  private static final String CONFIG_PACKAGE = "io.vertx.config.";

  private static final String CONFIG_ADD_ONS = "META-INF/services/io.vertx.config.spi.";

  static {
    registerAsParallelCapable();
  }

  private final ClassPath classPath;
  private final ClassPathEntries entries;
  private final Set<String> registriesUsed = ConcurrentHashMap.newKeySet();
  private final AtomicBoolean driversRegistered = new AtomicBoolean();
  private final NativeTurns nativeTurns = new NativeTurns();
  private volatile boolean ownMapper;
  private volatile @Nullable JsonCodec codec;
  private volatile boolean closed;

  ServiceClassLoader(ClassPath classPath, @Nullable ClassLoader parent) {
    super(urlsOf(classPath.entries()), parent == null ? LAUNCHER : parent);
    this.classPath = classPath;
    this.entries = new ClassPathEntries(classPath, getURLs());
  }

  /** The nearest from this loader up, if there is one. */
  public static @Nullable ServiceClassLoader nearest(@Nullable ClassLoader loader) {
    return loader == null || loader instanceof ServiceClassLoader
        ? (ServiceClassLoader) loader
        : nearest(loader.getParent());
  }

  /** Does for its classes what the JVM does at a start. Blocks. */
  public void prepare() {
    if (!driversRegistered.getAndSet(true)) {
      JvmRegistries.registerDrivers(this);
    }
  }

  /** For its copy of {@link GuestCalls}. */
  public void nativeCodeLoaded() {
    nativeTurns.end();
  }

  /** A file or folder from its class path or its ancestors', on the disk. Blocks. */
  public @Nullable Path findFile(String name) throws IOException {
    Path own = entries.onDisk(name);
    return own == null && getParent() instanceof ServiceClassLoader parent
        ? parent.findFile(name)
        : own;
  }

  /** The codec on the object mapper that its classes can reach, if they have asked for that. */
  @Nullable JsonCodec ownCodec() {
    if (codec == null && ownMapper) {
      try {
        codec =
            (JsonCodec) loadClass(MAPPER_PACKAGE + "DatabindCodec").getConstructor().newInstance();
      } catch (ReflectiveOperationException e) {
        throw new LinkageError(e.toString(), e);
      }
    }
    return codec == null && getParent() instanceof ServiceClassLoader parent
        ? parent.ownCodec()
        : codec;
  }

  /** Whether closing it runs code of the service, and so may block. */
  boolean needsCleaning() {
    return !registriesUsed.isEmpty();
  }

  /** The class path of the nearest service loader from this one up, if there is one. */
  public static @Nullable ClassPath classPathOf(@Nullable ClassLoader loader) {
    ServiceClassLoader ours = nearest(loader);
    return ours == null ? null : ours.classPath;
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
    try (entries) {
      JvmRegistries.clear(this, registriesUsed);
      JvmRegistries.leaveThreads(this);
      super.close();
    }
  }

  @Override
  protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    if (JvmRegistries.opensOne(name)) {
      registriesUsed.add(name);
    }
    if (needsOwnCopy(name)) {
      return ownCopy(name);
    }
    if (!classPath.takesOwnFirst(name)
        || name.startsWith(CONFIG_PACKAGE)
        || name.startsWith(MAPPER_PACKAGE)) {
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
  protected Class<?> findClass(String name) throws ClassNotFoundException {
    ClassPathEntries.Found found;
    try {
      found = entries.find(name.replace('.', '/') + ".class");
    } catch (IOException | IllegalStateException e) {
      throw new ClassNotFoundException(name, e);
    }
    if (found == null) {
      // A manifest may name further jars.
      return super.findClass(name);
    }
    String packageName = name.substring(0, Math.max(0, name.lastIndexOf('.')));
    if (found.manifest() != null && getDefinedPackage(packageName) == null) {
      try {
        definePackage(packageName, found.manifest(), found.place());
      } catch (IllegalArgumentException definedMeanwhile) {
        // By another thread.
      }
    }
    byte[] bytes = CallRedirects.apply(found.bytes());
    if (bytes.length != found.bytes().length && CallRedirects.loadsNativeCode(bytes)) {
      nativeTurns.take(name);
    }
    return defineClass(
        name, bytes, 0, bytes.length, domainOf(new CodeSource(found.place(), found.signers())));
  }

  /**
   * One that does not name this loader. Up to Java 23, a thread keeps the domains of the code that
   * made it.
   */
  private static ProtectionDomain domainOf(@Nullable CodeSource source) {
    return new ProtectionDomain(source, null);
  }

  private boolean needsOwnCopy(String name) {
    return name.equals(GuestCalls.class.getName())
        || (classPath.ownFirst().equals(ClassPath.EVERY_CLASS)
            && (name.startsWith(MAPPER_PACKAGE)
                || (name.startsWith(CONFIG_PACKAGE) && hasConfigAddOns())));
  }

  private boolean hasConfigAddOns() {
    return findResource(CONFIG_ADD_ONS + "ConfigProcessor") != null
        || findResource(CONFIG_ADD_ONS + "ConfigStoreFactory") != null;
  }

  /** The launcher's code, with static fields of this loader's own. */
  private Class<?> ownCopy(String name) throws ClassNotFoundException {
    synchronized (getClassLoadingLock(name)) {
      Class<?> loaded = findLoadedClass(name);
      if (loaded != null) {
        return loaded;
      }
      URL original = LAUNCHER.getResource(name.replace('.', '/') + ".class");
      if (original == null) {
        return findClass(name);
      }
      try (InputStream in = LauncherResources.open(original)) {
        byte[] bytes = in.readAllBytes();
        Class<?> copy = defineClass(name, bytes, 0, bytes.length, domainOf(null));
        if (name.equals(MAPPER_PACKAGE + "DatabindCodec")) {
          ownMapper = true;
        }
        return copy;
      } catch (IOException e) {
        throw new ClassNotFoundException(name, e);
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
    // An ancestor's add-ons belong to another copy of the classes that they extend.
    found.addAll(
        Collections.list(
            (name.startsWith(CONFIG_ADD_ONS) && hasConfigAddOns() ? LAUNCHER : getParent())
                .getResources(name)));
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

  public static URL[] urlsOf(List<Path> entries) {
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
