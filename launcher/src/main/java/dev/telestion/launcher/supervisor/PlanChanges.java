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

  private record FallBack(
      SupervisedMember supervised, CallbackScope failedIn, Runnable otherwise) {}

  private final MemberTable members;
  private final StationActions actions;
  private final EventPublisher events;
  private final Runnable wake;
  private final CallbackScope lifetime;
  private final Deque<FallBack> fallBacks = new ArrayDeque<>();
  private @Nullable CompletableFuture<String> nextReload;
  private @Nullable CompletableFuture<String> reload;
  private @Nullable Switch pending;
  private boolean busy;
  private boolean applying;

  PlanChanges(MemberTable members, StationActions actions, EventPublisher events, Runnable wake) {
    this.members = members;
    this.actions = actions;
    this.events = events;
    this.wake = wake;
    this.lifetime = new CallbackScope(events.scheduler());
  }

  /** Requests that come in while a reload runs share the next one. */
  CompletableFuture<String> requestReload() {
    if (nextReload == null) {
      nextReload = new CompletableFuture<>();
    }
    return nextReload;
  }

  void requestFallBack(SupervisedMember supervised, Runnable otherwise) {
    fallBacks.add(new FallBack(supervised, supervised.stateScope(), otherwise));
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

  boolean isLeaving(SupervisedMember supervised) {
    return pending != null && pending.outdated().contains(supervised);
  }

  void advance(boolean mayReload) {
    Switch due = pending;
    if (due != null
        && due.outdated().stream().noneMatch(supervised -> supervised.state().isActive())) {
      pending = null;
      List<SupervisedMember> fresh = members.adopt(due.target(), due.outdated());
      events.adopted(due.target());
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
    CompletableFuture<Optional<Plan>> earlier = actions.fallBack(request.supervised().member());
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
          Plan previous = members.plan();
          if (failure != null || earlier.join().isEmpty()) {
            finish.run();
            return;
          }
          switchTo(
              earlier.join().get(),
              fresh -> {
                fresh.forEach(SupervisedMember::expectStart);
                actions.discard(previous);
                finish.run();
              });
        });
  }

  private void beginReload() {
    busy = true;
    events.info(null, "Reloading");
    CompletableFuture<Plan> next = actions.replan();
    lifetime.when(
        next,
        failure -> {
          String obstacle = failure != null ? Failures.describe(failure) : obstacleTo(next.join());
          if (obstacle == null) {
            apply(next.join());
            return;
          }
          if (failure == null) {
            actions.discard(next.join());
          }
          fail("Nothing was reloaded, and the old version runs on.\n" + obstacle);
        });
  }

  // A member that comes after a stopped one could start in neither version, so the reload is
  // refused.

  private @Nullable String obstacleTo(Plan next) {
    Set<SupervisedMember> outdated = members.outdatedBy(next);
    for (Member member : next.members()) {
      SupervisedMember supervised =
          members.has(member.name()) ? members.named(member.name()) : null;
      if (supervised == null || (outdated.contains(supervised) && supervised.wanted)) {
        for (String name : member.after()) {
          if (members.has(name) && !members.named(name).wanted && !members.named(name).completed) {
            return "%s comes after %s, which was stopped. Start that first."
                .formatted(member.name(), name);
          }
        }
      }
    }
    return null;
  }

  private void apply(Plan next) {
    Plan previous = members.plan();
    String summary = ReloadSummary.of(members, next);
    List<SupervisedMember> wereRunning =
        members.all().stream().filter(supervised -> supervised.state() == State.RUNNING).toList();
    switchTo(
        next,
        fresh -> {
          List<CompletableFuture<Void>> starts = new ArrayList<>();
          for (SupervisedMember supervised : fresh) {
            supervised.awaitedByReload =
                !supervised.member().optional() || wereRunning.contains(supervised);
            if (supervised.awaitedByReload) {
              starts.add(supervised.nextStart());
            }
          }
          lifetime.when(
              Futures.all(starts),
              failure -> {
                if (failure == null) {
                  actions.discard(previous);
                  succeed(summary);
                } else {
                  rollBack(previous, next, Failures.describe(failure));
                }
              });
        });
  }

  private void rollBack(Plan previous, Plan rejected, String reason) {
    events.info(null, "Rolling back");
    switchTo(
        previous,
        fresh -> {
          actions.discard(rejected);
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
    pending = new Switch(target, members.outdatedBy(target), then);
    wake.run();
  }

  private void succeed(String summary) {
    events.info(null, summary);
    release().ifPresent(request -> request.complete(summary));
  }

  private void fail(String message) {
    events.error(null, message, null);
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
