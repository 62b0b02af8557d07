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

  /** The station is to stop once this member has ended, and to fail if that has failed. */
  public void endAfter(String name) {
    scheduler.execute(() -> reconciler.endAfter(name));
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

  /** The name is that of a member or of a nested stack, as for stop and restart. */
  public CompletableFuture<String> start(String name) {
    return onThread(() -> new MemberCommand(reconciler, name).start());
  }

  public CompletableFuture<String> stop(String name) {
    return onThread(() -> new MemberCommand(reconciler, name).stop());
  }

  public CompletableFuture<String> restart(String name) {
    return onThread(() -> new MemberCommand(reconciler, name).restart());
  }

  /** The answer comes after the status shows its effect. */
  private <T> CompletableFuture<T> onThread(Supplier<CompletableFuture<T>> command) {
    return CompletableFuture.completedFuture(command)
        .thenComposeAsync(Supplier::get, scheduler)
        .whenCompleteAsync((answer, failure) -> {}, scheduler);
  }
}
