package dev.telestion.launcher.supervisor;

import dev.telestion.common.Failures;
import dev.telestion.common.Quantities;
import dev.telestion.common.ServiceFailure;
import dev.telestion.deploy.member.MemberRun;
import dev.telestion.resolver.plan.Member;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The life of one member.
 *
 * <pre>
 * WAITING → STARTING → RUNNING → STOPPING → STOPPED → BACKOFF or FAILED, as the listener decides
 * </pre>
 *
 * A task has started only once it has run to its end, so that is what its dependents, a reload and
 * a command wait for. Every instance passes through STOPPING, also one that failed. Timers and
 * callbacks that were set up in one state are cancelled when it ends.
 */
final class SupervisedMember {
  static final Duration STABLE_AFTER = Duration.ofMinutes(5);
  private static final Duration KILL_PATIENCE = Duration.ofSeconds(2);
  private static final Duration HURRIED_PATIENCE = Duration.ofMillis(700);

  final MemberCounters counters;
  final Vitals vitals;
  final MemberWaiters waiters = new MemberWaiters();

  /** The runs of this version that may have left a thread stuck. */
  private final List<MemberRun> killedRuns = new ArrayList<>();

  /** False once the operator has stopped it, and for a manual member until it is started. */
  private boolean wanted;

  /** It has ended cleanly by itself, which counts as running for those after it. */
  private boolean completed;

  /** A reload waits for its start, and rolls back if that fails. */
  private boolean awaitedByReload;

  /** It is optional and was down before this version came, so its failures say nothing about it. */
  private boolean exemptFromTrial;

  private boolean hasStarted;

  /** It is a task that has run to its end, in this version or an earlier one. */
  private boolean hasSucceeded;

  private long recentRestarts;

  private final Scheduler scheduler;
  private final StationActions actions;
  private final MemberListener listener;
  private Member member;
  private State state;
  private Instant since;
  private CallbackScope stateScope;
  private StationActions.@Nullable Supervised instance;

  private @Nullable Runnable timeOut;
  private boolean hurried;
  private boolean failing;

  /** It has failed, and has not run since. */
  private boolean down;

  private String lastFailure = "";

  /** How often it has been restarted without having handled a message in between. */
  private long backOffSteps;

  // How long its last run has lasted, and the last run of the version before.
  private Duration ranFor = Duration.ZERO;
  private Duration ranForBefore = Duration.ZERO;

  private Duration runningSince = Duration.ZERO;
  private Duration endedAt = Duration.ZERO;
  private Duration restingSince = Duration.ZERO;

  SupervisedMember(
      Member member, Scheduler scheduler, StationActions actions, MemberListener listener) {
    this.member = member;
    this.wanted = !member.isManual();
    this.state = wanted ? State.WAITING : State.STOPPED;
    this.scheduler = scheduler;
    this.actions = actions;
    this.listener = listener;
    this.counters = new MemberCounters(listener::stirred);
    this.vitals = new Vitals(scheduler);
    this.since = scheduler.now();
    this.stateScope = new CallbackScope(scheduler);
  }

  Member member() {
    return member;
  }

  String name() {
    return member.name();
  }

  State state() {
    return state;
  }

  /** When it entered its state. */
  Instant since() {
    return since;
  }

  boolean isWanted() {
    return wanted;
  }

  boolean hasCompleted() {
    return completed;
  }

  boolean isAwaitedByReload() {
    return awaitedByReload;
  }

  boolean isExemptFromTrial() {
    return exemptFromTrial;
  }

  /** Whether this version of it has ever started. */
  boolean hasStarted() {
    return hasStarted;
  }

  boolean hasSucceeded() {
    return hasSucceeded && member.isTask();
  }

  long recentRestarts() {
    return recentRestarts;
  }

  long backOffSteps() {
    return backOffSteps;
  }

  boolean isDown() {
    return down;
  }

  String lastFailure() {
    return lastFailure;
  }

  Duration ranForBefore() {
    return ranForBefore;
  }

  int stuckThreads() {
    return killedRuns.stream().mapToInt(MemberRun::stuckThreads).sum();
  }

  boolean satisfiesDependents() {
    return completed || (state == State.RUNNING && !member.isTask());
  }

  /** Whether it is as a ready station needs it. A task's later runs do not count. */
  boolean isReady() {
    return !member.isRequired() || (member.isTask() ? hasSucceeded : satisfiesDependents());
  }

  /** Whether it will run once it has this new description. */
  boolean willRunAs(Member next) {
    // A manual task may do something that nobody wants done again unasked.
    boolean isFailedOnce = member.isTask() && member.every() == null && state == State.FAILED;
    return member.isManual() ? !next.isManual() || (wanted && !isFailedOnce) : wanted;
  }

  /**
   * Whether its failure is that of a task which has worked before, and so says little about its
   * version.
   */
  boolean isRerun() {
    return member.isTask() && hasStarted;
  }

  /** Whether it has started, and has not failed since it last did. */
  boolean works() {
    return hasStarted && !failing;
  }

