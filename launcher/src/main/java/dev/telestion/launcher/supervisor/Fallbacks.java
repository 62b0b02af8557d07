package dev.telestion.launcher.supervisor;

import dev.telestion.archives.Archive;
import dev.telestion.resolver.plan.EarlierVersions;
import dev.telestion.resolver.plan.Plan;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Looks for another version when a member fails, before its restart policy has its say. */
final class Fallbacks {
  private final PlanChanges changes;
  private boolean mayAskHosts;

  Fallbacks(PlanChanges changes, UpdateSettings settings) {
    this.changes = changes;
    this.mayAskHosts = settings.unattended();
  }

  /**
   * Goes back if the member is on trial and an earlier version is kept.
   *
   * @return false if it is not on trial, in which case {@code otherwise} is not called
   */
  boolean goBack(SupervisedMember failed, String what, Runnable otherwise) {
    List<Archive> suspects = changes.trials.failed(failed, what);
    if (suspects.isEmpty()) {
      changes.blame.acquit(failed);
      return false;
    }
    String objection =
        "failed on trial: " + failed.name() + " " + what.lines().findFirst().orElse("");
    tryPlan(
        failed,
        () ->
            changes.actions.earlier(
                changes.members.plan(), suspects, changes.blame.digestsFor(failed), objection),
        earlier -> {
          EarlierVersions.replacedIn(earlier, suspects)
              .forEach(
                  archive ->
                      changes.events.error(
                          null, EarlierVersions.announcement(archive, earlier), null));
          changes.blame.assign(failed, suspects, objection);
        },
        () -> {
          suspects.forEach(
              archive ->
                  changes
                      .trials
                      .find(archive)
                      .ifPresent(trial -> trial.end("There is no earlier version to go back to.")));
          changes.blame.acquit(failed);
          otherwise.run();
        });
    return true;
  }

  /**
   * An unattended station asks its hosts once before it gives up. Otherwise a cached version that
   * does not start would keep it from ever seeing the release that mends that.
   */
  void goForward(SupervisedMember failed, Runnable otherwise) {
    if (!mayAskHosts || failed.member().archives().isEmpty()) {
      otherwise.run();
      return;
    }
    mayAskHosts = false;

    tryPlan(
        failed,
        () ->
            changes
                .actions
                .replan(StationActions.Replan.ASK_HOSTS, changes.members.plan())
                .thenApplyAsync(
                    next -> {
                      if (!changes.blame.holdsBack(next)
                          && !EarlierVersions.replacedIn(next, failed.member().archives())
                              .isEmpty()) {
                        return Optional.of(next);
                      }
                      changes.actions.discard(next);
                      return Optional.empty();
                    },
                    changes.events.scheduler()),
        next -> changes.events.info(failed, "Trying the version that is published now"),
        otherwise);
  }

  private void tryPlan(
      SupervisedMember failed,
      Supplier<CompletableFuture<Optional<Plan>>> search,
      Consumer<Plan> adopted,
      Runnable otherwise) {
    // An operator's command or another change may move the member on before this has its turn.
    CallbackScope failedIn = failed.stateScope();
    changes.enqueue(
        () -> {
          if (failedIn.isOver()) {
            changes.finish();
            return;
          }
          CompletableFuture<Optional<Plan>> found = search.get();
          Runnable finish =
              () -> {
                changes.finish();
                if (!failedIn.isOver()) {
                  otherwise.run();
                }
              };
          changes.lifetime.when(
              found,
              failure -> {
                Plan previous = changes.members.plan();
                if (failure != null || found.join().isEmpty()) {
                  finish.run();
                  return;
                }
                changes.switchTo(
                    found.join().get(),
                    fresh -> {
                      fresh.forEach(each -> each.waiters.expectStart());
                      adopted.accept(changes.members.plan());
                      changes.actions.discard(previous);
                      finish.run();
                    });
              });
        });
  }
}
