package dev.telestion.launcher.supervisor;

import static java.util.Objects.requireNonNull;

import dev.telestion.archives.Archive;
import dev.telestion.archives.releases.ReleaseEvent;
import dev.telestion.common.Failures;
import dev.telestion.common.Futures;
import dev.telestion.common.ServiceFailure;
import dev.telestion.config.Spelling;
import dev.telestion.resolver.plan.Fallback;
import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.Plan;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Carries out reloads, automatic updates and rollbacks, one after another. Only a rollback goes
 * ahead of a reload that is still downloading. Each resolves its plan while the old one runs, then
 * switches to it, and waits for the changed members to start. If one does not, the old plan is put
 * in force again. Every request gets an answer, also at a stop.
 */
final class Reloads {
  /**
   * A reload whose members have started.
   *
   * @param verdict completes with the summary once its trials have been passed
   */
  record Applied(ReloadSummary summary, CompletableFuture<ReloadSummary> verdict) {}

  /**
   * How a reload gets its plan. It is applied only if it is still wanted by then.
   *
   * @param kind null for a rollback
   */
  private record Request(
      StationActions.@Nullable Replan kind,
      String title,
      Supplier<CompletableFuture<Plan>> plan,
      BooleanSupplier stillWanted,
      CompletableFuture<Applied> answer) {}

  private final SupervisorContext context;
  private final PlanChanges changes;
  private final Trials trials;
  private final FailedReleases failedReleases;

  /** For so long, a changed member without an archive is watched. */
  private static final Duration WATCH = Duration.ofSeconds(3);

  private final Deque<Request> waiting = new ArrayDeque<>();

  /** Those whose plan is being resolved or applied: at most a reload and a rollback. */
  private final List<Request> begun = new ArrayList<>();

  private @Nullable Request current;
  private long rollbacks;

  Reloads(
      SupervisorContext context,
      PlanChanges changes,
      Trials trials,
      FailedReleases failedReleases) {
    this.context = context;
    this.changes = changes;
    this.trials = trials;
    this.failedReleases = failedReleases;
  }

  /** Requests of one kind that come in while a reload runs share the next one. */
  CompletableFuture<Applied> reload(StationActions.Replan kind, BooleanSupplier stillWanted) {
    String title =
        switch (kind) {
          case RELOAD -> "Reloading";
          case RETRY -> "Reloading, with another try for every version";
          default -> "Updating";
        };
    return waiting.stream()
        .filter(request -> request.kind() == kind)
        .findFirst()
        .map(Request::answer)
        .orElseGet(
            () ->
                request(
                    kind,
                    title,
                    () -> context.actions().replan(kind, context.plan()),
                    stillWanted));
  }

  CompletableFuture<String> rollBack(@Nullable String name) {
    Archive archive = archiveOf(name);
    return request(
            null,
            "Going back to the version of " + archive.location() + " before this one",
            () -> context.actions().rolledBack(context.plan(), archive),
            () -> true)
        .thenCompose(
            applied -> context.actions().record(ReleaseEvent.ROLLED_BACK, List.of(archive)))
        .thenApply(
            recorded ->
                "Rolled back %s. Its version %s is passed over until another is published, or 'telestion reload --retry'."
                    .formatted(archive.location(), archive.describeVersion()));
  }

  private Archive archiveOf(@Nullable String name) {
    List<Archive> archives =
        (name == null
                ? context.plan().archives()
                : context.members().named(name).member().archives())
            .stream().filter(archive -> archive.location().recordedAs().isPresent()).toList();
    if (archives.isEmpty()) {
      throw new ServiceFailure(
          (name == null ? "This station" : name)
              + " runs no archive, so there is nothing to roll back.");
    } else if (name == null && archives.size() > 1) {
      throw new ServiceFailure(
          "This station runs several archives. Name a service of the one to roll back: "
              + Spelling.list(
                  context.plan().members().stream()
                      .filter(member -> member.archive() != null)
                      .map(Member::name)
                      .toList())
              + ".");
    }
    return archives.get(archives.size() - 1);
  }

  private CompletableFuture<Applied> request(
      StationActions.@Nullable Replan kind,
      String title,
      Supplier<CompletableFuture<Plan>> plan,
      BooleanSupplier stillWanted) {
    Request request = new Request(kind, title, plan, stillWanted, new CompletableFuture<>());
    if (context.lifetime().isOver()) {
      throw new ServiceFailure("The launcher is stopping.");
    }
    waiting.add(request);
    context.wake();
    return request.answer();
  }

  boolean isReloading() {
    return !begun.isEmpty();
  }

  // A slow download holds up only other reloads: a member that fails meanwhile can still go back.
  void advance() {
    for (Request request : List.copyOf(waiting)) {
      if (begun.isEmpty()
          || (request.kind() == null
              && current == null
              && begun.stream().allMatch(other -> other.kind() != null))) {
        waiting.remove(request);
        begun.add(request);
        context.events().info(null, request.title());
        resolve(request);
      }
    }
  }

  private void resolve(Request request) {
    long rollbacksBefore = rollbacks;
    CompletableFuture<Plan> next = request.plan().get();
    context
        .lifetime()
        .when(
            next,
            failure ->
                changes.enqueue(
                    () -> {
                      if (failure == null && rollbacks != rollbacksBefore) {
                        // Its plan may have the very version that has been rolled back meanwhile.
                        context.actions().discard(next.join());
                        changes.finish();
                        resolve(request);
                        return;
                      }
                      current = request;
                      if (failure == null) {
                        applyIfPossible(next.join(), request);
                      } else {
                        refuse(Failures.describe(failure));
                      }
                    }));
  }

