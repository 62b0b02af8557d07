package dev.telestion.launcher.supervisor;

import dev.telestion.archives.Archive;
import dev.telestion.resolver.plan.Fallback;
import dev.telestion.resolver.plan.Plan;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Looks for another version when a member fails, before its restart policy has its say. Usually
 * that is an earlier one. The search takes its turn among the changes of plan, and comes to nothing
 * if an operator's command or another change has moved the member on by then.
 */
final class Fallbacks {
  private final SupervisorContext context;
  private final PlanChanges changes;
  private final Trials trials;
  private final FailedReleases failedReleases;
  private boolean mayAskHosts;

  Fallbacks(
      SupervisorContext context,
      PlanChanges changes,
      Trials trials,
      FailedReleases failedReleases,
      UpdateSettings settings) {
    this.context = context;
    this.changes = changes;
    this.trials = trials;
    this.failedReleases = failedReleases;
    this.mayAskHosts = settings.unattended();
  }

  /**
   * Goes back if the member is on trial and an earlier version is kept.
   *
   * @return false if it is not on trial, in which case {@code otherwise} is not called
   */
  boolean goBack(SupervisedMember failed, String what, Runnable otherwise) {
    List<Archive> suspects = trials.failed(failed, what);
    if (suspects.isEmpty()) {
      failedReleases.markInconclusive(failed);
      return false;
    }
    String objection =
        "failed on trial: " + failed.name() + " " + what.lines().findFirst().orElse("");
    inTurn(
        failed,
        () ->
            context
                .actions()
                .earlier(context.plan(), suspects, failedReleases.digestsFor(failed), objection),
        fallback -> {
          fallback.announcements().forEach(line -> context.events().error(null, line, null));
          failedReleases.wentBack(failed, fallback);
        },
        () -> {
          suspects.forEach(
              archive -> trials.find(archive).ifPresent(Trial::endWithoutEarlierVersion));
          failedReleases.markInconclusive(failed);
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
    inTurn(
        failed,
        () ->
            context
                .actions()
                .replan(StationActions.Replan.ASK_HOSTS, context.plan())
                .thenApplyAsync(
                    published -> ifItHelps(published, failed), context.events().scheduler()),
        published -> context.events().info(failed, "Trying the version that is published now"),
        otherwise);
  }

  private Optional<Fallback> ifItHelps(Plan published, SupervisedMember failed) {
    Fallback next = Fallback.to(published, failed.member().archives(), "");
    if (next.failed().isEmpty() || failedReleases.defers(published)) {
      context.actions().discard(published);
      return Optional.empty();
    }
    return Optional.of(next);
  }

  private void inTurn(
      SupervisedMember failed,
      Supplier<CompletableFuture<Optional<Fallback>>> search,
      Consumer<Fallback> adopted,
      Runnable otherwise) {
    CallbackScope failedIn = failed.stateScope();
    Runnable finish =
        () -> {
          changes.finish();
          if (!failedIn.isOver()) {
            otherwise.run();
          }
        };
    changes.enqueue(
        () -> {
          if (failedIn.isOver()) {
            changes.finish();
            return;
          }
          CompletableFuture<Optional<Fallback>> found = search.get();
          context
              .lifetime()
              .when(
                  found,
                  failure ->
                      (failure == null ? found.join() : Optional.<Fallback>empty())
                          .ifPresentOrElse(fallback -> adopt(fallback, adopted, finish), finish));
        });
  }

  private void adopt(Fallback fallback, Consumer<Fallback> adopted, Runnable finish) {
    Plan previous = context.plan();
    changes.switchTo(
        fallback.plan(),
        fresh -> {
          fresh.forEach(each -> each.waiters.expectStart());
          adopted.accept(fallback);
          context.actions().discard(previous);
          finish.run();
        });
  }
}
