package dev.telestion.launcher.station;

import dev.telestion.config.ConfigException;
import dev.telestion.config.Configuration;
import dev.telestion.descriptors.deploy.Deployer;
import dev.telestion.descriptors.loading.ServiceJson;
import dev.telestion.descriptors.plan.Member;
import dev.telestion.descriptors.plan.Plan;
import dev.telestion.descriptors.plan.StationKeys;
import dev.telestion.launcher.nats.NatsLink;
import dev.telestion.launcher.nats.NatsSettings;
import dev.telestion.launcher.supervisor.Counters;
import dev.telestion.launcher.supervisor.Effects;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Does for the supervisor what takes time. */
final class StationEffects implements Effects, AutoCloseable {
  private static final Executor BACKGROUND = work -> Deployer.thread("effect", work).start();
  private static final List<String> FIXED_KEYS =
      List.of(
          StationKeys.SERVICE_NAME,
          StationKeys.NATS_URL,
          StationKeys.NATS_USER,
          StationKeys.NATS_PASSWORD);

  private final Planner planner;
  private final Deployer deployer;
  private final Configuration firstConfig;
  private final @Nullable NatsSettings natsSettings;
  private final Executor ledger;
  private volatile @Nullable NatsLink nats;

  /**
   * Connects to nothing yet.
   *
   * @param ledger the thread that records started archives, which must see them before they close
   */
  StationEffects(
      Planner planner,
      Deployer deployer,
      Plan first,
      @Nullable NatsSettings natsSettings,
      Executor ledger) {
    this.planner = planner;
    this.deployer = deployer;
    this.firstConfig = first.config();
    this.natsSettings = natsSettings;
    this.ledger = ledger;
  }

  @Override
  public Supervised start(Member member, Counters counters) {
    return new ServiceRun(member, counters, deployer, nats);
  }

  @Override
  public CompletableFuture<Void> connectBus() {
    NatsSettings settings = natsSettings;
    return settings == null
        ? CompletableFuture.completedFuture(null)
        : CompletableFuture.runAsync(
            () -> nats = NatsLink.connect(settings).orElse(null), BACKGROUND);
  }

  @Override
  public CompletableFuture<Plan> replan() {
    return CompletableFuture.supplyAsync(() -> prepared(planner.latest()), BACKGROUND);
  }

  @Override
  public CompletableFuture<Optional<Plan>> fallBack(Member failed) {
    return CompletableFuture.supplyAsync(
        () -> planner.fallBack(failed).map(this::prepared), BACKGROUND);
  }

  @Override
  public void discard(Plan plan) {
    ledger.execute(
        () -> {
          plan.close();
          ServiceJson.forgetClasses();
        });
  }

  private Plan prepared(Plan plan) {
    try {
      for (String key : natsSettings == null ? List.of(StationKeys.SERVICE_NAME) : FIXED_KEYS) {
        if (!Objects.equals(firstConfig.text(key), plan.config().text(key))) {
          throw new ConfigException(
              key + " has changed, which a reload cannot apply. Restart the launcher.");
        }
      }
      DataDirs.create(plan);
      return plan;
    } catch (RuntimeException e) {
      plan.close();
      throw e;
    }
  }

  @Override
  public void close() {
    NatsLink link = nats;
    if (link != null) {
      link.close();
    }
  }
}
