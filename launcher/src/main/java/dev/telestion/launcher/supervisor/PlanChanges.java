package dev.telestion.launcher.supervisor;

import dev.telestion.common.Failures;
import dev.telestion.common.Futures;
import dev.telestion.common.ServiceFailure;
import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.Plan;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reloads, rollbacks and fall-backs, one at a time. Each first stops what the next plan changes, in
 * the order of the old plan, and only then puts the next one in force.
 */
final class PlanChanges {
  private record Switch(
      Plan target, Set<SupervisedMember> outdated, Consumer<List<SupervisedMember>> then) {}

  private record FallBack(SupervisedMember slot, CallbackScope failedIn, Runnable otherwise) {}

  private final MemberTable roster;
  private final StationActions effects;
  private final EventPublisher reporter;
  private final Runnable wake;
  private final CallbackScope lifetime;
  private final Deque<FallBack> fallBacks = new ArrayDeque<>();
  private @Nullable CompletableFuture<String> nextReload;
  private @Nullable CompletableFuture<String> reload;
  private @Nullable Switch pending;
  private boolean busy;
  private boolean applying;

  PlanChanges(MemberTable roster, StationActions effects, EventPublisher reporter, Runnable wake) {
    this.roster = roster;
    this.effects = effects;
    this.reporter = reporter;
    this.wake = wake;
    this.lifetime = new CallbackScope(reporter.scheduler());
  }

  /** Requests that come in while a reload runs share the next one. */
  CompletableFuture<String> requestReload() {
    if (nextReload == null) {
      nextReload = new CompletableFuture<>();
    }
    return nextReload;
  }

  void requestFallBack(SupervisedMember slot, Runnable otherwise) {
    fallBacks.add(new FallBack(slot, slot.phase(), otherwise));
  }

  boolean isReloading() {
    return reload != null;
  }

  /** Whether members are being swapped. */
  boolean isApplying() {
    return applying;
  }

  boolean isIdle() {
    return !busy && fallBacks.isEmpty();
  }

  boolean isLeaving(SupervisedMember slot) {
    return pending != null && pending.outdated().contains(slot);
  }

  void advance(boolean mayReload) {
    Switch due = pending;
    if (due != null && due.outdated().stream().noneMatch(slot -> slot.state().isActive())) {
      pending = null;
      List<SupervisedMember> fresh = roster.adopt(due.target(), due.outdated());
      reporter.adopted(due.target());
      due.then().accept(fresh);
    }
    fallBacks.removeIf(request -> request.failedIn().isOver());
    if (!busy && !fallBacks.isEmpty()) {
      fallBack(fallBacks.remove());
    } else if (!busy && mayReload && nextReload != null) {
      reload = nextReload;
      nextReload = null;
      beginReload();
    }
  }

  void cancel() {
    lifetime.end();
    pending = null;
    Throwable stopping = new ServiceFailure("The launcher is stopping.");
    requestReload().completeExceptionally(stopping);
    if (reload != null) {
      reload.completeExceptionally(stopping);
      reload = null;
    }
  }

  private void fallBack(FallBack request) {
    busy = true;
    CompletableFuture<Optional<Plan>> earlier = effects.fallBack(request.slot().member());
    Runnable finish =
        () -> {
          var unused = release();
          if (!request.failedIn().isOver()) {
            request.otherwise().run();
          }
        };
    lifetime.when(
        earlier,
        failure -> {
          Plan previous = roster.plan();
          if (failure != null || earlier.join().isEmpty()) {
            finish.run();
            return;
          }
          switchTo(
              earlier.join().get(),
              fresh -> {
                fresh.forEach(SupervisedMember::expectStart);
                effects.discard(previous);
                finish.run();
              });
        });
  }

  private void beginReload() {
    busy = true;
    reporter.info(null, "Reloading");
    CompletableFuture<Plan> next = effects.replan();
    lifetime.when(
        next,
        failure -> {
          String obstacle = failure != null ? Failures.describe(failure) : obstacleTo(next.join());
          if (obstacle == null) {
            apply(next.join());
            return;
          }
          if (failure == null) {
            effects.discard(next.join());
          }
          fail("Nothing was reloaded, and the old version runs on.\n" + obstacle);
        });
  }

  // The old version would be stopped, and then neither version could start.
  private @Nullable String obstacleTo(Plan next) {
    Set<SupervisedMember> outdated = roster.outdatedBy(next);
    for (Member member : next.members()) {
      SupervisedMember slot = roster.has(member.name()) ? roster.named(member.name()) : null;
      if (slot == null || (outdated.contains(slot) && slot.wanted)) {
        for (String name : member.after()) {
          if (roster.has(name) && !roster.named(name).wanted && !roster.named(name).completed) {
            return "%s comes after %s, which was stopped. Start that first."
                .formatted(member.name(), name);
          }
        }
      }
    }
    return null;
  }

  private void apply(Plan next) {
    Plan previous = roster.plan();
    String summary = ReloadSummary.of(roster, next);
    List<SupervisedMember> wereRunning =
        roster.slots().stream().filter(slot -> slot.state() == State.RUNNING).toList();
    switchTo(
        next,
        fresh -> {
          List<CompletableFuture<Void>> starts = new ArrayList<>();
          for (SupervisedMember slot : fresh) {
            slot.onProbation = !slot.member().optional() || wereRunning.contains(slot);
            if (slot.onProbation) {
              starts.add(slot.nextStart());
            }
          }
          lifetime.when(
              Futures.all(starts),
              failure -> {
                if (failure == null) {
                  effects.discard(previous);
                  succeed(summary);
                } else {
                  rollBack(previous, next, Failures.describe(failure));
                }
              });
        });
  }

  private void rollBack(Plan previous, Plan rejected, String reason) {
    reporter.info(null, "Rolling back");
    switchTo(
        previous,
        fresh -> {
          effects.discard(rejected);
          List<CompletableFuture<Void>> starts =
              fresh.stream().map(SupervisedMember::nextStart).toList();
          lifetime.when(
              CompletableFuture.allOf(starts.toArray(new CompletableFuture<?>[0])),
              failure ->
                  fail(
                      failure == null
                          ? "The reload was rolled back, and the old version runs again.\n" + reason
                          : "The reload was rolled back, but the old version is not up yet.\nNew: %s\nOld: %s"
                              .formatted(reason, Failures.describe(failure))));
        });
  }

  private void switchTo(Plan target, Consumer<List<SupervisedMember>> then) {
    applying = true;
    pending = new Switch(target, roster.outdatedBy(target), then);
    wake.run();
  }

  private void succeed(String summary) {
    reporter.info(null, summary);
    release().ifPresent(request -> request.complete(summary));
  }

  private void fail(String message) {
    reporter.error(null, message, null);
    release().ifPresent(request -> request.completeExceptionally(new ServiceFailure(message)));
  }

  private Optional<CompletableFuture<String>> release() {
    Optional<CompletableFuture<String>> request = Optional.ofNullable(reload);
    reload = null;
    busy = false;
    applying = false;
    wake.run();
    return request;
  }
}
