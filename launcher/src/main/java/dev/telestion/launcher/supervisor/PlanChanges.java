package dev.telestion.launcher.supervisor;

import dev.telestion.resolver.plan.Plan;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Lets reloads and fallbacks change the plan, one at a time. A change first stops the members that
 * the next plan alters, in the order of the old plan, and only then puts the next one in force. So
 * no member ever runs from a plan that is not in force.
 */
final class PlanChanges {
  private record Switch(
      Plan target, Set<SupervisedMember> outdated, Consumer<List<SupervisedMember>> then) {}

  private final SupervisorContext context;
  private final Trials trials;

  private final Deque<Runnable> queued = new ArrayDeque<>();
  private @Nullable Switch pending;
  private boolean busy;
  private boolean applying;

  PlanChanges(SupervisorContext context, Trials trials) {
    this.context = context;
    this.trials = trials;
  }

  /** The change runs in its turn, and ends with {@link #finish}. */
  void enqueue(Runnable change) {
    queued.add(change);
    context.wake();
  }

  /** The callback gets the members that are to start. */
  void switchTo(Plan target, Consumer<List<SupervisedMember>> then) {
    applying = true;
    pending = new Switch(target, context.members().outdatedBy(target), then);
    context.wake();
  }

  void finish() {
    busy = false;
    applying = false;
    context.wake();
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
      context.members().all().forEach(SupervisedMember::lookAtVitals);
      List<SupervisedMember> fresh = context.members().adopt(due.target(), due.outdated());
      context.events().adopted(due.target());
      trials.adopt();
      due.then().accept(fresh);
    }
    if (!busy && !queued.isEmpty()) {
      busy = true;
      queued.remove().run();
    }
  }

  void cancel() {
    pending = null;
  }
}
