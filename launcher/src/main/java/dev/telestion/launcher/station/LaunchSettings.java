package dev.telestion.launcher.station;

import dev.telestion.archives.ArchiveSettings;
import dev.telestion.config.Layer;
import dev.telestion.config.Overrides;
import dev.telestion.launcher.nats.NatsFiles;
import dev.telestion.launcher.nats.NatsSettings;
import dev.telestion.launcher.supervisor.UpdateSettings;
import dev.telestion.launcher.vertx.VertxBoot;
import dev.telestion.resolver.model.Identifier;
import dev.telestion.resolver.model.ServiceOptions;
import dev.telestion.resolver.model.Supervision;
import dev.telestion.resolver.plan.Plan;
import dev.telestion.resolver.plan.ResolveRequest;
import dev.telestion.resolver.plan.StationKeys;
import dev.telestion.resolver.plan.VersionPolicy;
import dev.telestion.resolver.spi.MavenRuntime;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that the operator has said about a run, apart from what to run.
 *
 * @param natsWait null under {@code --no-nats}
 */
public record LaunchSettings(
    List<String> servicePath,
    ConfigSources config,
    @Nullable Duration natsWait,
    ServiceOptions options,
    Supervision supervision,
    ArchiveSettings archives,
    MavenRuntime.Settings maven,
    VertxSettings vertx,
    UpdateSettings updates) {
  /** For the commands that stop at the plan. */
  public Plan plan(Identifier identifier, ResolveRequest.Purpose purpose, VertxBoot boot) {
    vertx.check(servicePath);
    return Planner.announce(
        Planner.hideSecrets(
            resolverSettings()
                .resolver(boot)
                .resolve(request(identifier, purpose), VersionPolicy.PUBLISHED)));
  }

  public LaunchSettings withoutDownloads() {
    return new LaunchSettings(
        servicePath,
        config,
        natsWait,
        options,
        supervision,
        archives.withoutRequests(),
        maven,
        vertx,
        updates);
  }

  public boolean usesNats() {
    return natsWait != null;
  }

  ResolverSettings resolverSettings() {
    return new ResolverSettings(servicePath, config.environment(), archives, maven);
  }

  /** Reads the config files anew. */
  ResolveRequest request(Identifier identifier, ResolveRequest.Purpose purpose) {
    List<String> required = new ArrayList<>();
    if (purpose.judgesConfig()) {
      required.addAll(usesNats() ? List.of(StationKeys.NATS_URL) : List.of());
      required.addAll(List.of(StationKeys.SERVICE_NAME, StationKeys.DATA_DIR));
    }
    Overrides overrides = config.overrides();
    return new ResolveRequest(
        identifier,
        config.defaults(),
        overrides.layers(),
        overrides.files(),
        options,
        supervision,
        required,
        purpose);
  }

  @Nullable NatsSettings nats(Plan plan) {
    String url = plan.config().text(StationKeys.NATS_URL);
    if (natsWait == null || url == null) {
      return null;
    }
    boolean byDefault =
        plan.config().history(List.of(StationKeys.NATS_URL)).get(0).layer().kind()
            == Layer.Kind.DEFAULT;
    return new NatsSettings(
        url,
        plan.config().text(StationKeys.NATS_USER),
        plan.config().text(StationKeys.NATS_PASSWORD),
        new NatsFiles(
            archives.transport().caCertificates(),
            plan.config().text(StationKeys.NATS_CERT),
            plan.config().text(StationKeys.NATS_KEY),
            plan.config().text(StationKeys.NATS_CREDS)),
        plan.name(),
        updates.unattended() ? null : natsWait,
        byDefault);
  }
}
