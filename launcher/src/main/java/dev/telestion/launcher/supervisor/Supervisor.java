package dev.telestion.launcher.supervisor;

import dev.telestion.common.Failures;
import dev.telestion.common.Futures;
import dev.telestion.common.ServiceFailure;
import dev.telestion.resolver.plan.Plan;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a plan running. No member starts before its dependencies run, none runs twice, and all that
 * was started is stopped. Safe for use by any thread; a command's future gives its answer.
 */
public final class Supervisor {
  private final Scheduler scheduler;
  private final StationActions actions;
  private final Reconciler reconciler;

  public Supervisor(
      Plan plan,
      Scheduler scheduler,
      StationActions actions,
      List<SupervisorListener> listeners,
      UpdateSettings settings) {
    this.scheduler = scheduler;
    this.actions = actions;
    this.reconciler =
        new Reconciler(
            plan, scheduler, actions, new EventPublisher(scheduler, listeners), settings);
  }

  public void begin() {
    scheduler.execute(reconciler::begin);
  }

  /** Completes when everything has stopped; exceptionally, with the reason, after a failure. */
  public CompletableFuture<Void> outcome() {
    return reconciler.outcome;
  }

  /** The latest status. Does not block. */
  public StationStatus status() {
    return reconciler.status();
  }

  /** Its thread, for those who want to see that it answers. */
  public Executor thread() {
    return scheduler;
  }

  /** A message has come. Cheap enough to be called for each. */
  public void stir() {
    reconciler.stir();
  }

  /** Adds to the station's story what has happened outside the supervisor. */
  public void tell(StationEvent event) {
    scheduler.execute(() -> reconciler.chronicle.tell(event));
  }

  public void stopAll() {
    scheduler.execute(reconciler::stop);
  }

  /** Stops all, but waits only briefly for each. */
  public void stopAllQuickly() {
    scheduler.execute(
        () -> {
          reconciler.stop();
          reconciler.members.all().forEach(SupervisedMember::hurry);
        });
  }

  /** Answers when the changed members have started. */
  public CompletableFuture<ReloadSummary> reload(StationActions.Replan kind) {
    return onThread(
        () -> reconciler.reloads.reload(kind, () -> true).thenApply(Reloads.Applied::summary));
  }

  /** Answers at the end of the trial. */
  public CompletableFuture<ReloadSummary> reloadAndAwaitTrial(StationActions.Replan kind) {
    return onThread(
        () -> reconciler.reloads.reload(kind, () -> true).thenCompose(Reloads.Applied::verdict));
  }

  /** Says what such a reload would do, and fails where it would be refused. */
  public CompletableFuture<ReloadSummary> dryRun(StationActions.Replan kind) {
    return onThread(
        () -> {
          if (reconciler.state() == State.STOPPING) {
            throw new ServiceFailure("The launcher is stopping.");
          }
          CompletableFuture<ReloadSummary> answer =
              actions.preview(kind, reconciler.members.plan()).handleAsync(this::judge, scheduler);
          var unused =
              outcome()
                  .whenComplete(
                      (stopped, failure) ->
                          answer.completeExceptionally(
                              new ServiceFailure("The launcher has stopped.")));
          return answer;
        });
  }

  private ReloadSummary judge(Plan next, @Nullable Throwable failure) {
    String obstacle =
        failure == null
            ? reconciler.members.obstacleTo(next)
            : Failures.describe(Futures.causeOf(failure));
    if (failure == null) {
      actions.discard(next);
    }
    if (obstacle != null) {
      throw new ServiceFailure(
          "A reload would be refused, and the old version would run on.\n" + obstacle);
    }
    return ReloadSummary.ofDryRun(reconciler.members, next);
  }

  /** Without a name, the station must have one archive. */
  public CompletableFuture<String> rollBack(@Nullable String name) {
    return onThread(() -> reconciler.reloads.rollBack(name));
  }

  public CompletableFuture<String> start(String name) {
    return onThread(() -> start(controllable(name))).thenApply(started -> name + " is running.");
  }

  public CompletableFuture<String> stop(String name) {
    return onThread(() -> stop(controllable(name))).thenApply(stopped -> name + " is stopped.");
  }

  public CompletableFuture<String> restart(String name) {
    return onThread(
            () -> {
              SupervisedMember supervised = controllable(name);
              requireDependencies(supervised);
              supervised.waiters.expectStart();
              return stop(supervised).thenCompose(stopped -> startStopped(supervised));
            })
        .thenApply(started -> name + " has restarted.");
  }

  private CompletableFuture<Void> start(SupervisedMember supervised) {
    // An earlier stop command is still waiting for its answer, so the stop is finished first.

    if (supervised.state() == State.STOPPING
        || (supervised.state().isActive() && !supervised.isWanted())) {
      return supervised.waiters.nextRest().thenCompose(stopped -> start(supervised));
    }
    if (supervised.state() == State.RUNNING) {
      return CompletableFuture.completedFuture(null);
    }
    requireDependencies(supervised);
    return startStopped(supervised);
  }

  private CompletableFuture<Void> startStopped(SupervisedMember supervised) {
    if (reconciler.state() == State.STOPPING || !reconciler.members.all().contains(supervised)) {
      throw new ServiceFailure(
          supervised.name() + " was not started: it or the launcher is going away.");
    }
    supervised.want();
    return supervised.waiters.nextStart();
  }

  private CompletableFuture<Void> stop(SupervisedMember supervised) {
    supervised.dismiss();
    return supervised.state().isActive()
        ? supervised.waiters.nextRest()
        : CompletableFuture.completedFuture(null);
  }

  private void requireDependencies(SupervisedMember supervised) {
    for (SupervisedMember dependency : reconciler.members.unmet(supervised, other -> false)) {
      if (!dependency.isWanted() || dependency.state() == State.FAILED) {
        throw new ServiceFailure(
            "%s comes after %s, which is %s. Start that first."
                .formatted(supervised.name(), dependency.name(), dependency.state().label()));
      }
    }
  }

  private SupervisedMember controllable(String name) {
    if (reconciler.state() == State.STOPPING) {
      throw new ServiceFailure("The launcher is stopping.");
    }
    if (reconciler.changes.isApplying()) {
      throw new ServiceFailure("A reload is under way. Try again when it is done.");
    }
    return reconciler.members.named(name);
  }

  /** The answer comes after the status shows its effect. */
  private <T> CompletableFuture<T> onThread(Supplier<CompletableFuture<T>> command) {
    return CompletableFuture.completedFuture(command)
        .thenComposeAsync(Supplier::get, scheduler)
        .whenCompleteAsync((answer, failure) -> {}, scheduler);
  }
}