  StationStatus.Service status(@Nullable ReleaseStatus release, Diagnosis diagnosis) {
    return new StationStatus.Service(
        member,
        state,
        since,
        hasStarted,
        wanted,
        counters,
        release,
        diagnosis.problem(),
        diagnosis.outage(),
        instance);
  }

  /** Takes the member from a new plan. Unless it runs like the old one, no instance may exist. */
  void assign(Member next) {
    boolean hasNewPause = member.runsLike(next) && !Objects.equals(member.every(), next.every());
    member = next;
    if (hasNewPause && (state == State.STOPPED || state == State.FAILED)) {
      awaitNextRun(state);
    }
  }

  /** Its next start is that of a new version. */
  void renew() {
    wanted = true;
    completed = false;
    hasStarted = false;
    awaitedByReload = false;
    recentRestarts = 0;
    backOffSteps = 0;
    ranForBefore = ranFor;
    ranFor = Duration.ZERO;
    forgive();
    killedRuns.clear();
    rest(State.WAITING);
  }

  /** It has a new version, which waits for the operator to start it. */
  void renewAtRest() {
    dismiss();
    if (member.isManual()) {
      hasStarted = false;
      enter(State.STOPPED);
    }
  }

  /** A reload has renewed it, and waits for its start unless it is exempt. */
  void joinReload(boolean workedBefore) {
    exemptFromTrial = !member.isRequired() && !workedBefore;
    awaitedByReload = !exemptFromTrial;
  }

  /** The operator wants it to run. */
  void want() {
    wanted = true;
    if (!state.isActive()) {
      completed = false;
      recentRestarts = 0;
      backOffSteps = 0;
      forgive();
      rest(State.WAITING);
    }
  }

  /** The operator wants it to stop. */
  void dismiss() {
    wanted = false;
    down = false;
    listener.changed();
  }

  /** A manual member that has done its work is as if the operator had stopped it. */
  void markCompleted() {
    completed = true;
    wanted &= !member.isManual() || member.every() != null;
    listener.changed();
  }

  /**
   * A task rests until its next run, if it has one. Its dependents make do with an earlier success.
   */
  void restBetweenRuns(State resting) {
    completed |= hasSucceeded;
    restingSince = scheduler.elapsed();
    awaitNextRun(resting);
  }

  private void awaitNextRun(State resting) {
    enter(resting);
    Duration every = member.every();
    if (every != null) {
      Duration left = every.minus(scheduler.elapsed().minus(restingSince));
      stateScope.after(
          left.isNegative() ? Duration.ZERO : left, () -> enter(wanted ? State.WAITING : state));
    }
  }

  void lookAtVitals() {
    vitals.look(actions.intake(counters), counters.losses(), state == State.RUNNING);
  }

  /** Something that only the supervisor sees has gone wrong, if it is running. */
  void fail(Throwable cause) {
    if (state == State.RUNNING) {
      end(cause);
    }
  }

  /** It is down for this reason, which is a failure. */
  void noteFailure(String reason) {
    down = wanted;
    lastFailure = reason;
    counters.noteFailure(reason);
    vitals.failed();
  }

  /** Its clean end has cost its version the trial. */
  void failTrial(String reason) {
    failing = true;
    counters.noteFailure(reason);
  }

  private void noteFailedRun(Throwable cause) {
    noteFailure(Failures.describe(cause));
    listener.failed(this, lastFailure);
  }

  private void forgive() {
    lookAtVitals();
    vitals.forgive();
  }

  void start() {
    lookAtVitals();
    vitals.runBegins();
    enter(State.STARTING);
    Duration begun = scheduler.elapsed();
    StationActions.Supervised starting = actions.start(member, counters);
    instance = starting;
    Duration limit = member.startLimit();
    bound(
        limit,
        () -> {
          if (member.supervision().toleratesOpenStart() && !member.isTask()) {
            run(starting, limit);
            listener.startIsOpen(this);
            stateScope.when(starting.started(), this::settleOpenStart);
            return;
          }
          Throwable cause =
              new ServiceFailure(
                  "it was still starting after "
                      + Quantities.format(limit)
                      + " (startTimeout)"
                      + member.awaitedSigns());
          enter(State.STOPPING);
          kill(() -> failStart(cause));
        });
    stateScope.when(
        starting.started(),
        cause -> {
          if (cause == null && member.isTask()) {
            runTask(starting, begun);
          } else if (cause == null) {
            run(starting, scheduler.elapsed().minus(begun));
          } else {
            tearDown(unclean -> failStart(cause));
          }
        });
  }

  /** Stops it, for good if no further run is planned. */
  void stop(boolean forGood) {
    if (forGood) {
      Objects.requireNonNull(instance).markLast();
    }
    tearDown(unclean -> listener.stopped(this, unclean));
  }

  /** Gives up on the start unless the dependency comes up within the start time-out. */
  void boundWaitFor(String dependency) {
    if (timeOut == null) {
      Duration limit = member.supervision().startTimeout();
      bound(
          limit,
          () ->
              failStart(
                  new ServiceFailure(
                      "it comes after "
                          + dependency
                          + ", which did not come up within "
                          + Quantities.format(limit))));
    }
  }

