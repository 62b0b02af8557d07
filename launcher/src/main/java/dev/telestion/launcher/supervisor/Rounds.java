package dev.telestion.launcher.supervisor;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Has every member looked at, as often as is needed. That is each second while messages flow or a
 * verdict may change with time, and more often during a trial. A station on which nothing happens
 * is not looked at, until a message or a counter wakes it.
 */
final class Rounds {
  private static final Duration PAUSE = Duration.ofSeconds(1);
  static final Duration PAUSE_ON_TRIAL = Duration.ofMillis(200);

  private final SupervisorContext context;
  private final Map<SupervisedMember, Diagnosis> diagnoses = new HashMap<>();

  /** Whether something has happened since the last round. */
  private final AtomicBoolean stirred = new AtomicBoolean();

  private Scheduler.@Nullable Timer next;
  private Duration nextAt;
  private boolean onTrial;

  Rounds(SupervisorContext context) {
    this.context = context;
    this.nextAt = now();
  }

  /** A message has come, or a counter has moved. For any thread, and cheap. */
  void stir() {
    if (!stirred.get() && stirred.compareAndSet(false, true)) {
      context
          .events()
          .scheduler()
          .execute(
              () -> lookIn(nextAt.compareTo(now().minus(pause())) < 0 ? Duration.ZERO : pause()));
    }
  }

  Diagnosis of(SupervisedMember member) {
    return diagnoses.computeIfAbsent(member, key -> new Diagnosis(member, context));
  }

  /** Looks at all members, in start order. */
  void look(boolean trialRuns) {
    onTrial = trialRuns;
    for (SupervisedMember known : List.copyOf(diagnoses.keySet())) {
      if (!context.members().has(known.name())
          || !context.members().named(known.name()).equals(known)) {
        requireNonNull(diagnoses.remove(known)).end("is no longer in the stack");
      }
    }
    for (SupervisedMember member : context.members().all()) {
      member.lookAtVitals();
      of(member).update(member.state() == State.WAITING ? downDependencyOf(member) : null);
      Duration change = of(member).nextChange();
      if (change != null) {
        lookIn(Collections.max(List.of(change, pause())));
      }
    }
  }

  private @Nullable String downDependencyOf(SupervisedMember member) {
    return context.members().unmet(member, other -> false).stream()
        .filter(
            other ->
                !other.isWanted()
                    ? !other.waiters.isExpected()
                    : of(other).problem() != null
                        && requireNonNull(of(other).problem()).kind() == Problem.Kind.DOWN)
        .map(SupervisedMember::name)
        .findFirst()
        .orElse(null);
  }

  private void lookIn(Duration delay) {
    Duration at = now().plus(delay);
    if (context.lifetime().isOver() || (next != null && nextAt.compareTo(at) <= 0)) {
      return;
    }
    if (next != null) {
      next.cancel();
    }
    nextAt = at;
    next =
        context
            .events()
            .scheduler()
            .after(
                delay,
                () -> {
                  next = null;
                  // One more round follows the last change, to see that it was the last.
                  if (stirred.getAndSet(false)) {
                    lookIn(pause());
                  }
                  context.wake();
                });
  }

  private Duration pause() {
    return onTrial ? PAUSE_ON_TRIAL : PAUSE;
  }

  private Duration now() {
    return context.events().scheduler().elapsed();
  }
}
