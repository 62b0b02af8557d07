package dev.telestion.launcher.supervisor;

import static java.util.Objects.requireNonNull;

import dev.telestion.archives.Archive;
import dev.telestion.archives.releases.Release;
import dev.telestion.archives.releases.ReleaseEvent;
import dev.telestion.common.Failures;
import dev.telestion.common.Futures;
import dev.telestion.common.ServiceFailure;
import dev.telestion.config.Spelling;
import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.Plan;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reloads, automatic updates and rollbacks: a new plan, or the old one again if it does not start.
 */
final class Reloads {
  /**
   * A reload whose members have started.
   *
   * @param verdict completes with the summary once its trials have been passed
   */
  record Applied(String summary, CompletableFuture<String> verdict) {}

  /** How a reload gets its plan. It is applied only if it is still wanted by then. */
  private record Request(
      String title,
      Supplier<CompletableFuture<Plan>> plan,
      BooleanSupplier stillWanted,
      CompletableFuture<Applied> answer) {}

  private final PlanChanges changes;
  private final MemberTable members;
  private final Deque<Request> waiting = new ArrayDeque<>();
  private @Nullable Request current;

  Reloads(PlanChanges changes) {
    this.changes = changes;
    this.members = changes.members;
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
        .filter(request -> request.title().equals(title))
        .findFirst()
        .map(Request::answer)
        .orElseGet(
            () -> request(title, () -> changes.actions.replan(kind, members.plan()), stillWanted));
  }

  CompletableFuture<String> rollBack(@Nullable String name) {
    Archive archive = archiveOf(name);
    return request(
            "Going back to the version of " + archive.location() + " before this one",
            () -> changes.actions.rolledBack(members.plan(), archive),
            () -> true)
        .thenCompose(applied -> changes.actions.record(ReleaseEvent.ROLLED_BACK, List.of(archive)))
        .thenApply(
            recorded ->
                "Rolled back %s. Its version %s is passed over until another is published, or 'telestion reload --retry'."
                    .formatted(archive.location(), Release.shortName(archive.sha256())));
  }

  private Archive archiveOf(@Nullable String name) {
    List<Archive> archives =
        (name == null ? members.plan().archives() : members.named(name).member().archives())
            .stream().filter(archive -> archive.location().recordedAs().isPresent()).toList();
    if (archives.isEmpty()) {
      throw new ServiceFailure(
          (name == null ? "This station" : name)
              + " runs no archive, so there is nothing to roll back.");
    } else if (name == null && archives.size() > 1) {
      throw new ServiceFailure(
          "This station runs several archives. Name a service of the one to roll back: "
              + Spelling.list(
                  members.plan().members().stream()
                      .filter(member -> member.archive() != null)
                      .map(Member::name)
                      .toList())
              + ".");
    }
    return archives.get(archives.size() - 1);
  }

  private CompletableFuture<Applied> request(
      String title, Supplier<CompletableFuture<Plan>> plan, BooleanSupplier stillWanted) {
    Request request = new Request(title, plan, stillWanted, new CompletableFuture<>());
    if (changes.lifetime.isOver()) {
      throw new ServiceFailure("The launcher is stopping.");
    }
    waiting.add(request);
    changes.wake.run();
    return request.answer();
  }

  boolean isReloading() {
    return current != null;
  }

  // A slow download holds up only other reloads: a member that fails meanwhile can still go back.
  void advance() {
    if (current != null || waiting.isEmpty()) {
      return;
    }
    Request request = waiting.remove();
    current = request;
    changes.events.info(null, request.title());
    CompletableFuture<Plan> next = request.plan().get();
    changes.lifetime.when(
        next,
        failure ->
            changes.enqueue(
                () -> {
                  String obstacle =
                      failure != null
                          ? Failures.describe(failure)
                          : request.stillWanted().getAsBoolean()
                              ? members.obstacleTo(next.join())
                              : "The station is no longer quiet.";
                  if (obstacle == null) {
                    apply(next.join());
                    return;
                  }
                  if (failure == null) {
                    changes.actions.discard(next.join());
                  }
                  fail("Nothing was reloaded, and the old version runs on.\n" + obstacle);
                }));
  }

