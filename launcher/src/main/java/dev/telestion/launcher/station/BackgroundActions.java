package dev.telestion.launcher.station;

import dev.telestion.archives.Archive;
import dev.telestion.archives.ReleaseLedger;
import dev.telestion.archives.releases.ReleaseEvent;
import dev.telestion.bus.Intake;
import dev.telestion.common.BadInputException;
import dev.telestion.common.Threads;
import dev.telestion.config.Configuration;
import dev.telestion.launcher.supervisor.MemberCounters;
import dev.telestion.launcher.supervisor.StationActions;
import dev.telestion.resolver.loading.ServiceJson;
import dev.telestion.resolver.loading.SharedArchive;
import dev.telestion.resolver.plan.Fallback;
import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.Plan;
import dev.telestion.resolver.plan.StationKeys;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Does for the supervisor what takes time. */
final class BackgroundActions implements StationActions {
  private static final Executor BACKGROUND = Threads.perTask("effect");
  private static final List<String> FIXED_KEYS =
      List.of(
          StationKeys.SERVICE_NAME,
          StationKeys.NATS_URL,
          StationKeys.NATS_USER,
          StationKeys.NATS_PASSWORD,
          StationKeys.NATS_CERT,
          StationKeys.NATS_KEY,
          StationKeys.NATS_CREDS);

  private final Planner planner;
  private final MemberRuns runs;
  private final Configuration firstConfig;
  private final SharedNats nats;
  private final ReleaseLedger ledger;
  private final Supplier<Duration> untilQuiet;

  BackgroundActions(
      Planner planner,
      MemberRuns runs,
      Plan first,
      SharedNats nats,
      ReleaseLedger ledger,
      Supplier<Duration> untilQuiet) {
    this.untilQuiet = untilQuiet;
    this.planner = planner;
    this.runs = runs;
    this.firstConfig = first.config();
    this.nats = nats;
    this.ledger = ledger;
  }

  @Override
  public Supervised start(Member member, MemberCounters counters) {
    return runs.start(member, counters);
  }

  @Override
  public void retire(MemberCounters counters) {
    runs.retire(counters);
  }

  @Override
  public void forget(MemberCounters counters) {
    runs.forget(counters);
  }

  @Override
  public Intake intake(MemberCounters counters) {
    return runs.intake(counters);
  }

  @Override
  public long messagesTo(String address) {
    return runs.traffic.messagesTo(address);
  }

  @Override
  public CompletableFuture<Boolean> isStillTrusted(Plan inForce) {
    return holding(inForce, () -> planner.isStillTrusted(inForce));
  }

  @Override
  public CompletableFuture<Void> connectBus() {
    return nats.connect();
  }

  @Override
  public CompletableFuture<Plan> replan(Replan kind, Plan inForce) {
    return holding(inForce, () -> prepared(planner.next(kind, inForce)));
  }

  @Override
  public CompletableFuture<Plan> preview(Replan kind, Plan inForce) {
    return holding(inForce, () -> checked(planner.forReload(kind), DataDirs::check));
  }

  @Override
  public CompletableFuture<Optional<Fallback>> earlier(
      Plan inForce, List<Archive> suspects, Set<String> avoided, String what) {
    return holding(
        inForce,
        () -> {
          Optional<Fallback> found = planner.earlier(inForce, suspects, avoided, what);
          found.ifPresent(fallback -> prepared(fallback.plan()));
          return found;
        });
  }

  @Override
  public CompletableFuture<Plan> rolledBack(Plan inForce, Archive archive) {
    return holding(inForce, () -> prepared(planner.rolledBack(inForce, archive)));
  }

  /**
   * Works in the background, once the records are up to date, with the plan's archives kept open.
   */
  private <T> CompletableFuture<T> holding(Plan inForce, Supplier<T> work) {
    inForce.shared().forEach(SharedArchive::retain);
    return ledger
        .inTurn(() -> {})
        .thenApplyAsync(
            recorded -> {
              try {
                return work.get();
              } finally {
                inForce.shared().forEach(SharedArchive::release);
              }
            },
            BACKGROUND);
  }

  @Override
  public CompletableFuture<Void> record(ReleaseEvent event, List<Archive> archives) {
    return ledger.record(event, archives);
  }

  @Override
  public Duration untilQuiet() {
    return untilQuiet.get();
  }

  // After the ledger's pending work, which may still have to store one of its archives.
  @Override
  public void discard(Plan plan) {
    var unused =
        ledger.inTurn(
            () -> {
              plan.close();
              ServiceJson.forgetClasses();
            });
  }

  private Plan prepared(Plan plan) {
    return checked(plan, DataDirs::create);
  }

  private Plan checked(Plan plan, Consumer<Plan> dataDirs) {
    try {
      for (String key : nats.settings == null ? List.of(StationKeys.SERVICE_NAME) : FIXED_KEYS) {
        if (!Objects.equals(firstConfig.text(key), plan.config().text(key))) {
          throw new BadInputException(
              key + " has changed, which a reload cannot apply. Restart the launcher.");
        }
      }
      dataDirs.accept(plan);
      return plan;
    } catch (RuntimeException e) {
      plan.close();
      throw e;
    }
  }
}
