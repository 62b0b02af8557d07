package dev.telestion.launcher.cli.launch;

import dev.telestion.common.UsageException;
import dev.telestion.config.Assignment;
import dev.telestion.launcher.cli.common.ArchiveOptions;
import dev.telestion.launcher.cli.common.HelpHeading;
import dev.telestion.launcher.cli.common.Invocation;
import dev.telestion.launcher.http.ListenAddress;
import dev.telestion.launcher.installation.InstalledStores;
import dev.telestion.launcher.station.ConfigSources;
import dev.telestion.launcher.station.LaunchSettings;
import dev.telestion.resolver.model.ServiceOptions;
import dev.telestion.resolver.model.Supervision;
import io.vertx.core.ThreadingModel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * The options of {@code run}. The commands that prepare a run take them all, so one line fits each.
 */
@HelpHeading(HelpHeading.RUNNING)
public final class LaunchOptions {
  @HelpHeading(HelpHeading.CONFIGURATION)
  @Option(
      names = "--dev",
      description =
          "Supply defaults for NATS_URL, SERVICE_NAME and DATA_DIR, and go on without a broker if there is none.")
  boolean dev;

  @HelpHeading(HelpHeading.CONFIGURATION)
  @Option(
      names = {"--conf", "-conf"},
      paramLabel = "FILE|JSON",
      description = "Configuration, below the single --KEY values.")
  List<String> conf = new ArrayList<>();

  @HelpHeading(HelpHeading.CONFIGURATION)
  @Option(
      names = "--config-store",
      paramLabel = "JSON|FILE",
      description =
          "A vertx-config store, such as file, directory or http, below CONFIG_FILE. Repeatable.")
  List<String> configStore = new ArrayList<>();

  @Mixin ServicePathOption servicePath = new ServicePathOption();

  @HelpHeading(HelpHeading.CONFIGURATION)
  @Option(names = "--no-nats", description = "Run without NATS.")
  boolean noNats;

  @HelpHeading(HelpHeading.CONFIGURATION)
  @Option(
      names = "--nats-wait",
      paramLabel = "DURATION",
      description = "How long to try to reach NATS at the start. Default: 10s.")
  Duration natsWait = Duration.ofSeconds(10);

  @Option(
      names = "--log-level",
      paramLabel = "[NAME=]LEVEL",
      description = "trace, debug, info, warn or error, for all members or for one. Repeatable.")
  List<String> logLevel = new ArrayList<>();

  // A list, since the configuration key of that name may be repeated. The last one counts.
  @Option(
      names = "--until",
      paramLabel = "NAME",
      description = "Stop once this member has ended, and the others have worked off their queues.")
  List<String> until = new ArrayList<>();

  @Option(
      names = "--watch",
      description = "Reload when a local source, jar, descriptor or config file changes.")
  boolean watch;

  @Option(
      names = "--control",
      paramLabel = "PATH",
      description = "Where to open the control socket. Default: where the control commands look.")
  @Nullable Path control;

  @Option(
      names = "--start-timeout",
      paramLabel = "DURATION",
      description = "For services without a startTimeout. Default: 60s.")
  @Nullable Duration startTimeout;

  @Option(
      names = "--stop-timeout",
      paramLabel = "DURATION",
      description = "For services without a stopTimeout. Default: 20s.")
  @Nullable Duration stopTimeout;

  @HelpHeading(HelpHeading.VERTX)
  @Option(
      names = {"--instances", "-instances"},
      paramLabel = "N",
      description = "Instances of the verticle, unless its descriptor says.")
  @Nullable Integer instances;

  @HelpHeading(HelpHeading.VERTX)
  @Option(
      names = {"--worker", "-worker"},
      description = "Run it on worker threads, unless its descriptor says.")
  boolean worker;

  @Option(
      names = "--http",
      paramLabel = "[HOST:]PORT",
      description =
          "Serve a live page, /healthz, /readyz, /status and /metrics, on loopback unless a host is given.")
  @Nullable ListenAddress http;

  @Mixin UpdateOptions updates = new UpdateOptions();
  @Mixin ArchiveOptions archives = new ArchiveOptions();

  @Mixin RuntimeOptions runtimes = new RuntimeOptions();

  private List<Assignment> assignments = List.of();

  public void assign(List<Assignment> config) {
    assignments = config;
  }

  public List<Assignment> assignments() {
    return assignments;
  }

  ConfigSources config(Invocation invocation) {
    return new ConfigSources(
        invocation.environment(),
        dev,
        conf,
        assignments,
        configStore,
        new InstalledStores(
            servicePath.entries(), invocation.vertx()::await, archives.offline, archives.caCert));
  }

  public LaunchSettings settings(Invocation invocation) {
    Map<String, String> environment = invocation.environment();
    if (instances != null && (instances < 1 || instances > ServiceOptions.MAX_INSTANCES)) {
      throw new UsageException(
          "--instances must be from 1 to " + ServiceOptions.MAX_INSTANCES + ".");
    }
    if ((startTimeout != null && startTimeout.isZero())
        || (stopTimeout != null && stopTimeout.isZero())) {
      throw new UsageException("--start-timeout and --stop-timeout must be longer than 0.");
    }
    HabitNotes.log(this, System.getProperties().stringPropertyNames());
    return new LaunchSettings(
        servicePath.entries(),
        config(invocation),
        noNats ? null : natsWait,
        ServiceOptions.of(instances, worker ? ThreadingModel.WORKER : null),
        new Supervision(null, null, startTimeout, stopTimeout),
        archives.settings(environment),
        runtimes.maven(environment),
        runtimes.vertx(),
        updates.settings());
  }
}
