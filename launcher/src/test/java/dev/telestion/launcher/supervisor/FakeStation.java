package dev.telestion.launcher.supervisor;

import dev.telestion.archives.Archive;
import dev.telestion.archives.releases.ReleaseEvent;
import dev.telestion.archives.releases.ReleaseMarks;
import dev.telestion.archives.releases.Selection;
import dev.telestion.bus.Intake;
import dev.telestion.common.ServiceFailure;
import dev.telestion.config.Configuration;
import dev.telestion.resolver.loading.SharedArchive;
import dev.telestion.resolver.model.ServiceOptions;
import dev.telestion.resolver.model.Supervision;
import dev.telestion.resolver.plan.Fallback;
import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.Plan;
import dev.telestion.resolver.plan.Workload;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * A supervisor among services that do only what the test tells them. It notes broken invariants.
 */
public final class FakeStation implements StationActions, SupervisorListener {
  static final UpdateSettings ATTENDED =
      new UpdateSettings(Duration.ofSeconds(60), false, false, null, null, Duration.ZERO);

  /** Each as "FAILED a2". */
  final List<String> records = new ArrayList<>();

  final Set<String> toldToStop = new HashSet<>();
  private final Set<String> wasAutomatic = new HashSet<>();
  boolean anyoneWasStarted;
  Duration untilQuiet = Duration.ZERO;
  final FakeClock clock = new FakeClock();
  final List<Run> runs = new ArrayList<>();
  final List<String> history = new ArrayList<>();
  final List<String> violations = new ArrayList<>();
  final List<Plan> discarded = new ArrayList<>();
  final List<StationEvent> events = new ArrayList<>();
  final List<String> alerts = new ArrayList<>();
  final Map<String, Intake> intakes = new HashMap<>();
  private final Map<String, Long> messages = new HashMap<>();
  private final Map<MemberCounters, String> names = new HashMap<>();
  final Supervisor supervisor;
  Consumer<Run> onStart = run -> run.started.complete(null);
  Consumer<Run> onStop = run -> run.stopped.complete(null);
  CompletableFuture<Void> bus = CompletableFuture.completedFuture(null);
  CompletableFuture<Plan> nextPlan;
  Plan plan;

  final class Run implements Supervised {
    final Member member;
    final CompletableFuture<Void> started = new CompletableFuture<>();
    final CompletableFuture<Void> ended = new CompletableFuture<>();
    final CompletableFuture<Void> stopped = new CompletableFuture<>();
    CompletableFuture<Void> health = CompletableFuture.completedFuture(null);
    boolean askedToStop;
    boolean killed;

    Run(Member member) {
      this.member = member;
    }

    /** The member's name and version, such as "a1". */
    String label() {
      return member.identifier();
    }

    boolean isGone() {
      return killed || (askedToStop && stopped.isDone());
    }

    @Override
    public CompletableFuture<Void> started() {
      return started;
    }

    @Override
    public CompletableFuture<Void> ended() {
      return ended;
    }

    @Override
    public CompletableFuture<Void> checkHealth() {
      return health;
    }

    @Override
    public CompletableFuture<Void> stop() {
      history.add("stop " + label());
      askedToStop = true;
      onStop.accept(this);
      return stopped;
    }

    @Override
    public CompletableFuture<Void> kill() {
      history.add("kill " + label());
      killed = true;
      return stopped;
    }
  }

  FakeStation(Member... members) {
    this(ATTENDED, members);
  }

  FakeStation(UpdateSettings settings, Member... members) {
    plan = plan(members);
    nextPlan = CompletableFuture.completedFuture(plan(members));
    supervisor = new Supervisor(plan, clock, this, List.of(this), settings);
  }

  /** A running supervisor on the real clock, among services that start and stop at once. */
  public static Supervisor onItsOwnThread(Member... members) {
    FakeStation world = new FakeStation(members);
    Supervisor supervisor =
        new Supervisor(world.plan, new ThreadScheduler(), world, List.of(world), ATTENDED);
    supervisor.begin();
    return supervisor;
  }

