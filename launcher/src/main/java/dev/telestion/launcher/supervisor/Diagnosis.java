package dev.telestion.launcher.supervisor;

import static java.util.Objects.requireNonNull;

import dev.telestion.bus.Intake;
import dev.telestion.common.Quantities;
import dev.telestion.common.ServiceFailure;
import dev.telestion.resolver.model.Expectation;
import java.time.Duration;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The one verdict on a member. It derives the member's {@link Problem} from its state, its {@link
 * Vitals} and its expectation. A member that starts or stops in order, that has done its work, or
 * that the operator has stopped has none.
 *
 * <p>It also tells of the problem. From the first sign of trouble until there is none is one
 * episode, however often the kind changes. Each kind is an event once in an episode, and the
 * episode is an alert once it has lasted, so a crash loop is one alert and a hiccup is none.
 */
final class Diagnosis {
  private static final Duration ALERT_AFTER = Duration.ofSeconds(5);

  private final SupervisedMember member;
  private final SupervisorContext context;
  private final Set<Problem.Kind> told = EnumSet.noneOf(Problem.Kind.class);
  private @Nullable ExpectationWatch watch;
  private @Nullable Problem problem;
  private Scheduler.@Nullable Timer alertTimer;
  private boolean alerted;

  // For a member that has ended by itself: the messages to its inlets so far, and since its end.
  private long messagesSeen = -1;
  private long missed;

  Diagnosis(SupervisedMember member, SupervisorContext context) {
    this.member = member;
    this.context = context;
  }

  @Nullable Problem problem() {
    return problem;
  }

  /** Why it cannot do its work although it runs. */
  @Nullable String outage() {
    String reported = member.counters.outage();
    return reported != null
        ? reported
        : member.vitals.stalledFor().compareTo(Vitals.STALL) >= 0 ? stall() : null;
  }

  /** Looks at the member, given the first of its dependencies that keeps it from starting. */
  void update(@Nullable String downDependency) {
    followExpectation();
    countMissed();
    Problem now = member.isWanted() ? find(downDependency) : null;
    if (now == null) {
      end(
          member.isWanted() || member.hasCompleted()
              ? "works again"
              : "has been stopped by the operator");
      return;
    }
    if (problem == null) {
      alertTimer = context.events().scheduler().after(ALERT_AFTER, this::alert);
    }
    problem = now;
    if (told.add(now.kind())) {
      context.chronicle().tell(member, StationEvent.Kind.PROBLEM, now.text());
      // The other kinds are in the log already.
      if (now.kind() == Problem.Kind.STALLED || now.kind() == Problem.Kind.SILENT || missed > 0) {
        context.events().warn(member, now.text());
      }
    }
  }

  /** Ends the episode, if there is one. */
  void end(String how) {
    if (problem != null) {
      requireNonNull(alertTimer).cancel();
      context
          .chronicle()
          .tell(
              context
                  .chronicle()
                  .event(
                      member,
                      StationEvent.Kind.RECOVERED,
                      member.name() + " " + how + ".",
                      alerted));
      problem = null;
      alerted = false;
      told.clear();
    }
  }

  /** When the verdict may change without any message or change of state; null for never. */
  @Nullable Duration nextChange() {
    if (member.vitals.isDropping()
        || (watch != null && watch.isOverdue())
        || (member.state() == State.RUNNING && member.vitals.intake().waiting() > 0)) {
      return Duration.ZERO;
    }
    Duration left = untilSilent();
    return left == null || left.isNegative() || left.isZero() ? null : left;
  }

  private @Nullable Problem find(@Nullable String downDependency) {
    String failure = member.lastFailure();
    Duration left = untilSilent();
    if (member.isDown()) {
      return of(
          Problem.Kind.DOWN, (member.member().isTask() ? "has failed: " : "is down: ") + failure);
    } else if (downDependency != null) {
      return of(
          Problem.Kind.DOWN, "is down: it comes after " + downDependency + ", which does not run");
    } else if (missed > 0) {
      return of(
          Problem.Kind.DOWN, "is down: it has ended by itself, and has missed " + messages(missed));
    } else if (member.counters.outage() != null) {
      return of(Problem.Kind.OUTAGE, "has an outage: " + member.counters.outage());
    } else if (outage() != null) {
      return of(Problem.Kind.STALLED, "is stalled: " + stall());
    } else if (member.vitals.isUnsteady() && !member.hasCompleted() && !member.member().isTask()) {
      return of(
          Problem.Kind.UNSTEADY, "has failed more than once within 5 minutes; last: " + failure);
    } else if (member.vitals.isDropping()) {
      return of(Problem.Kind.DROPPING, "has dropped messages in the last 30 s");
    } else if (watch != null && left != null && (left.isNegative() || left.isZero())) {
      return of(
          Problem.Kind.SILENT,
          "is silent: nothing has come to %s for %s"
              .formatted(watch.expected.address(), Quantities.format(watch.expected.within())));
    }
    return null;
  }

  private Problem of(Problem.Kind kind, String predicate) {
    String line = member.name() + " " + predicate.lines().findFirst().orElse("").strip();
    return new Problem(kind, line.endsWith(".") ? line : line + ".");
  }

  private String stall() {
    long waiting = member.vitals.intake().waiting();
    return messages(waiting)
        + (waiting == 1 ? " waits" : " wait")
        + " for it, and it has taken none for 20 s or more";
  }

  private static String messages(long count) {
    return count + (count == 1 ? " message" : " messages");
  }

  private @Nullable Duration untilSilent() {
    return watch == null ? null : watch.untilSilent(context.events().scheduler().elapsed());
  }

  private void followExpectation() {
    Expectation expected =
        member.isWanted() && !member.hasCompleted()
            ? member.member().supervision().expectation()
            : null;
    Duration now = context.events().scheduler().elapsed();
    if (expected == null || (watch == null && member.state() != State.RUNNING)) {
      watch = null;
    } else if (watch == null || !watch.expected.equals(expected)) {
      watch = new ExpectationWatch(expected, context.actions()::messagesTo, now);
    } else {
      String failure = watch.look(now, member.state() == State.RUNNING);
      if (failure != null) {
        member.fail(new ServiceFailure(failure));
      }
    }
  }

  /** Its inlets are closed, so that it takes no send away from others. The addresses count on. */
  private void countMissed() {
    if (!member.hasCompleted() || !member.isWanted() || member.member().isTask()) {
      messagesSeen = -1;
      missed = 0;
      return;
    }
    Intake intake = member.vitals.intake();
    long seen =
        intake.inlets().stream()
            .filter(address -> !Intake.isForEvents(address))
            .mapToLong(context.actions()::messagesTo)
            .sum();
    if (messagesSeen >= 0 && seen > messagesSeen) {
      member.counters.countDrops(seen - messagesSeen, /* isNoise= */ false);
      missed += seen - messagesSeen;
    }
    messagesSeen = seen;
  }

  private void alert() {
    if (problem != null && !context.lifetime().isOver()) {
      alerted = true;
      context
          .chronicle()
          .alert(
              context
                  .chronicle()
                  .event(member, StationEvent.Kind.PROBLEM, problem.text(), /* isAlert= */ true));
    }
  }
}
