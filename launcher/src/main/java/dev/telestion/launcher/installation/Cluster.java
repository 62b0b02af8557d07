package dev.telestion.launcher.installation;

import static java.util.Objects.requireNonNullElse;

import dev.telestion.common.Futures;
import dev.telestion.common.JoinException;
import dev.telestion.resolver.lookup.ServicePath;
import dev.telestion.resolver.spi.ClusterRuntime;
import io.vertx.core.Vertx;
import io.vertx.core.VertxBuilder;
import io.vertx.core.spi.cluster.ClusterManager;
import java.util.List;
import org.slf4j.LoggerFactory;

/** The way into a cluster of launchers. */
public final class Cluster {
  private final ClusterManager manager;

  /** Reads and checks the cluster's configuration. */
  public Cluster(List<String> servicePath) {
    manager =
        new RuntimeFolder<>("cluster", ClusterRuntime.class)
            .call(runtime -> runtime.manager(new ServicePath(servicePath)));
  }

  /** Blocks until this launcher is a member. */
  public Vertx join(VertxBuilder builder) {
    try {
      Vertx vertx =
          builder
              .withClusterManager(manager)
              .buildClustered()
              .toCompletionStage()
              .toCompletableFuture()
              .join();
      int members = manager.getNodes().size();
      LoggerFactory.getLogger(Cluster.class)
          .info(
              "Joined the cluster, which now has {} {}.",
              members,
              members == 1 ? "member" : "members");
      return vertx;
    } catch (RuntimeException e) {
      Throwable cause = Futures.causeOf(e);
      throw new JoinException(
          "Cannot join the cluster: "
              + requireNonNullElse(cause.getMessage(), cause.toString()).strip()
              + "\nCheck --cluster-host, --cluster-port and the network section of cluster.xml.",
          cause);
    }
  }
}