  /** The label's last character is the version; {@code after} takes names. */
  public static Member member(String label, String... after) {
    return member(label, false, Supervision.UNSET, after);
  }

  static Member member(String label, boolean optional, Supervision supervision, String... after) {
    Workload workload = new Workload.InProcess(label, ServiceOptions.NONE, null, null, null);
    String name = label.substring(0, label.length() - 1);
    return new Member(
        name,
        label,
        workload,
        Configuration.merge(List.of()),
        List.of(after),
        optional,
        supervision,
        List.of(),
        null,
        List.of());
  }

  /** The member as it comes from an archive of its own, of which version 0 is proven. */
  static Member packed(Member member) {
    int version = member.identifier().charAt(member.name().length()) - '0';
    return new Member(
        member.name(),
        member.identifier(),
        member.workload(),
        member.config(),
        member.after(),
        member.optional(),
        member.supervision(),
        List.of(
            new FakeArchive(
                member.name(),
                version,
                new Selection(
                    version == 0, false, version == 0 ? null : ReleaseMarks.NONE, null, null))),
        null,
        member.stacks());
  }

  static Plan plan(Member... members) {
    return new Plan(
        "station",
        true,
        Configuration.merge(List.of()),
        List.of(members),
        List.of(),
        Stream.of(members)
            .flatMap(member -> member.archives().stream())
            .distinct()
            .map(archive -> new SharedArchive("", archive))
            .toList(),
        Map.of(),
        Map.of(),
        List.of(),
        () -> {});
  }

  FakeStation begin() {
    supervisor.begin();
    return settle();
  }

  FakeStation settle() {
    return pass(0);
  }

  FakeStation pass(long millis) {
    clock.pass(Duration.ofMillis(millis));
    return this;
  }

  CompletableFuture<String> reload(Member... members) {
    nextPlan = CompletableFuture.completedFuture(plan(members));
    CompletableFuture<String> answer =
        supervisor.reload(StationActions.Replan.RELOAD).thenApply(ReloadSummary::text);
    settle();
    return answer;
  }

  /** The latest run of the member. */
  Run run(String name) {
    return runs.stream()
        .filter(run -> run.member.name().equals(name))
        .reduce((first, second) -> second)
        .orElse(null);
  }

  void crash(String name) {
    run(name).ended.completeExceptionally(new IllegalStateException("crash"));
    settle();
  }

  StationStatus.Service status(String name) {
    return supervisor.status().services().stream()
        .filter(service -> service.member().name().equals(name))
        .findFirst()
        .orElseThrow();
  }

  @Override
  public Supervised start(Member member, MemberCounters counters) {
    names.put(counters, member.name());
    Run previous = run(member.name());
    if (previous != null && !previous.isGone()) {
      violations.add(member.name() + " runs twice");
    }
    if (!plan.members().contains(member) || discarded.contains(plan)) {
      violations.add(member.name() + " is started from a plan that is not in force");
    }
    if (member.archive() != null
        && !member.archive().selection().proven()
        && !records.contains("ATTEMPTED " + member.identifier())) {
      violations.add(member.identifier() + " starts before its attempt is recorded");
    }
    if (member.isManual() && !anyoneWasStarted && !wasAutomatic.contains(member.name())) {
      violations.add(member.name() + " starts unasked");
    }
    for (String name : member.after()) {
      if (plan.members().stream().anyMatch(other -> other.name().equals(name) && other.isTask())) {
        if (runs.stream()
            .noneMatch(
                run ->
                    run.member.name().equals(name)
                        && run.ended.isDone()
                        && !run.ended.isCompletedExceptionally())) {
          violations.add(member.name() + " starts before " + name + " has run to its end");
        }
        continue;
      }
      Run dependency = run(name);
      boolean up =
          dependency != null
              && dependency.started.isDone()
              && !dependency.started.isCompletedExceptionally();
      boolean finished =
          up && dependency.ended.isDone() && !dependency.ended.isCompletedExceptionally();
      if (!finished && (!up || dependency.askedToStop || dependency.killed)) {
        violations.add(member.name() + " starts while " + name + " does not run");
      }
    }
    Run run = new Run(member);
    runs.add(run);
    history.add("start " + run.label());
    onStart.accept(run);
    return run;
  }

