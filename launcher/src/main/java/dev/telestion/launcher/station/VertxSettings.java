package dev.telestion.launcher.station;

import dev.telestion.launcher.installation.Cluster;
import dev.telestion.launcher.vertx.VertxBoot;
import io.vertx.core.Vertx;
import io.vertx.core.VertxBuilder;
import io.vertx.core.VertxOptions;
import io.vertx.core.json.JsonObject;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * How the services' Vert.x differs from the default one.
 *
 * @param options as JSON
 */
public record VertxSettings(
    boolean cluster,
    @Nullable String clusterHost,
    @Nullable Integer clusterPort,
    @Nullable String options) {
  /** Throws what {@link #boot} would, short of opening a port. */
  void check(List<String> servicePath) {
    if (isCustom()) {
      var unused = vertxOptions();
    }
    if (cluster) {
      var unused = new Cluster(servicePath);
    }
  }

  /**
   * Replaces the default Vert.x, unless neither these settings nor a customiser call for another.
   */
  public void boot(
      VertxBoot boot,
      List<String> servicePath,
      List<BiConsumer<VertxOptions, VertxBuilder>> customisers) {
    if (customisers.isEmpty() && !isCustom()) {
      return;
    }
    boot.use(
        vertxOptions(),
        chosen -> {
          VertxBuilder builder = Vertx.builder().with(chosen);
          customisers.forEach(customiser -> customiser.accept(chosen, builder));
          boot.count(chosen, builder);
          return cluster ? new Cluster(servicePath).join(builder) : builder.build();
        });
  }

  /** For a member's own process, which reaches the cluster through its launcher. */
  VertxSettings withoutCluster() {
    return new VertxSettings(/* cluster= */ false, null, null, options);
  }

  private boolean isCustom() {
    return cluster || clusterHost != null || clusterPort != null || options != null;
  }

  private VertxOptions vertxOptions() {
    VertxOptions chosen =
        options == null ? new VertxOptions() : new VertxOptions(new JsonObject(options));
    if (clusterHost != null) {
      chosen.getEventBusOptions().setHost(clusterHost);
    }
    if (clusterPort != null) {
      chosen.getEventBusOptions().setPort(clusterPort);
    }
    if (!cluster && (clusterHost != null || clusterPort != null)) {
      LoggerFactory.getLogger(VertxSettings.class)
          .warn("--cluster-host and --cluster-port have no effect without --cluster.");
    }
    return chosen;
  }
}
