package dev.telestion.runtimes.cluster;

import dev.telestion.common.BadInputException;
import dev.telestion.common.Failures;
import dev.telestion.resolver.lookup.ServicePath;
import dev.telestion.resolver.spi.ClusterRuntime;
import io.vertx.core.spi.cluster.ClusterManager;
import io.vertx.spi.cluster.hazelcast.HazelcastClusterManager;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Vert.x's Hazelcast cluster manager, under the operator's {@code cluster.xml}. */
public final class HazelcastRuntime implements ClusterRuntime {
  private static final String FILE = "cluster.xml";
  private static final String STOCK_PROPERTY = "vertx.hazelcast.config";
  private static final String ON_CLASS_PATH = "classpath:";

  @Override
  public ClusterManager manager(ServicePath servicePath) {
    // Some of Hazelcast's loggers are made before any configuration is read.
    System.setProperty("hazelcast.logging.class", ClusterLog.class.getName());
    String named = System.getProperty(STOCK_PROPERTY);
    String name = named == null ? FILE : named.replace(ON_CLASS_PATH, "");
    try {
      boolean isPath = named != null && !named.startsWith(ON_CLASS_PATH);
      URL file = isPath ? Path.of(name).toUri().toURL() : find(name, servicePath);
      if (file == null && named == null) {
        return new HazelcastClusterManager(ClusterConfig.withoutFile());
      } else if (file == null) {
        throw new NoSuchFileException(name);
      }
      try (InputStream in = file.openStream()) {
        return new HazelcastClusterManager(ClusterConfig.read(in.readAllBytes(), name));
      }
    } catch (IOException e) {
      throw new BadInputException("Cannot read " + name + ": " + Failures.reason(e) + ".", e);
    }
  }

  private static @Nullable URL find(String name, ServicePath servicePath) throws IOException {
    List<URL> entries = new ArrayList<>();
    for (Path entry : servicePath.classPath()) {
      entries.add(entry.toUri().toURL());
    }
    try (URLClassLoader finder = new URLClassLoader(entries.toArray(new URL[0]), null)) {
      return finder.findResource(name);
    }
  }
}
