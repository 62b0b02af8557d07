package dev.telestion.launcher.station;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.telestion.archives.Archive;
import dev.telestion.archives.ArchiveSettingsBuilder;
import dev.telestion.archives.ReleaseLedger;
import dev.telestion.archives.releases.ReleaseEvent;
import dev.telestion.archives.testing.GnuPg;
import dev.telestion.archives.testing.TestMachine;
import dev.telestion.archives.testing.Zips;
import dev.telestion.bus.Intake;
import dev.telestion.common.StartException;
import dev.telestion.launcher.supervisor.MemberCounters;
import dev.telestion.launcher.supervisor.ReleaseStatus;
import dev.telestion.launcher.supervisor.StationActions;
import dev.telestion.launcher.supervisor.StationStatus;
import dev.telestion.launcher.supervisor.Supervisor;
import dev.telestion.launcher.supervisor.SupervisorListener;
import dev.telestion.launcher.supervisor.ThreadScheduler;
import dev.telestion.launcher.supervisor.UpdateSettings;
import dev.telestion.resolver.model.Identifier;
import dev.telestion.resolver.model.ServiceOptions;
import dev.telestion.resolver.plan.Fallback;
import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.Plan;
import dev.telestion.resolver.plan.ResolutionException;
import dev.telestion.resolver.plan.ResolveRequest;
import dev.telestion.resolver.plan.Resolver;
import dev.telestion.resolver.plan.Workload;
import dev.telestion.resolver.spi.Runtimes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * Seeded histories of releases, host faults, kills and reboots, played on the real cache, trust,
 * resolver and supervisor. Only the services are pretended.
 */
class HistoriesTest {
  private static final UpdateSettings UNATTENDED =
      new UpdateSettings(Duration.ofMillis(25), false, true, null, null, Duration.ZERO);
  private static final int MOST_BOOTS = 8;

  private enum Kind {
    GOOD,
    DOES_NOT_START,
    DIES,
    ENDS_THE_LAUNCHER,
    HAS_NO_DESCRIPTOR,
    BY_A_STRANGER,
    HALF_UPLOADED
  }

  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Upload(byte[] archive, byte[] signature) {}

  @RegisterExtension final TestMachine machine = new TestMachine();
  private final Map<String, Upload> uploads = new HashMap<>();
  private final Set<Kind> everStarted = ConcurrentHashMap.newKeySet();

  @Test
  void onceAGoodVersionHasRunAnUnattendedStationEndsUpOnOne() {
    ArchiveSettingsBuilder settings = machine.trusting(GnuPg.PUBLISHER);
    for (int seed = 0; seed < 200; seed++) {
      Random random = new Random(seed);
      List<String> story = new ArrayList<>(List.of("seed " + seed));
      settings.cacheDir(machine.home.resolve("cache-" + seed));
      publish(Kind.GOOD, 0);
      ReleaseEvent reached = random.nextBoolean() ? ReleaseEvent.STARTED : ReleaseEvent.PROVEN;
      new Boot(settings)
          .runUntil(boot -> boot.recorded.contains(reached))
          .end(random.nextInt(4) == 0);
      for (int step = 1; step <= 3; step++) {
        Kind kind = Kind.values()[random.nextInt(Kind.values().length)];
        publish(kind, step);
        story.add(kind + (random.nextInt(4) == 0 ? ", " + breakTheHost(random) : ""));
        int moment = 1 + random.nextInt(6);
        boolean killed = random.nextBoolean();
        new Boot(settings)
            .runUntil(boot -> boot.recorded.size() >= moment || boot.isSettled())
            .end(killed);
        story.add((killed ? "killed" : "stopped") + " at " + moment);
      }
      story.add(random.nextBoolean() ? breakTheHost(random) : "host as it was");
      boolean good = false;
      for (int boots = 0; boots < MOST_BOOTS && !good; boots++) {
        Boot boot = new Boot(settings).runUntil(Boot::isSettled);
        good = boot.isSettled();
        boot.end(false);
      }
      assertThat(good).as("%s", story).isTrue();
    }
    assertThat(everStarted)
        .containsExactlyInAnyOrder(
            Kind.GOOD, Kind.DOES_NOT_START, Kind.DIES, Kind.ENDS_THE_LAUNCHER);
  }

  private void publish(Kind kind, int number) {
    Upload upload =
        uploads.computeIfAbsent(
            kind + " " + number,
            name -> {
              String descriptor =
                  "{\"main\": \"exec:true\", \"args\": [\"%s\", \"%d\"]}".formatted(kind, number);
              byte[] zip =
                  Zips.of(
                      Map.of(
                          kind == Kind.HAS_NO_DESCRIPTOR ? "other.json" : "app.json",
                          descriptor.getBytes(UTF_8)));
              return new Upload(
                  kind == Kind.HALF_UPLOADED ? Arrays.copyOf(zip, 50) : zip,
                  (kind == Kind.BY_A_STRANGER ? GnuPg.STRANGER : GnuPg.PUBLISHER).sign(zip));
            });
    machine.host.publish(upload.archive(), upload.signature());
  }

  private String breakTheHost(Random random) {
    int status = List.of(200, 401, 404, 503).get(random.nextInt(4));
    Stream.of("/app.zip", "/app.zip.asc")
        .forEach(
            path ->
                machine.host.on(
                    path,
                    call -> {
                      call.head(status);
                      call.send("<html>Sign in</html>".getBytes(UTF_8));
                    }));
    return "host answers " + status;
  }

