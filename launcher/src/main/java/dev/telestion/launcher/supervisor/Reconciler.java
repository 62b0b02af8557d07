package dev.telestion.launcher.supervisor;

import dev.telestion.common.Failures;
import dev.telestion.common.ServiceFailure;
import dev.telestion.resolver.plan.Plan;
import dev.telestion.resolver.plan.Workload;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** After every change, moves the members one step towards what is wanted of them. */
final class Reconciler implements FailurePolicy.Station {
  final CompletableFuture<Void> outcome = new CompletableFuture<>();
  final MemberTable roster;
  final PlanChanges changes;

  private final Scheduler scheduler;
  private final StationActions effects;
  private final EventPublisher reporter;
  private final CallbackScope lifetime;
  private State state = State.STARTING;
  private @Nullable Throwable failure;
  private boolean busRequested;
  private boolean busReady;
  private boolean awake;
  private volatile StationStatus status;

  Reconciler(Plan plan, Scheduler scheduler, StationActions effects, EventPublisher reporter) {
    this.scheduler = scheduler;
    this.effects = effects;
    this.reporter = reporter;
    this.lifetime = new CallbackScope(scheduler);
    FailurePolicy consequences = new FailurePolicy(this, reporter);
    this.roster =
        new MemberTable(
            plan, member -> new SupervisedMember(member, scheduler, effects, consequences));
    this.changes = new PlanChanges(roster, effects, reporter, this::wake);
    this.status = currentStatus();
  }

  void begin() {
    reporter.adopted(roster.plan());
    roster.slots().forEach(SupervisedMember::expectStart);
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
  public boolean isLeaving(SupervisedMember slot) {
    return state == State.STOPPING || !slot.wanted || changes.isLeaving(slot);
  }

  @Override
  public void wake() {
    if (!awake) {
      awake = true;
      scheduler.execute(this::reconcile);
    }
  }

  @Override
  public void fallBack(SupervisedMember slot, Runnable otherwise) {
    changes.requestFallBack(slot, otherwise);
  }

  @Override
  public void stopBecauseOf(Throwable cause) {
    if (failure == null) {
      failure = cause;
    } else if (cause.getCause() != null) {
      reporter.error(null, Failures.describe(cause), cause.getCause());
    }
    stop();
  }

  void stop() {
    if (state != State.STOPPING) {
      state = State.STOPPING;
      if (roster.slots().stream().anyMatch(slot -> slot.state().isActive())) {
        reporter.info(null, failure == null ? "Stopping" : "Stopping after a failure");
      }
      changes.cancel();
      lifetime.end();
      wake();
    }
  }

  private void reconcile() {
    awake = false;
    if (outcome.isDone()) {
      return;
    }
    if (state != State.STOPPING) {
      changes.advance(state == State.RUNNING);
    }
    roster.nextToStop(this::isLeaving).forEach(SupervisedMember::stop);
    for (SupervisedMember slot : roster.slots()) {
      if (state == State.STOPPING || !slot.wanted) {
        callOff(slot);
      } else if (slot.state() == State.WAITING && !changes.isLeaving(slot)) {
        startIfDue(slot);
      }
    }
    noteProgress();
    status = currentStatus();
    reporter.changed(status);
    if (state == State.STOPPING
        && roster.slots().stream().noneMatch(slot -> slot.state().isActive())) {
      boolean unused =
          failure == null ? outcome.complete(null) : outcome.completeExceptionally(failure);
    }
  }

  private void callOff(SupervisedMember slot) {
    if (slot.state() == State.WAITING || slot.state() == State.BACKOFF) {
      slot.rest(State.STOPPED);
    }
    if (!slot.state().isActive()) {
      slot.settleStart(new ServiceFailure(slot.name() + " was stopped before it could start."));
    }
  }

  private void startIfDue(SupervisedMember slot) {
    List<SupervisedMember> unmet =
        roster.unmet(slot, dependency -> !dependency.completed && isLeaving(dependency));
    for (SupervisedMember dependency : unmet) {
      boolean onItsWay =
          dependency.state().isActive()
              || (dependency.state() == State.WAITING && dependency.isExpected());
      if (slot.isExpected() && !onItsWay) {
        slot.boundWaitFor(dependency.name());
      }
    }
    if (unmet.isEmpty() && (busReady || !needsBus(slot))) {
      slot.start();
    } else if (unmet.isEmpty() && !busRequested) {
      // Only now, so that the time a stack's own broker takes to start is not held against it.
      busRequested = true;
      lifetime.when(effects.connectBus(), this::busAnswered);
    }
  }

  private void busAnswered(@Nullable Throwable cause) {
    busRequested = false;
    busReady = cause == null;
    if (cause != null && state == State.STARTING) {
      stopBecauseOf(cause);
    } else if (cause != null) {
      for (SupervisedMember slot : roster.slots()) {
        if (slot.state() == State.WAITING && needsBus(slot)) {
          slot.failStart(cause);
        }
      }
    }
    wake();
  }

  private void noteProgress() {
    if (state == State.STARTING
        && changes.isIdle()
        && roster.slots().stream()
            .allMatch(slot -> slot.hasStarted || !slot.wanted || slot.member().optional())) {
      state = State.RUNNING;
      wake();
    }
    if (state != State.STOPPING
        && changes.isIdle()
        && roster.slots().stream()
            .allMatch(slot -> slot.wanted && (slot.completed || slot.state() == State.FAILED))) {
      if (roster.slots().stream().noneMatch(slot -> slot.completed)) {
        failure = new ServiceFailure("Every service has failed.");
      }
      stop();
    }
  }

  private StationStatus currentStatus() {
    boolean ready =
        state != State.STOPPING
            && roster.slots().stream()
                .allMatch(slot -> slot.member().optional() || slot.satisfiesDependents());
    List<StationStatus.Service> services =
        roster.slots().stream().map(SupervisedMember::status).toList();
    return new StationStatus(roster.plan().name(), state, ready, changes.isReloading(), services);
  }

  private static boolean needsBus(SupervisedMember slot) {
    return slot.member().workload() instanceof Workload.InProcess;
  }
}