  void failStart(Throwable cause) {
    endedAt = scheduler.elapsed();
    failing = !isRerun();
    enter(State.STOPPED);
    noteFailure(Failures.describe(cause));
    listener.didNotStart(this, cause);
  }

  /** The moment that it usually takes to tidy up after a run counts towards the delay. */
  void backOff(Duration delay) {
    Duration tidying = scheduler.elapsed().minus(endedAt);
    Duration left = delay.minus(Collections.min(List.of(tidying, RestartPolicy.delay(0))));
    vitals.restarts();
    enter(State.BACKOFF);
    stateScope.after(
        left,
        () -> {
          recentRestarts++;
          backOffSteps++;
          counters.countRestart();
          enter(State.WAITING);
        });
  }

  /** Enters a state in which no instance exists. */
  void rest(State resting) {
    completed &= resting == State.STOPPED || member.isTask();
    enter(resting);
  }

  /** Cuts this and all later waits short. */
  void hurry() {
    hurried = true;
    if (timeOut != null) {
      stateScope.after(HURRIED_PATIENCE, timeOut);
    }
  }

  /** The scope of the present state, which ends with the next change of state. */
  CallbackScope stateScope() {
    return stateScope;
  }

  private void run(StationActions.Supervised running, Duration took) {
    enter(State.RUNNING);
    runningSince = scheduler.elapsed();
    noteStart();
    stateScope.after(
        STABLE_AFTER,
        () -> {
          recentRestarts = 0;
          backOffSteps = 0;
          vitals.ranSteadily();
          listener.changed();
        });
    stateScope.when(running.ended(), this::end);
    new HealthChecker(stateScope, running, member.isDebugged(), this::end).begin();
    listener.started(this, took);
    waiters.settleStart(null);
  }

  private void noteStart() {
    failing = false;
    down = false;
    hasStarted = true;
    awaitedByReload = false;
  }

  private void runTask(StationActions.Supervised running, Duration begun) {
    enter(State.RUNNING);
    runningSince = scheduler.elapsed();
    Duration limit = member.startLimit();
    stateScope.after(
        limit.minus(runningSince.minus(begun)),
        () ->
            end(
                new ServiceFailure(
                    "it was still running after " + Quantities.format(limit) + " (startTimeout)")));
    stateScope.when(running.ended(), this::end);
    new HealthChecker(stateScope, running, member.isDebugged(), this::end).begin();
    listener.started(this, runningSince.minus(begun));
  }

  private void endTask(@Nullable Throwable cause) {
    if (cause != null) {
      failStart(cause);
      return;
    }
    noteStart();
    hasSucceeded = true;
    markCompleted();
    restBetweenRuns(State.STOPPED);
    listener.finished(this);
    waiters.settleStart(null);
  }

  private void settleOpenStart(@Nullable Throwable cause) {
    counters.showOutage(null);
    if (cause != null) {
      end(cause);
    }
  }

  private void end(@Nullable Throwable cause) {
    endedAt = scheduler.elapsed();
    if (member.isTask()) {
      tearDown(unclean -> endTask(cause != null ? cause : unclean));
      return;
    }
    if (cause != null) {
      noteFailedRun(cause);
    }
    tearDown(
        unclean -> {
          failing = cause != null || unclean != null;
          if (cause == null && unclean != null) {
            noteFailedRun(unclean);
          }
          lookAtVitals();
          backOffSteps = vitals.hasHandledAMessage() ? 0 : backOffSteps;
          listener.ended(this, cause != null ? cause : unclean);
        });
  }

  private void tearDown(Consumer<@Nullable Throwable> then) {
    enter(State.STOPPING);
    Duration limit = member.supervision().stopTimeout();
    Throwable late =
        new ServiceFailure(
            "it was still stopping after "
                + Quantities.format(hurried ? HURRIED_PATIENCE : limit)
                + " (stopTimeout), so it was killed");
    bound(limit, () -> kill(() -> then.accept(late)));
    stateScope.when(
        Objects.requireNonNull(instance).stop(), unclean -> gone(() -> then.accept(unclean)));
  }

  private void kill(Runnable then) {
    enter(State.STOPPING);
    bound(KILL_PATIENCE, () -> gone(then));
    stateScope.when(Objects.requireNonNull(instance).kill(), ignored -> gone(then));
  }

  private void gone(Runnable then) {
    killedRuns.add(Objects.requireNonNull(instance));
    killedRuns.removeIf(run -> run.stuckThreads() == 0);
    instance = null;
    enter(State.STOPPED);
    then.run();
    waiters.settleRest();
  }

  private void bound(Duration limit, Runnable then) {
    timeOut = then;
    stateScope.after(hurried ? HURRIED_PATIENCE : limit, then);
  }

  private void enter(State next) {
    stateScope.end();
    stateScope = new CallbackScope(scheduler);
    timeOut = null;
    if (state == State.RUNNING) {
      ranFor = scheduler.elapsed().minus(runningSince);
    }
    if (next != state) {
      since = scheduler.now();
    }
    state = next;
    listener.changed();
  }
}
