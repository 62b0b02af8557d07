package dev.telestion.launcher.cli.launch;

import dev.telestion.common.UsageException;
import dev.telestion.launcher.cli.common.HelpHeading;
import dev.telestion.launcher.station.VertxSettings;
import dev.telestion.launcher.vertx.VertxOptionsFile;
import dev.telestion.resolver.spi.MavenRuntime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of Vert.x itself, of the cluster and of Maven artifacts. */
@HelpHeading(HelpHeading.VERTX)
final class RuntimeOptions {
  @HelpHeading(HelpHeading.DOWNLOADS)
  @Option(
      names = "--repository",
      paramLabel = "[ID::]URL",
      description =
          "A Maven repository, instead of Maven Central. Repeatable. ID names its server in settings.xml.")
  List<String> repository = new ArrayList<>();

  @HelpHeading("Trust")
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

  MavenRuntime.Settings maven(Map<String, String> environment) {
    return new MavenRuntime.Settings(repository, verifyDependencies, environment);
  }

  VertxSettings vertx() {
    if (clusterPort != null && (clusterPort < 0 || clusterPort > 65_535)) {
      throw new UsageException("--cluster-port must be from 0 to 65535.");
    }
    return new VertxSettings(
        cluster, clusterHost, clusterPort, options == null ? null : VertxOptionsFile.read(options));
  }
}
