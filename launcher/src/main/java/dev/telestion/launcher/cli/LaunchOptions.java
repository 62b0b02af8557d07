package dev.telestion.launcher.cli;

import dev.telestion.archives.ArchiveSettings;
import dev.telestion.archives.Archives;
import dev.telestion.common.UsageException;
import dev.telestion.config.Assignment;
import dev.telestion.config.Configuration;
import dev.telestion.config.Layer;
import dev.telestion.config.Overrides;
import dev.telestion.launcher.log.Log;
import dev.telestion.launcher.nats.NatsSettings;
import dev.telestion.launcher.process.ThisProcess;
import dev.telestion.launcher.station.Planner;
import dev.telestion.resolver.model.Identifier;
import dev.telestion.resolver.model.ServiceOptions;
import dev.telestion.resolver.model.Supervision;
import dev.telestion.resolver.plan.Plan;
import dev.telestion.resolver.plan.ResolveRequest;
import dev.telestion.resolver.plan.Resolver;
import dev.telestion.resolver.plan.StationKeys;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * The options of {@code run}. The commands that prepare a run take them all, so one line fits each.
 */
final class LaunchOptions {
  @Option(
      names = "--dev",
      description =
          "Supply defaults for NATS_URL, SERVICE_NAME and DATA_DIR, and go on without a broker if there is none.")
  boolean dev;

  @Option(
      names = {"--conf", "-conf"},
      paramLabel = "FILE|JSON",
      description = "Configuration, below the single --KEY values.")
  List<String> conf = new ArrayList<>();

  @Mixin ServicePathOption servicePath = new ServicePathOption();

  @Option(names = "--no-nats", description = "Run without NATS.")
  boolean noNats;

  @Option(
      names = "--nats-wait",
      paramLabel = "DURATION",
      description = "How long to try to reach NATS at the start. Default: 10s.")
  Duration natsWait = Duration.ofSeconds(10);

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

  @Option(
      names = {"--instances", "-instances"},
      paramLabel = "N",
      description = "Instances of the verticle, unless its descriptor says.")
  @Nullable Integer instances;

  @Option(
      names = {"--worker", "-worker"},
      description = "Run it on worker threads, unless its descriptor says.")
  boolean worker;

  @Mixin HttpOptions http = new HttpOptions();

  @Mixin ArchiveOptions archives = new ArchiveOptions();

  @Mixin RuntimeOptions runtimes = new RuntimeOptions();

  private List<Assignment> assignments = List.of();

  void assign(List<Assignment> config) {
    assignments = config;
  }

  List<Assignment> assignments() {
    return assignments;
  }

  /** Reads the config files. */
  Overrides overrides(Invocation invocation) {
    return Overrides.read(invocation.environment(), conf, assignments);
  }

  Configuration withoutDescriptors(Invocation invocation) {
    List<Layer> layers = new ArrayList<>(defaults());
    layers.addAll(overrides(invocation).layers());
    Configuration config = Configuration.merge(layers);
    Log.get().redactor().learn(config.secrets().texts());
    return config;
  }

  private List<Layer> defaults() {
    if (!dev) {
      return List.of();
    }
    Map<String, @Nullable Object> values = new LinkedHashMap<>();
    values.put(StationKeys.NATS_URL, "localhost:4222");
    values.put(StationKeys.SERVICE_NAME, "dev-" + ThisProcess.groupId());
    values.put(StationKeys.DATA_DIR, "./data");
    return List.of(new Layer(Layer.Kind.DEFAULT, "--dev", values));
  }

  Resolver resolver(Invocation invocation) {
    ArchiveSettings settings = archives.settings(invocation.environment());
    return new Resolver(
        servicePath.entries(),
        invocation.environment(),
        named -> new Archives(settings, named, invocation.vertx()::await, Clock.systemUTC()),
        runtimes.installed(settings.cacheDir(), invocation.environment()));
  }

  Planner planner(
      Resolver resolver,
      String identifier,
      ResolveRequest.Scrutiny scrutiny,
      Invocation invocation) {
    if (instances != null && (instances < 1 || instances > ServiceOptions.MAX_INSTANCES)) {
      throw new UsageException(
          "--instances must be from 1 to " + ServiceOptions.MAX_INSTANCES + ".");
    }
    if ((startTimeout != null && startTimeout.isZero())
        || (stopTimeout != null && stopTimeout.isZero())) {
      throw new UsageException("--start-timeout and --stop-timeout must be longer than 0.");
    }
    Identifier parsed = Identifier.parse(identifier);
    return new Planner(resolver, () -> request(parsed, scrutiny, overrides(invocation)));
  }

  /** For the commands that stop at the plan. */
  Plan plan(String identifier, ResolveRequest.Scrutiny scrutiny, Invocation invocation) {
    runtimes.check(servicePath.entries());
    return planner(resolver(invocation), identifier, scrutiny, invocation).latest();
  }

  Optional<NatsSettings> nats(Plan plan) {
    String url = plan.config().text(StationKeys.NATS_URL);
    if (noNats || url == null) {
      return Optional.empty();
    }
    boolean byDefault =
        plan.config().history(List.of(StationKeys.NATS_URL)).get(0).layer().kind()
            == Layer.Kind.DEFAULT;
    return Optional.of(
        new NatsSettings(
            url,
            plan.config().text(StationKeys.NATS_USER),
            plan.config().text(StationKeys.NATS_PASSWORD),
            plan.name(),
            natsWait,
            byDefault));
  }

  private ResolveRequest request(
      Identifier identifier, ResolveRequest.Scrutiny scrutiny, Overrides overrides) {
    List<String> required = new ArrayList<>();
    if (scrutiny.judgesConfig()) {
      required.addAll(noNats ? List.of() : List.of(StationKeys.NATS_URL));
      required.addAll(List.of(StationKeys.SERVICE_NAME, StationKeys.DATA_DIR));
    }
    return new ResolveRequest(
        identifier,
        defaults(),
        overrides.layers(),
        overrides.files(),
        ServiceOptions.of(instances, worker),
        new Supervision(null, null, startTimeout, stopTimeout),
        required,
        scrutiny);
  }
}
