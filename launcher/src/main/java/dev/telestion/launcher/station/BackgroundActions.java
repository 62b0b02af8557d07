package dev.telestion.launcher.station;

import dev.telestion.common.BadInputException;
import dev.telestion.common.Threads;
import dev.telestion.config.Configuration;
import dev.telestion.deploy.Deployer;
import dev.telestion.launcher.nats.NatsLink;
import dev.telestion.launcher.nats.NatsSettings;
import dev.telestion.launcher.supervisor.MemberCounters;
import dev.telestion.launcher.supervisor.StationActions;
import dev.telestion.resolver.loading.ServiceJson;
import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.Plan;
import dev.telestion.resolver.plan.StationKeys;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Does for the supervisor what takes time. */
final class BackgroundActions implements StationActions, AutoCloseable {
  private static final Executor BACKGROUND = Threads.perTask("effect");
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
  BackgroundActions(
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
  public Supervised start(Member member, MemberCounters counters) {
    return new HostedRun(member, counters, deployer, nats);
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
          throw new BadInputException(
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
