package dev.telestion.launcher.supervisor;

import dev.telestion.resolver.plan.Plan;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Changes of plan, one at a time. Each first stops what the next plan changes, in the order of the
 * old plan, and only then puts the next one in force.
 */
final class PlanChanges {
  private record Switch(
      Plan target, Set<SupervisedMember> outdated, Consumer<List<SupervisedMember>> then) {}

  final MemberTable members;
  final StationActions actions;
  final EventPublisher events;
  final Trials trials;
  final Blame blame;

  /** Ends when the launcher begins to stop. */
  final CallbackScope lifetime;

  final Runnable wake;

  private final Deque<Runnable> queued = new ArrayDeque<>();
  private @Nullable Switch pending;
  private boolean busy;
  private boolean applying;

  PlanChanges(
      MemberTable members,
      StationActions actions,
      EventPublisher events,
      Duration trial,
      Runnable wake) {
    this.members = members;
    this.actions = actions;
    this.events = events;
    this.wake = wake;
    this.trials = new Trials(members, actions, events, trial, wake);
    this.blame = new Blame(trials, trial, events.scheduler());
    this.lifetime = new CallbackScope(events.scheduler());
  }

  /** The change runs in its turn, and ends with {@link #finish}. */
  void enqueue(Runnable change) {
    queued.add(change);
    wake.run();
  }

  /** The callback gets the members that are to start. */
  void switchTo(Plan target, Consumer<List<SupervisedMember>> then) {
    applying = true;
    pending = new Switch(target, members.outdatedBy(target), then);
    wake.run();
  }

  void finish() {
    busy = false;
    applying = false;
    wake.run();
  }

  /** Whether members are being swapped. */
  boolean isApplying() {
    return applying;
  }

  boolean isIdle() {
    return !busy && queued.isEmpty();
  }

  boolean isLeaving(SupervisedMember supervised) {
    return pending != null && pending.outdated().contains(supervised);
  }

  boolean removes(SupervisedMember supervised) {
    return pending != null
        && pending.target().members().stream()
            .noneMatch(member -> member.name().equals(supervised.name()));
  }

  void advance() {
    Switch due = pending;
    if (due != null
        && due.outdated().stream().noneMatch(supervised -> supervised.state().isActive())) {
      pending = null;
      List<SupervisedMember> fresh = members.adopt(due.target(), due.outdated());
      events.adopted(due.target());
      trials.adopt();
      due.then().accept(fresh);
    }
    if (!busy && !queued.isEmpty()) {
      busy = true;
      queued.remove().run();
    }
    trials.advance();
  }

  void cancel() {
    lifetime.end();
    pending = null;
    trials.cancel();
  }
}
