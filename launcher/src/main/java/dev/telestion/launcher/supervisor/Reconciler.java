package dev.telestion.launcher.supervisor;

import dev.telestion.archives.Archive;
import dev.telestion.common.Failures;
import dev.telestion.common.ServiceFailure;
import dev.telestion.common.StartException;
import dev.telestion.resolver.plan.Fallback;
import dev.telestion.resolver.plan.Plan;
import dev.telestion.resolver.plan.Workload;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * After every change, moves the members one step towards what is wanted of them. It compares each
 * member's state with the plan in force and the operator's commands, stops those that must go in
 * reverse order, and starts those whose dependencies run. It owns the state of the station as a
 * whole, and makes the other parts of the supervisor.
 */
final class Reconciler implements FailurePolicy.Station {
  final CompletableFuture<Void> outcome = new CompletableFuture<>();
  final MemberTable members;
  final PlanChanges changes;
  final Reloads reloads;
  final Chronicle chronicle;
  private final Rounds rounds;
  private final Trials trials;
  private final FailedReleases failedReleases;
  private final Fallbacks fallbacks;
  private final Updates updates;

  private final Scheduler scheduler;
  private final StationActions actions;
  private final EventPublisher events;
  private final CallbackScope lifetime;
  private State state = State.STARTING;
  private @Nullable Throwable failure;
  private @Nullable LastMember lastMember;
  private boolean busRequested;
  private boolean busReady;
  private boolean awake;
  private volatile StationStatus status;

  Reconciler(
      Plan plan,
      Scheduler scheduler,
      StationActions actions,
      EventPublisher events,
      UpdateSettings settings) {
    this.scheduler = scheduler;
    this.actions = actions;
    this.events = events;
    this.lifetime = new CallbackScope(scheduler);
    FailurePolicy policy = new FailurePolicy(this, events);
    this.members =
        new MemberTable(plan, member -> new SupervisedMember(member, scheduler, actions, policy));
    this.chronicle = new Chronicle(events, members::all);
    SupervisorContext context =
        new SupervisorContext(members, actions, events, chronicle, lifetime, this::wake);
    this.rounds = new Rounds(context);
    this.trials = new Trials(context, settings.trial());
    this.failedReleases = new FailedReleases(context, trials, settings.trial());
    this.changes = new PlanChanges(context, trials);
    this.reloads = new Reloads(context, changes, trials, failedReleases);
    this.fallbacks = new Fallbacks(context, changes, trials, failedReleases, settings);
    this.updates =
        new Updates(context, trials, failedReleases, reloads, settings, this::stopBecauseOf);
    this.status = currentStatus();
  }

  void begin() {
    events.adopted(members.plan());
    for (Archive archive : members.plan().archives()) {
      String reason = archive.selection().fallbackReason();
      if (reason != null) {
        chronicle.tell(StationEvent.Kind.FALLBACK, Fallback.describe(archive, reason));
      }
    }
    trials.adopt();
    members.all().forEach(each -> each.waiters.expectStart());
    reconcile();
  }

  StationStatus status() {
    return status;
  }

  @Override
  public State state() {
    return state;
  }

  @Override
  public boolean isLeaving(SupervisedMember supervised) {
    return state == State.STOPPING || !supervised.isWanted() || changes.isLeaving(supervised);
  }

  @Override
  public void wake() {
    if (!awake) {
      awake = true;
      scheduler.execute(this::reconcile);
    }
  }

  @Override
  public void stir() {
    rounds.stir();
  }

  @Override
  public Trials trials() {
    return trials;
  }

  @Override
  public Chronicle chronicle() {
    return chronicle;
  }

  @Override
  public Fallbacks fallbacks() {
    return fallbacks;
  }

  @Override
  public FailedReleases failedReleases() {
    return failedReleases;
  }

  @Override
  public void stopBecauseOf(Throwable cause) {
    if (failure == null) {
      failure = cause;
    } else if (cause.getCause() != null) {
      events.error(null, Failures.describe(cause), cause.getCause());
    }
    stop();
  }

  void endAfter(String name) {
    lastMember = new LastMember(name, this, events, lifetime);
  }

  void stop() {
    if (state != State.STOPPING) {
      state = State.STOPPING;
      if (members.all().stream().anyMatch(supervised -> supervised.state().isActive())) {
        events.info(null, failure == null ? "Stopping" : "Stopping after a failure");
      }
      lifetime.end();
      changes.cancel();
      trials.cancel();
      reloads.cancel();
      wake();
    }
  }