  void cancel() {
    Stream.concat(Stream.ofNullable(current), waiting.stream())
        .forEach(
            request ->
                request
                    .answer()
                    .completeExceptionally(new ServiceFailure("The launcher is stopping.")));
    current = null;
    waiting.clear();
  }

  private void apply(Plan next) {
    Plan previous = members.plan();
    String summary = ReloadSummary.of(members, next);
    List<SupervisedMember> worked = members.all().stream().filter(SupervisedMember::works).toList();
    changes.switchTo(
        next,
        fresh -> {
          changes.blame.forget();
          Map<Trial, CompletableFuture<Void>> verdicts = new LinkedHashMap<>();
          changes.trials.all().stream()
              .filter(trial -> !trial.proven)
              .forEach(trial -> verdicts.put(trial, trial.verdict()));
          Map<SupervisedMember, CompletableFuture<Void>> starts = new LinkedHashMap<>();
          for (SupervisedMember supervised : fresh) {
            supervised.excused = supervised.member().optional() && !worked.contains(supervised);
            supervised.awaitedByReload = !supervised.excused;
            if (supervised.awaitedByReload) {
              starts.put(supervised, supervised.waiters.nextStart());
            }
          }
          changes.lifetime.when(
              Futures.all(List.copyOf(starts.values())),
              failure -> {
                if (failure == null) {
                  changes.actions.discard(previous);
                  succeed(summary, verdicts);
                } else {
                  restore(
                      previous,
                      starts.keySet().stream()
                          .filter(
                              supervised ->
                                  requireNonNull(starts.get(supervised)).isCompletedExceptionally())
                          .toList(),
                      Failures.describe(failure));
                }
              });
        });
  }

  private void restore(Plan previous, List<SupervisedMember> failed, String reason) {
    Plan rejected = members.plan();
    Map<SupervisedMember, List<Archive>> suspects = new LinkedHashMap<>();
    failed.forEach(
        supervised -> suspects.put(supervised, changes.trials.failed(supervised, "did not start")));
    changes.events.info(null, "Rolling back");
    changes.switchTo(
        previous,
        fresh -> {
          suspects.forEach(
              (supervised, archives) ->
                  changes.blame.assign(
                      supervised,
                      archives,
                      "failed on trial: " + reason.lines().findFirst().orElse("")));
          changes.actions.discard(rejected);
          CompletableFuture<?>[] starts =
              fresh.stream()
                  .filter(supervised -> !supervised.excused)
                  .map(each -> each.waiters.nextStart())
                  .toArray(CompletableFuture<?>[]::new);
          changes.lifetime.when(
              CompletableFuture.allOf(starts),
              failure ->
                  fail(
                      failure == null
                          ? "The reload was rolled back, and the old version runs again.\n" + reason
                          : "The reload was rolled back, but the old version is not up yet.\nNew: %s\nOld: %s"
                              .formatted(reason, Failures.describe(failure))));
        });
  }

  private void succeed(String summary, Map<Trial, CompletableFuture<Void>> verdicts) {
    changes.events.info(null, summary);
    changes.trials.advance();
    StringBuilder outcome = new StringBuilder(summary);
    List<CompletableFuture<Void>> awaited = new ArrayList<>();
    verdicts.forEach(
        (trial, verdict) -> {
          boolean underWay =
              trial.isRunning() || trial.proven || trial.failure != null || verdict.isDone();
          outcome
              .append('\n')
              .append(trial.archive.location())
              .append(underWay ? " has passed its trial." : " is on trial once its services run.");
          if (underWay) {
            awaited.add(verdict);
          }
        });
    release()
        .complete(
            new Applied(summary, Futures.all(awaited).thenApply(passed -> outcome.toString())));
  }

  private void fail(String message) {
    changes.events.error(null, message, null);
    release().completeExceptionally(new ServiceFailure(message));
  }

  private CompletableFuture<Applied> release() {
    CompletableFuture<Applied> answer = requireNonNull(current).answer();
    current = null;
    changes.finish();
    return answer;
  }
}