  /** One life of a launcher. */
  private final class Boot implements StationActions, SupervisorListener {
    final List<ReleaseEvent> recorded = new CopyOnWriteArrayList<>();
    volatile Kind running;

    private final ReleaseLedger ledger;
    private final Set<CompletableFuture<?>> work = ConcurrentHashMap.newKeySet();
    private final ThreadScheduler scheduler = new ThreadScheduler();
    private BackgroundActions real;
    private Supervisor supervisor;
    private volatile boolean hostAsked;

    Boot(ArchiveSettingsBuilder settings) {
      ledger = new ReleaseLedger(settings.build().cacheDir());
      Resolver resolver =
          new Resolver(
              List.of(), System.getenv(), named -> TestMachine.archives(settings), Runtimes.NONE);
      ResolveRequest request =
          ResolveRequest.of(
              Identifier.parse(machine.host.url("/app.zip") + "::app"),
              List.of(),
              ServiceOptions.NONE);
      Planner planner =
          new Planner(
              policy -> resolver.resolve(request, policy), resolver::archives, ledger, UNATTENDED);
      try {
        Plan plan = planner.first();
        real =
            new BackgroundActions(
                planner, null, plan, new SharedNats(null), ledger, () -> Duration.ZERO);
        supervisor = new Supervisor(plan, scheduler, this, List.of(this), UNATTENDED);
        supervisor.begin();
      } catch (ResolutionException down) {
        supervisor = null;
      }
    }

    /** It runs a good version that has been recorded as such, and has nothing more to try. */
    boolean isSettled() {
      if (isOver()) {
        return false;
      }
      return CompletableFuture.supplyAsync(() -> null, scheduler)
          .thenApplyAsync(
              turn -> {
                StationStatus status = supervisor.status();
                return hostAsked
                    && running == Kind.GOOD
                    && status.ready()
                    && !status.reloading()
                    && work.stream().allMatch(CompletableFuture::isDone)
                    && status.services().get(0).release().stage() != ReleaseStatus.Stage.TRIAL;
              },
              scheduler)
          .join();
    }

    private boolean isOver() {
      return supervisor == null || supervisor.outcome().isDone();
    }

    Boot runUntil(Predicate<Boot> condition) {
      await()
          .pollDelay(Duration.ZERO)
          .pollInterval(Duration.ofMillis(2))
          .pollInSameThread()
          .until(() -> isOver() || condition.test(this));
      assertThat(scheduler.broken()).isNotDone();
      return this;
    }

    void end(boolean killed) {
      if (killed) {
        ledger.abandon();
      }
      if (supervisor != null) {
        supervisor.stopAll();
        supervisor.outcome().exceptionally(failure -> null).join();
      }
      work.forEach(future -> future.exceptionally(failure -> null).join());
      ledger.close();
    }

    private <T> CompletableFuture<T> tracked(CompletableFuture<T> future) {
      work.add(future);
      return future;
    }

    @Override
    public CompletableFuture<Plan> preview(Replan kind, Plan inForce) {
      return real.preview(kind, inForce);
    }

    @Override
    public Supervised start(Member member, MemberCounters counters) {
      Kind kind = Kind.valueOf(((Workload.Exec) member.workload()).command().get(1));
      everStarted.add(kind);
      running = kind;
      if (kind == Kind.ENDS_THE_LAUNCHER) {
        ledger.abandon();
        supervisor.stopAllQuickly();
      }
      return new Pretended(kind);
    }

    @Override
    public CompletableFuture<Void> connectBus() {
      return real.connectBus();
    }

    @Override
    public CompletableFuture<Plan> replan(Replan kind, Plan inForce) {
      CompletableFuture<Plan> plan = tracked(real.replan(kind, inForce));
      hostAsked = true;
      return plan;
    }

    @Override
    public CompletableFuture<Optional<Fallback>> earlier(
        Plan inForce, List<Archive> suspects, Set<String> avoided, String what) {
      return tracked(real.earlier(inForce, suspects, avoided, what));
    }

    @Override
    public CompletableFuture<Boolean> isStillTrusted(Plan inForce) {
      return real.isStillTrusted(inForce);
    }

    @Override
    public Intake intake(MemberCounters counters) {
      return Intake.NONE;
    }

    @Override
    public long messagesTo(String address) {
      return 0;
    }

    @Override
    public CompletableFuture<Plan> rolledBack(Plan inForce, Archive archive) {
      return real.rolledBack(inForce, archive);
    }

    @Override
    public CompletableFuture<Void> record(ReleaseEvent event, List<Archive> archives) {
      return tracked(real.record(event, archives).thenRun(() -> recorded.add(event)));
    }

    @Override
    public Duration untilQuiet() {
      return Duration.ZERO;
    }

    @Override
    public void discard(Plan plan) {
      real.discard(plan);
    }
  }

  private record Pretended(Kind kind) implements StationActions.Supervised {
    private static final CompletableFuture<Void> DONE = CompletableFuture.completedFuture(null);

    @Override
    public CompletableFuture<Void> started() {
      return kind == Kind.GOOD || kind == Kind.DIES
          ? DONE
          : CompletableFuture.failedFuture(new StartException("fault"));
    }

    @Override
    public CompletableFuture<Void> ended() {
      return kind == Kind.DIES
          ? CompletableFuture.failedFuture(new StartException("fault"))
          : new CompletableFuture<>();
    }

    @Override
    public CompletableFuture<Void> checkHealth() {
      return DONE;
    }

    @Override
    public CompletableFuture<Void> stop() {
      return DONE;
    }

    @Override
    public CompletableFuture<Void> kill() {
      return DONE;
    }
  }
}
