package dev.telestion.resolver.spi;

import dev.telestion.resolver.lookup.ServicePath;
import io.vertx.core.spi.cluster.ClusterManager;

/** The service that {@code lib/runtimes/cluster} provides. */
public interface ClusterRuntime {
  /** Reads the cluster's configuration from the service path, and opens no connection yet. */
  ClusterManager manager(ServicePath servicePath);
}
