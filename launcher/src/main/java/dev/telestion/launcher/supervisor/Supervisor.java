package dev.telestion.launcher.supervisor;

import dev.telestion.common.ServiceFailure;
import dev.telestion.resolver.plan.Plan;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;

/**
 * Keeps a plan running. No member starts before its dependencies run, none runs twice, and all that
 * was started is stopped. Safe for use by any thread; a command's future gives its answer.
 */
public final class Supervisor {
  private final Scheduler scheduler;
  private final Reconciler reconciler;

  public Supervisor(
      Plan plan, Scheduler scheduler, StationActions effects, List<SupervisorListener> observers) {
    this.scheduler = scheduler;
    this.reconciler =
        new Reconciler(plan, scheduler, effects, new EventPublisher(scheduler, observers));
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

  public void stopAll() {
    scheduler.execute(reconciler::stop);
  }

  /** Stops all, but waits only briefly for each. */
  public void stopAllQuickly() {
    scheduler.execute(
        () -> {
          reconciler.stop();
          reconciler.roster.slots().forEach(SupervisedMember::hurry);
        });
  }

  public CompletableFuture<String> reload() {
    return onThread(
        () -> {
          reconciler.wake();
          return reconciler.changes.requestReload();
        });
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
              SupervisedMember slot = controllable(name);
              requireDependencies(slot);
              return stop(slot).thenCompose(stopped -> startStopped(slot));
            })
        .thenApply(started -> name + " has restarted.");
  }

  private CompletableFuture<Void> start(SupervisedMember slot) {
    // A stop that was asked for earlier happens first: someone is waiting for it.
    if (slot.state() == State.STOPPING || (slot.state().isActive() && !slot.wanted)) {
      return slot.nextRest().thenCompose(stopped -> start(slot));
    }
    if (slot.state() == State.RUNNING) {
      return CompletableFuture.completedFuture(null);
    }
    requireDependencies(slot);
    return startStopped(slot);
  }

  private CompletableFuture<Void> startStopped(SupervisedMember slot) {
    if (reconciler.state() == State.STOPPING || !reconciler.roster.slots().contains(slot)) {
      throw new ServiceFailure(slot.name() + " was not started: it or the launcher is going away.");
    }
    slot.wanted = true;
    if (!slot.state().isActive()) {
      slot.recentRestarts = 0;
      slot.rest(State.WAITING);
    }
    return slot.nextStart();
  }

  private CompletableFuture<Void> stop(SupervisedMember slot) {
    slot.wanted = false;
    reconciler.wake();
    return slot.state().isActive() ? slot.nextRest() : CompletableFuture.completedFuture(null);
  }

  private void requireDependencies(SupervisedMember slot) {
    for (SupervisedMember dependency : reconciler.roster.unmet(slot, other -> false)) {
      if (!dependency.wanted || dependency.state() == State.FAILED) {
        throw new ServiceFailure(
            "%s comes after %s, which is %s. Start that first."
                .formatted(slot.name(), dependency.name(), dependency.state().label()));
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
    return reconciler.roster.named(name);
  }

  /** The answer comes after the status shows its effect. */
  private <T> CompletableFuture<T> onThread(Supplier<CompletableFuture<T>> command) {
    return CompletableFuture.completedFuture(command)
        .thenComposeAsync(Supplier::get, scheduler)
        .whenCompleteAsync((answer, failure) -> {}, scheduler);
  }
}
