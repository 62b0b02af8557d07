package dev.telestion.launcher.installation;

import dev.telestion.common.BadInputException;
import dev.telestion.config.ConfigStores;
import dev.telestion.resolver.loading.ClassLoaders;
import dev.telestion.resolver.loading.ClassPath;
import dev.telestion.resolver.lookup.ServicePath;
import dev.telestion.resolver.spi.ConfigRuntime;
import io.vertx.core.Vertx;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** vertx-config with the installation's formats, and with the stores on the service path. */
public final class InstalledStores implements ConfigStores {
  private final List<String> servicePath;
  private final Supplier<Vertx> vertx;
  private final boolean offline;
  private final List<Path> caCertificates;
  private final Map<Map<String, @Nullable Object>, Map<String, @Nullable Object>> lastRead =
      new HashMap<>();
  private @Nullable RuntimeFolder<ConfigRuntime> folder;

  public InstalledStores(
      List<String> servicePath, Supplier<Vertx> vertx, boolean offline, List<Path> caCertificates) {
    this.caCertificates = caCertificates;
    this.servicePath = servicePath;
    this.vertx = vertx;
    this.offline = offline;
  }

  @Override
  public synchronized Map<String, @Nullable Object> read(Map<String, @Nullable Object> store) {
    if (offline && "http".equals(store.get("type"))) {
      throw new BadInputException("--offline forbids the request.");
    }
    if (folder == null) {
      folder = new RuntimeFolder<>("config", ConfigRuntime.class, this::loaderOf);
    }
    Vertx started = vertx.get();
    Map<String, @Nullable Object> content =
        folder.call(runtime -> runtime.read(store, started, caCertificates));
    if (Boolean.TRUE.equals(store.get("optional"))) {
      lastRead.put(store, content);
    }
    return content;
  }

  @Override
  public synchronized @Nullable Map<String, @Nullable Object> lastRead(
      Map<String, @Nullable Object> store) {
    return lastRead.get(store);
  }

  // A service's loader, in which vertx-config finds its add-ons. It is never closed.
  private ClassLoader loaderOf(List<Path> jars) {
    List<Path> entries = new ArrayList<>(jars);
    entries.addAll(new ServicePath(servicePath).classPath());
    return new ClassLoaders()
        .acquire(new ClassPath("config", entries, ClassPath.EVERY_CLASS, null, null, null))
        .loader();
  }
}