  @Override
  public Intake intake(MemberCounters counters) {
    return intakes.getOrDefault(names.getOrDefault(counters, ""), Intake.NONE);
  }

  @Override
  public long messagesTo(String address) {
    return messages.getOrDefault(address, 0L);
  }

  @Override
  public CompletableFuture<Boolean> isStillTrusted(Plan inForce) {
    return CompletableFuture.completedFuture(true);
  }

  @Override
  public void occurred(StationEvent event) {
    events.add(event);
    if (event.isAlert()) {
      lasted(event);
    }
  }

  @Override
  public void lasted(StationEvent event) {
    alerts.add(event.kind().label() + " " + event.service());
  }

  /** So many more messages come for the member's inlet, and it takes so many. */
  FakeStation flow(String name, int arriving, int taken) {
    Intake old = intakes.getOrDefault(name, Intake.NONE);
    intakes.put(
        name,
        new Intake(
            Set.of("to-" + name),
            old.arrived() + arriving,
            old.taken() + taken,
            old.waiting() + arriving - taken,
            old.waiting() + arriving - taken >= 1000));
    return publish("to-" + name, arriving);
  }

  FakeStation publish(String address, long count) {
    messages.merge(address, count, Long::sum);
    supervisor.stir();
    return this;
  }

  Problem.Kind problem(String name) {
    return status(name).problem() == null ? null : status(name).problem().kind();
  }

  @Override
  public CompletableFuture<Void> connectBus() {
    return bus;
  }

  @Override
  public CompletableFuture<Plan> replan(Replan kind, Plan inForce) {
    return nextPlan.thenApply(next -> plan(next.members().toArray(new Member[0])));
  }

  @Override
  public CompletableFuture<Plan> preview(Replan kind, Plan inForce) {
    return replan(kind, inForce);
  }

  @Override
  public CompletableFuture<Optional<Fallback>> earlier(
      Plan inForce, List<Archive> suspects, Set<String> avoided, String what) {
    Member[] members =
        inForce.members().stream()
            .map(
                member ->
                    member.archive() instanceof FakeArchive archive
                            && suspects.contains(archive)
                            && archive.number() > 0
                        ? packed(
                            member(
                                member.name() + (archive.number() - 1),
                                member.optional(),
                                member.supervision(),
                                member.after().toArray(String[]::new)))
                        : member)
            .toArray(Member[]::new);
    return CompletableFuture.completedFuture(
        Optional.of(Fallback.to(plan(members), suspects, what))
            .filter(earlier -> !earlier.failed().isEmpty()));
  }

  @Override
  public CompletableFuture<Plan> rolledBack(Plan inForce, Archive archive) {
    return earlier(inForce, List.of(archive), Set.of(), "")
        .thenApply(
            earlier -> earlier.orElseThrow(() -> new ServiceFailure("no earlier version")).plan());
  }

  @Override
  public CompletableFuture<Void> record(ReleaseEvent event, List<Archive> archives) {
    archives.forEach(
        archive ->
            records.add(
                event + " " + ((FakeArchive) archive).name() + ((FakeArchive) archive).number()));
    return CompletableFuture.completedFuture(null);
  }

  @Override
  public Duration untilQuiet() {
    return untilQuiet;
  }

  @Override
  public void discard(Plan old) {
    discarded.add(old);
  }

  @Override
  public void adopted(Plan adopted) {
    plan = adopted;
    adopted.members().stream()
        .filter(member -> !member.isManual())
        .forEach(member -> wasAutomatic.add(member.name()));
  }
}
