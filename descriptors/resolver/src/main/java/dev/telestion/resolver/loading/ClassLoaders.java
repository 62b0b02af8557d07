package dev.telestion.resolver.loading;

import dev.telestion.common.Threads;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The open class loaders. Each is made for its first user and closed after its last. */
public final class ClassLoaders {
  private final Map<String, Open> open = new HashMap<>();
  private volatile CompletableFuture<Void> cleaned = CompletableFuture.completedFuture(null);

  private static final class Open {
    final ServiceClassLoader loader;
    final @Nullable Lease parent;
    int users;

    Open(ServiceClassLoader loader, @Nullable Lease parent) {
      this.loader = loader;
      this.parent = parent;
    }
  }

  /** One use of a loader. Closing it twice does no harm. */
  public final class Lease implements AutoCloseable {
    private final Open entry;
    private final AtomicBoolean closed = new AtomicBoolean();

    private Lease(Open entry) {
      this.entry = entry;
    }

    public ClassLoader loader() {
      return entry.loader;
    }

    /** Before any code of the service runs: waits until earlier runs have been cleaned up after. */
    public void prepare() {
      cleaned.join();
      entry.loader.prepare();
    }

    @Override
    public void close() {
      if (closed.compareAndSet(false, true)) {
        release(entry);
      }
    }
  }

  public synchronized Lease acquire(ClassPath classPath) {
    String key = classPath.fullKey();
    Open entry = open.get(key);
    if (entry == null) {
      if (classPath.archive() != null) {
        classPath.archive().retain();
      }
      Lease parent = classPath.parent() == null ? null : acquire(classPath.parent());
      entry =
          new Open(
              new ServiceClassLoader(classPath, parent == null ? null : parent.loader()), parent);
      open.put(key, entry);
    }
    entry.users++;
    return new Lease(entry);
  }

  private synchronized void release(Open entry) {
    if (--entry.users > 0) {
      return;
    }
    open.remove(entry.loader.classPath().fullKey());
    if (entry.loader.needsCleaning()) {
      cleaned =
          cleaned
              .thenRunAsync(() -> close(entry), Threads.perTask("clean-up"))
              .exceptionally(failure -> null);
    } else {
      close(entry);
    }
  }

  /** At the launcher's end, so that a service's shutdown hooks are not cut off. Blocks. */
  public void awaitCleanUp() {
    cleaned.join();
  }

  private static void close(Open entry) {
    ClassPath classPath = entry.loader.classPath();
    try {
      entry.loader.close();
    } catch (IOException e) {
      LoggerFactory.getLogger(ClassLoaders.class)
          .warn("Could not close a class loader: {}", e.toString());
    }
    if (classPath.archive() != null) {
      classPath.archive().release();
    }
    if (entry.parent != null) {
      entry.parent.close();
    }
  }
}
