package dev.telestion.launcher.supervisor;

import dev.telestion.config.Configuration;
import dev.telestion.resolver.model.ServiceOptions;
import dev.telestion.resolver.model.Supervision;
import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.Plan;
import dev.telestion.resolver.plan.Workload;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * A supervisor among services that do only what the test tells them. It notes broken invariants.
 */
public final class FakeStation implements StationActions, SupervisorListener {
  final FakeClock clock = new FakeClock();
  final List<Run> runs = new ArrayList<>();
  final List<String> history = new ArrayList<>();
  final List<String> violations = new ArrayList<>();
  final List<Plan> discarded = new ArrayList<>();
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
    plan = plan(members);
    nextPlan = CompletableFuture.completedFuture(plan(members));
    supervisor = new Supervisor(plan, clock, this, List.of(this));
  }

  /** A running supervisor on the real clock, among services that start and stop at once. */
  public static Supervisor onItsOwnThread(Member... members) {
    FakeStation world = new FakeStation(members);
    Supervisor supervisor =
        new Supervisor(world.plan, new ThreadScheduler(), world, List.of(world));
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
        List.of());
  }

  static Plan plan(Member... members) {
    return new Plan(
        "station",
        true,
        Configuration.merge(List.of()),
        List.of(members),
        List.of(),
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
    CompletableFuture<String> answer = supervisor.reload();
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
    Run previous = run(member.name());
    if (previous != null && !previous.isGone()) {
      violations.add(member.name() + " runs twice");
    }
    if (!plan.members().contains(member) || discarded.contains(plan)) {
      violations.add(member.name() + " is started from a plan that is not in force");
    }
    for (String name : member.after()) {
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
  public CompletableFuture<Void> connectBus() {
    return bus;
  }

  @Override
  public CompletableFuture<Plan> replan() {
    return nextPlan.thenApply(next -> plan(next.members().toArray(new Member[0])));
  }

  @Override
  public CompletableFuture<Optional<Plan>> fallBack(Member failed) {
    return CompletableFuture.completedFuture(Optional.empty());
  }

  @Override
  public void discard(Plan old) {
    discarded.add(old);
  }

  @Override
  public void adopted(Plan adopted) {
    plan = adopted;
  }
}
