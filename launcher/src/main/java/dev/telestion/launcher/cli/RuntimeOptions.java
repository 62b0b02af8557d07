package dev.telestion.launcher.cli;

import dev.telestion.common.UsageException;
import dev.telestion.launcher.installation.Cluster;
import dev.telestion.launcher.installation.InstalledRuntimes;
import dev.telestion.launcher.station.VertxOptionsFile;
import dev.telestion.resolver.spi.MavenRuntime;
import dev.telestion.resolver.spi.Runtimes;
import io.vertx.core.Vertx;
import io.vertx.core.VertxBuilder;
import io.vertx.core.VertxOptions;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Option;

/** The options of Vert.x itself, of the cluster and of Maven artifacts. */
final class RuntimeOptions {
  @Option(
      names = "--repository",
      paramLabel = "[ID::]URL",
      description =
          "A Maven repository, instead of Maven Central. Repeatable. ID names its server in settings.xml.")
  List<String> repositories = new ArrayList<>();

  @Option(
      names = "--verify-dependencies",
      description = "Apply the validation policy to a Maven artifact's dependencies too.")
  boolean verifyDependencies;

  @Option(
      names = {"--cluster", "-cluster"},
      description = "Join a Hazelcast cluster, as a cluster.xml on the service path says.")
  boolean cluster;

  @Option(
      names = {"--cluster-host", "-cluster-host"},
      paramLabel = "HOST",
      description =
          "The address of the clustered event bus. Default: that of the Hazelcast member.")
  @Nullable String clusterHost;

  @Option(
      names = {"--cluster-port", "-cluster-port"},
      paramLabel = "PORT",
      description = "The port of the clustered event bus. Default: any free one.")
  @Nullable Integer clusterPort;

  @Option(
      names = {"--options", "-options"},
      paramLabel = "FILE|JSON",
      description = "The VertxOptions.")
  @Nullable String options;

  private Consumer<Map<Path, String>> watch = inputs -> {};

  /** Has the runtimes that are made from now on report the files of each resolution. */
  void reportInputsTo(Consumer<Map<Path, String>> listener) {
    watch = listener;
  }

  Runtimes installed(Path cacheDir, Map<String, String> environment) {
    return new InstalledRuntimes(
        cacheDir,
        () -> new MavenRuntime.Settings(repositories, verifyDependencies, environment),
        watch);
  }

  /** Throws what {@link #bootVertx} would, short of opening a port. */
  void check(List<String> servicePath) {
    if (isCustom()) {
      var unused = vertxOptions();
    }
    if (cluster) {
      var unused = new Cluster(servicePath);
    }
  }

  /**
   * Replaces the default Vert.x, unless neither the options nor a customiser call for another.
   *
   * @param customiser gets the options and the builder that holds them, on another thread
   */
  void bootVertx(
      Invocation invocation,
      List<String> servicePath,
      Optional<BiConsumer<VertxOptions, VertxBuilder>> customiser) {
    if (customiser.isEmpty() && !isCustom()) {
      return;
    }
    VertxOptions chosen = vertxOptions();
    invocation
        .vertx()
        .use(
            () -> {
              VertxBuilder builder = Vertx.builder().with(chosen);
              customiser.ifPresent(change -> change.accept(chosen, builder));
              return cluster ? new Cluster(servicePath).join(builder) : builder.build();
            });
  }

  private boolean isCustom() {
    return cluster || clusterHost != null || clusterPort != null || options != null;
  }

  private VertxOptions vertxOptions() {
    VertxOptions chosen = options == null ? new VertxOptions() : VertxOptionsFile.read(options);
    if (clusterHost != null) {
      chosen.getEventBusOptions().setHost(clusterHost);
    }
    if (clusterPort != null) {
      if (clusterPort < 0 || clusterPort > 65_535) {
        throw new UsageException("--cluster-port must be from 0 to 65535.");
      }
      chosen.getEventBusOptions().setPort(clusterPort);
    }
    if (!cluster && (clusterHost != null || clusterPort != null)) {
      LoggerFactory.getLogger(RuntimeOptions.class)
          .warn("--cluster-host and --cluster-port have no effect without --cluster.");
    }
    return chosen;
  }
}
