package dev.telestion.launcher.supervisor;

import dev.telestion.bus.Intake;
import dev.telestion.common.ServiceFailure;
import dev.telestion.config.Spelling;
import dev.telestion.resolver.plan.Workload;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** Ends the station once the member of {@code --until} has ended, and the others have caught up. */
final class LastMember {
  private static final Duration BETWEEN_LOOKS = Duration.ofMillis(100);

  private final String name;
  private final MemberTable members;
  private final EventPublisher events;
  private final CallbackScope lifetime;
  private final Runnable stop;
  private final Consumer<Throwable> fail;

  /** How many messages each member will have taken once it has worked off what it has now. */
  private final Map<SupervisedMember, Long> goals = new HashMap<>();

  private boolean hasEnded;
  private long taken = -1;
  private Duration stalledFor = Duration.ZERO;

  LastMember(String name, Reconciler reconciler, EventPublisher events, CallbackScope lifetime) {
    this.name = name;
    this.members = reconciler.members;
    this.events = events;
    this.lifetime = lifetime;
    this.stop = reconciler::stop;
    this.fail = reconciler::stopBecauseOf;
    if (!members.has(name)) {
      List<String> names = members.all().stream().map(SupervisedMember::name).toList();
      events.warn(
          null,
          "--until names "
              + name
              + ", which is no member, so the station does not end by it."
              + Spelling.suggestion(name, names));
    }
  }

  /** After every change in a station that has started. */
  void look() {
    if (hasEnded || !members.has(name)) {
      return;
    }
    SupervisedMember last = members.named(name);
    boolean hasFailed = last.isDown() || last.state() == State.FAILED;
    if (hasFailed || last.hasCompleted() || last.state() == State.BACKOFF) {
      hasEnded = true;
      Throwable failure =
          hasFailed ? new ServiceFailure(name + " has failed: " + last.lastFailure()) : null;
      events.info(
          null,
          name + " has ended. The station stops once the others have worked off their queues.");
      last.dismiss();
      stopDecoders(() -> Optional.ofNullable(failure).ifPresentOrElse(fail, stop));
    }
  }

  /**
   * Each round lets the messages pass one more member. A live source may never let a queue be
   * empty.
   */
  private void awaitQueues(int roundsLeft, Runnable then) {
    Map<SupervisedMember, Intake> intakes = new HashMap<>();
    for (SupervisedMember member : members.all()) {
      member.lookAtVitals();
      if (member.isWanted() && member.state() != State.FAILED) {
        intakes.put(member, member.vitals.intake());
      }
    }
    long before = taken;
    taken = intakes.values().stream().mapToLong(Intake::taken).sum();
    stalledFor = taken == before ? stalledFor.plus(BETWEEN_LOOKS) : Duration.ZERO;
    goals
        .entrySet()
        .removeIf(
            goal -> {
              Intake intake = intakes.get(goal.getKey());
              return intake == null
                  || intake.waiting() == 0
                  || intake.taken() >= goal.getValue()
                  || stalledFor.compareTo(goal.getKey().member().supervision().stopTimeout()) > 0;
            });
    boolean beginsRound = goals.isEmpty();
    if (beginsRound) {
      intakes.forEach(
          (member, intake) -> {
            if (intake.waiting() > 0) {
              goals.put(member, intake.taken() + intake.waiting());
            }
          });
      if ((goals.isEmpty() && taken == before) || roundsLeft == 0) {
        goals.clear();
        then.run();
        return;
      }
    }
    lifetime.after(
        BETWEEN_LOOKS, () -> awaitQueues(beginsRound ? roundsLeft - 1 : roundsLeft, then));
  }

  /**
   * A decoder may hold frames that no queue shows, and only its stop brings those out. So decoders
   * stop in the order in which the messages flow, while their consumers still run.
   */
  private void stopDecoders(Runnable then) {
    awaitQueues(
        2 * members.all().size(),
        () -> {
          List<SupervisedMember> next = nextDecoders();
          next.forEach(SupervisedMember::dismiss);
          awaitStop(next, next.isEmpty() ? then : () -> stopDecoders(then));
        });
  }

  /** Programs come first, since only their descriptors say where their output goes. */
  private List<SupervisedMember> nextDecoders() {
    List<SupervisedMember> running =
        members.all().stream()
            .filter(member -> member.isWanted() && member.state().isActive())
            .toList();
    Map<SupervisedMember, String> outputs = new HashMap<>();
    for (SupervisedMember member : running) {
      if (member.member().workload() instanceof Workload.Exec program
          && program.settings().stdin() != null
          && program.settings().stdout() != null) {
        outputs.put(member, program.settings().stdout().address());
      }
    }
    if (outputs.isEmpty()) {
      return running.stream()
          .filter(each -> each.member().isVerticle() && !each.member().isBundled())
          .toList();
    }
    List<SupervisedMember> first =
        outputs.keySet().stream()
            .filter(
                filter -> Collections.disjoint(filter.vitals.intake().inlets(), outputs.values()))
            .toList();
    return first.isEmpty() ? List.copyOf(outputs.keySet()) : first;
  }

  private void awaitStop(List<SupervisedMember> stopping, Runnable then) {
    if (stopping.stream().anyMatch(member -> member.state().isActive())) {
      lifetime.after(BETWEEN_LOOKS, () -> awaitStop(stopping, then));
    } else {
      then.run();
    }
  }
}