  private void applyIfPossible(Plan next, Request request) {
    String obstacle =
        request.stillWanted().getAsBoolean()
            ? context.members().obstacleTo(next)
            : "The station is no longer quiet, or a member that the update needs is down.";
    if (obstacle != null) {
      context.actions().discard(next);
      refuse(obstacle);
      return;
    }
    Plan previous = context.plan();
    ReloadSummary summary = ReloadSummary.of(context.members(), next);
    List<SupervisedMember> worked =
        context.members().all().stream().filter(SupervisedMember::works).toList();
    changes.switchTo(
        next,
        fresh -> {
          fresh.forEach(each -> each.joinReload(/* workedBefore= */ worked.contains(each)));
          awaitStarts(fresh, previous, summary);
        });
  }

  private void refuse(String obstacle) {
    fail("Nothing was reloaded, and the old version runs on.\n" + obstacle);
  }

  void cancel() {
    Stream.concat(begun.stream(), waiting.stream())
        .forEach(
            request ->
                request
                    .answer()
                    .completeExceptionally(new ServiceFailure("The launcher is stopping.")));
    current = null;
    begun.clear();
    waiting.clear();
  }

  private void awaitStarts(List<SupervisedMember> fresh, Plan previous, ReloadSummary summary) {
    failedReleases.forget();
    Map<Trial, CompletableFuture<Void>> verdicts = new LinkedHashMap<>();
    trials.all().stream()
        .filter(trial -> !trial.isProven())
        .forEach(trial -> verdicts.put(trial, trial.verdict()));
    Map<SupervisedMember, CompletableFuture<Void>> starts = new LinkedHashMap<>();
    fresh.stream()
        .filter(SupervisedMember::isAwaitedByReload)
        .forEach(each -> starts.put(each, each.waiters.nextStart()));
    List<CompletableFuture<Void>> watched =
        starts.keySet().stream()
            .filter(each -> each.member().archives().isEmpty())
            .map(each -> each.waiters.nextFailure())
            .toList();
    context
        .lifetime()
        .when(
            Futures.all(List.copyOf(starts.values())),
            failure -> {
              if (failure == null) {
                context.actions().discard(previous);
                succeed(summary, verdicts, watched);
              } else {
                starts.values().removeIf(start -> !start.isCompletedExceptionally());
                restore(previous, List.copyOf(starts.keySet()), Failures.describe(failure));
              }
            });
  }

  private void restore(Plan previous, List<SupervisedMember> failed, String reason) {
    Plan rejected = context.plan();
    Map<SupervisedMember, List<Archive>> suspects = new LinkedHashMap<>();
    failed.forEach(
        supervised -> suspects.put(supervised, trials.failed(supervised, "did not start")));
    context.events().info(null, "Rolling back");
    changes.switchTo(
        previous,
        fresh -> {
          String objection = "failed on trial: " + reason.lines().findFirst().orElse("");
          suspects.forEach(
              (supervised, archives) ->
                  failedReleases.wentBack(supervised, Fallback.to(previous, archives, objection)));
          context.actions().discard(rejected);
          CompletableFuture<?>[] starts =
              fresh.stream()
                  .filter(supervised -> !supervised.isExemptFromTrial())
                  .map(each -> each.waiters.nextStart())
                  .toArray(CompletableFuture<?>[]::new);
          context
              .lifetime()
              .when(
                  CompletableFuture.allOf(starts),
                  failure ->
                      fail(
                          failure == null
                              ? "The reload was rolled back, and the old version runs again.\n"
                                  + reason
                              : "The reload was rolled back, but the old version is not up yet.\nNew: %s\nOld: %s"
                                  .formatted(reason, Failures.describe(failure))));
        });
  }

  private void succeed(
      ReloadSummary summary,
      Map<Trial, CompletableFuture<Void>> verdicts,
      List<CompletableFuture<Void>> watched) {
    context.events().info(null, summary.text());
    Request request = requireNonNull(current);
    context
        .chronicle()
        .tell(
            StationEvent.Kind.RELOADED,
            (request.kind() == StationActions.Replan.USE_DOWNLOADS ? "Automatic update. " : "")
                + summary.text());
    if (!watched.isEmpty()) {
      // Not for the launcher's lifetime alone: the answer is due also if it stops.
      var unused =
          context
              .events()
              .scheduler()
              .after(WATCH, () -> watched.forEach(each -> each.complete(null)));
    }
    trials.advance();
    List<CompletableFuture<Void>> awaited = new ArrayList<>(watched);
    verdicts.forEach(
        (trial, verdict) -> {
          if (trial.hasBegun() || verdict.isDone()) {
            awaited.add(verdict);
          }
        });
    release()
        .complete(
            new Applied(
                summary,
                Futures.all(awaited)
                    .thenApply(
                        passed ->
                            summary.followedBy(
                                verdicts.keySet().stream()
                                    .map(Reloads::outcomeOf)
                                    .collect(Collectors.joining())))));
  }

  private static String outcomeOf(Trial trial) {
    return "\n"
        + trial.archive().location()
        + (!trial.isProven()
            ? " is on trial once its services run."
            : trial.isOpen()
                ? " has passed its trial, provisionally: it has not worked on messages yet."
                : " has passed its trial.");
  }

  private void fail(String message) {
    context.events().error(null, message, null);
    context.chronicle().tell(StationEvent.Kind.FAILED, message);
    release().completeExceptionally(new ServiceFailure(message));
  }

  private CompletableFuture<Applied> release() {
    Request ended = requireNonNull(current);
    CompletableFuture<Applied> answer = ended.answer();
    rollbacks += ended.kind() == null ? 1 : 0;
    begun.remove(ended);
    current = null;
    changes.finish();
    return answer;
  }
}