  private void reconcile() {
    awake = false;
    if (outcome.isDone()) {
      return;
    }
    if (state != State.STOPPING) {
      changes.advance();
      rounds.look(trials.isAnyRunning());
      trials.advance();
    }
    if (state == State.RUNNING) {
      reloads.advance();
      updates.advance();
      if (lastMember != null) {
        lastMember.look();
      }
    }
    members
        .nextToStop(this::isLeaving)
        .forEach(supervised -> supervised.stop(leavesForGood(supervised)));
    for (SupervisedMember supervised : members.all()) {
      if (state == State.STOPPING || !supervised.isWanted()) {
        callOff(supervised);
      } else if (supervised.state() == State.WAITING && !changes.isLeaving(supervised)) {
        startIfDue(supervised);
      }
    }
    retireThoseAtRest();
    noteProgress();
    status = currentStatus();
    events.changed(status);
    if (state == State.STOPPING
        && members.all().stream().noneMatch(supervised -> supervised.state().isActive())) {
      chronicle.tell(
          StationEvent.Kind.STOPPED,
          failure == null
              ? "The station has stopped."
              : "The station has stopped after a failure: " + Failures.describe(failure));
      boolean unused =
          failure == null ? outcome.complete(null) : outcome.completeExceptionally(failure);
    }
  }

  private boolean leavesForGood(SupervisedMember supervised) {
    return state == State.STOPPING
        || changes.removes(supervised)
        || (!supervised.isWanted() && !supervised.waiters.isExpected());
  }

  // During a change of plan, a member that is at rest may be about to start again.
  private void retireThoseAtRest() {
    if (changes.isIdle()) {
      members
          .takeRemoved()
          .forEach(
              supervised -> {
                actions.retire(supervised.counters);
                actions.forget(supervised.counters);
              });
      for (SupervisedMember supervised : members.all()) {
        if (supervised.state() == State.STOPPED || supervised.state() == State.FAILED) {
          actions.retire(supervised.counters);
        }
      }
    }
  }

  private void callOff(SupervisedMember supervised) {
    if (supervised.state() == State.WAITING || supervised.state() == State.BACKOFF) {
      supervised.rest(State.STOPPED);
    }
    if (!supervised.state().isActive()) {
      supervised.waiters.settleStart(
          new ServiceFailure(
              supervised.name()
                  + " was stopped before it could "
                  + (supervised.member().isTask() ? "run to its end." : "start.")));
    }
  }

  private void startIfDue(SupervisedMember supervised) {
    if (supervised.member().workload() instanceof Workload.Unavailable missing) {
      // A later plan brings its archive.
      events.error(
          supervised,
          "Did not start: " + missing.reason() + "\nIt is tried again in the background.",
          null);
      supervised.noteFailure(missing.reason());
      supervised.rest(State.BACKOFF);
      supervised.waiters.settleStart(
          new StartException(supervised.name() + " did not start: " + missing.reason()));
      return;
    }
    List<SupervisedMember> unmet =
        members.unmet(
            supervised, dependency -> !dependency.hasCompleted() && isLeaving(dependency));
    for (SupervisedMember dependency : unmet) {
      boolean onItsWay =
          dependency.state().isActive()
              || (dependency.state() == State.WAITING && dependency.waiters.isExpected());
      if (supervised.waiters.isExpected() && !onItsWay) {
        supervised.boundWaitFor(dependency.name());
      }
    }
    if (unmet.isEmpty() && (busReady || !needsBus(supervised))) {
      if (trials.allowsStart(supervised)) {
        supervised.start();
      }
    } else if (unmet.isEmpty() && !busRequested) {
      // NATS is joined only now, because a member that has just started may be the broker.

      busRequested = true;
      lifetime.when(actions.connectBus(), this::busAnswered);
    }
  }

  private void busAnswered(@Nullable Throwable cause) {
    busRequested = false;
    busReady = cause == null;
    if (cause != null && state == State.STARTING) {
      stopBecauseOf(cause);
    } else if (cause != null) {
      for (SupervisedMember supervised : members.all()) {
        if (supervised.state() == State.WAITING && needsBus(supervised)) {
          supervised.failStart(cause);
        }
      }
    }
    wake();
  }

  private void noteProgress() {
    if (state == State.STARTING
        && changes.isIdle()
        && members.all().stream()
            .allMatch(
                supervised ->
                    supervised.hasStarted()
                        || !supervised.isWanted()
                        || !supervised.member().isRequired())) {
      state = State.RUNNING;
      chronicle.tell(StationEvent.Kind.STARTED, "The station has started.");
      wake();
    }
    if (state != State.STOPPING
        && changes.isIdle()
        && !reloads.isReloading()
        && members.all().stream()
            .allMatch(
                supervised ->
                    supervised.isWanted()
                        && !supervised.member().isManual()
                        && supervised.member().every() == null
                        && (supervised.hasCompleted() || supervised.state() == State.FAILED))) {
      if (members.all().stream().noneMatch(supervised -> supervised.hasCompleted())) {
        failure = new ServiceFailure("Every service has failed.");
      }
      stop();
    }
  }

  private StationStatus currentStatus() {
    boolean ready =
        state != State.STOPPING && members.all().stream().allMatch(SupervisedMember::isReady);
    List<StationStatus.Service> services =
        members.all().stream()
            .map(
                supervised ->
                    supervised.status(
                        updates.annotated(trials.statusOf(supervised)), rounds.of(supervised)))
            .toList();
    return new StationStatus(members.plan().name(), state, ready, reloads.isReloading(), services);
  }

  private static boolean needsBus(SupervisedMember supervised) {
    return supervised.member().isVerticle();
  }
}
