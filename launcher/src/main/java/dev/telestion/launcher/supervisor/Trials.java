package dev.telestion.launcher.supervisor;

import dev.telestion.archives.Archive;
import dev.telestion.archives.releases.ReleaseEvent;
import dev.telestion.bus.Intake;
import dev.telestion.common.Quantities;
import dev.telestion.common.ServiceFailure;
import dev.telestion.resolver.plan.Plan;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a {@link Trial} for each version in force, and moves it along with the members that come
 * from it. Each step is written to the release record. The attempt is written before any code of
 * the version runs, so that a version which ends the launcher is known at the next start.
 */
final class Trials {
  private final SupervisorContext context;
  private final Duration period;

  // An earlier plan, to which a reload may return, does not know what has been proven since.
  private final Map<String, ReleaseEvent.Kind> proofs = new HashMap<>();

  private Map<String, Trial> byVersion = new LinkedHashMap<>();
  private final IdentityHashMap<Archive, Trial> byArchive = new IdentityHashMap<>();

  /** The unproven versions that have nothing to run yet, such as those with only manual members. */
  private final Set<Trial> dormant = new LinkedHashSet<>();

  private int unwrittenAttempts;

  Trials(SupervisorContext context, Duration period) {
    this.context = context;
    this.period = period;
  }

  /** Follows the plan that has just been put in force. */
  void adopt() {
    Map<String, Trial> previous = byVersion;

    byVersion = new LinkedHashMap<>();
    byArchive.clear();
    for (Archive archive : context.plan().archives()) {
      if (archive.location().recordedAs().isPresent()) {
        Trial known = byVersion.getOrDefault(archive.version(), previous.remove(archive.version()));
        Trial trial = known != null ? known : new Trial(archive, proofs.get(archive.version()));
        trial.carryOver(archive, context.plan());
        byVersion.put(archive.version(), trial);
        byArchive.put(archive, trial);
        if (known == null && !trial.isProven()) {
          dormant.add(trial);
        }
      }
    }
    previous.values().forEach(Trial::supersede);
    context.record(ReleaseEvent.STOPPED, previous.values().stream().map(Trial::archive).toList());
    dormant.retainAll(byVersion.values());
    advance();
  }

  /** A power cut says nothing about a version of which nothing runs. */
  private void recordAttempts() {
    List<Archive> attempted = new ArrayList<>();
    for (Trial trial : byVersion.values()) {
      if (trial.isProven()) {
        continue;
      }
      boolean runs =
          !membersOf(trial).isEmpty()
              || context.members().all().stream()
                  .anyMatch(each -> each.state().isActive() && of(each).contains(trial));
      if (runs && dormant.remove(trial)) {
        attempted.add(trial.archive());
      } else if (!runs && dormant.add(trial)) {
        context.record(ReleaseEvent.STOPPED, List.of(trial.archive()));
      }
    }
    if (!attempted.isEmpty()) {
      unwrittenAttempts++;
      context
          .lifetime()
          .when(
              context.actions().record(ReleaseEvent.ATTEMPTED, attempted),
              failure -> {
                unwrittenAttempts--;
                context.wake();
              });
    }
  }

  /** No code of a new version may run before its attempt is on disk. */
  boolean allowsStart(SupervisedMember supervised) {
    return unwrittenAttempts == 0 || supervised.member().archives().isEmpty();
  }

  void advance() {
    recordAttempts();
    for (Trial trial : byVersion.values()) {
      if (trial.isOpen() || !trial.hasStarted()) {
        advance(trial);
      }
    }
  }

  private void advance(Trial trial) {
    List<SupervisedMember> own = membersOf(trial);
    boolean hadMessages = hasHadMessages(trial);
    boolean works =
        own.stream().anyMatch(SupervisedMember::works)
            && own.stream()
                .allMatch(supervised -> supervised.works() || supervised.isExemptFromTrial());
    if (!trial.hasStarted()
        && own.stream().anyMatch(supervised -> supervised.hasStarted())
        && own.stream()
            .allMatch(supervised -> supervised.hasStarted() || !supervised.member().isRequired())) {
      trial.markStarted();
      context.record(ReleaseEvent.STARTED, List.of(trial.archive()));
    }
    if (works && trial.isOpen() && !trial.isRunning() && (!trial.isProven() || hadMessages)) {
      if (trial.isProven()) {
        context.record(ReleaseEvent.ATTEMPTED, List.of(trial.archive()));
      }
      trial.begin(context.events().scheduler().after(period, () -> conclude(trial)));
    } else if (!works && trial.isRunning()) {
      trial.end("It begins anew when its services run.");
    }
    if (trial.isOpen() && !period.isZero()) {
      own.forEach(this::failIfStalled);
    }
  }

  private List<SupervisedMember> membersOf(Trial trial) {
    return context.members().all().stream()
        .filter(
            supervised ->
                (supervised.isWanted()
                        || (supervised.member().isManual() && supervised.hasCompleted()))
                    && of(supervised).contains(trial))
        .toList();
  }

  /** Messages that were waiting when it was put in force count too. */
  private boolean hasHadMessages(Trial trial) {
    List<Intake> intakes = intakesOf(trial);
    return trial.hasHadMessages(
        intakes.stream().mapToLong(Intake::arrived).sum(),
        intakes.stream().anyMatch(intake -> intake.waiting() > 0 && intake.arrived() > 0));
  }

  /**
   * A member that says why it cannot work, such as a bridge without its broker, is not to blame.
   */
  private boolean isStalled(SupervisedMember supervised, Duration atLeast) {
    return supervised.counters.outage() == null
        && !supervised.isExemptFromTrial()
        && !supervised.vitals.stalledFor().isZero()
        && supervised.vitals.stalledFor().compareTo(atLeast) >= 0;
  }

  /** Also of the members that the operator has stopped, whose code has shown nothing yet. */
  private List<Intake> intakesOf(Trial trial) {
    return context.members().all().stream()
        .filter(supervised -> of(supervised).contains(trial))
        .map(supervised -> supervised.vitals.intake())
        .toList();
  }

  private void failIfStalled(SupervisedMember supervised) {
    // A stall is noticed a round or two after it has begun.
    Duration limit =
        Collections.max(
            List.of(period.minus(Rounds.PAUSE_ON_TRIAL.multipliedBy(2)), period.dividedBy(2)));
    if (isStalled(supervised, limit)
        && hasEarlierVersion(supervised)
        && !mayBeHeldBack(supervised)) {
      supervised.fail(
          new ServiceFailure(
              "messages have waited for it as long as its trial lasts, and it has taken none"));
    }
  }

  /** A full queue that is not the release's fault may be what keeps the member from going on. */
  private boolean mayBeHeldBack(SupervisedMember supervised) {
    return context.members().all().stream()
        .anyMatch(
            other ->
                other.vitals.intake().isFull()
                    && (other.counters.outage() != null
                        || Collections.disjoint(of(other), of(supervised)))
                    && Collections.disjoint(
                        other.vitals.intake().inlets(), supervised.vitals.intake().inlets()));
  }

  private boolean hasEarlierVersion(SupervisedMember supervised) {
    return of(supervised).stream().anyMatch(trial -> trial.isOpen() && trial.mayGoBack());
  }

  /** Whether it is on trial, and would fail that by ending by itself. */
  boolean expectsToRunOn(SupervisedMember supervised) {

    return !period.isZero()
        && !supervised.member().isManual()
        && !supervised.isExemptFromTrial()
        && of(supervised).stream()
            .filter(trial -> trial.isOpen() && trial.mayGoBack())
            .anyMatch(
                trial ->
                    !supervised.vitals.intake().inlets().isEmpty()
                        // A provisional version has run on for a whole trial already.
                        || (!trial.isProven()
                            && (supervised.ranForBefore().compareTo(period) >= 0
                                || trial.archive().selection().ranOnBefore(supervised.name()))));
  }

  boolean isAnyRunning() {
    return byVersion.values().stream().anyMatch(Trial::isRunning);
  }

  private void conclude(Trial trial) {
    List<SupervisedMember> own = membersOf(trial);
    own.forEach(SupervisedMember::lookAtVitals);
    if (!period.isZero()) {
      own.forEach(this::failIfStalled);
    }
    if (own.stream()
        .anyMatch(
            supervised ->
                supervised.isDown() && !supervised.isExemptFromTrial() && !supervised.isRerun())) {
      // The trial hears of that failure only once the member has been stopped.
      trial.begin(context.events().scheduler().after(Rounds.PAUSE_ON_TRIAL, () -> conclude(trial)));
      return;
    }
    // A member that may be at the beginning of a stall has not shown yet that it works.
    boolean provisional =
        !period.isZero()
            && intakesOf(trial).stream()
                .flatMap(intake -> intake.inlets().stream())
                .anyMatch(address -> !Intake.isForEvents(address))
            && (!hasHadMessages(trial)
                || own.stream()
                    .anyMatch(
                        supervised ->
                            isStalled(supervised, Rounds.PAUSE_ON_TRIAL.multipliedBy(5))));
    prove(
        trial,
        provisional,
        own.stream()
            .filter(
                supervised -> supervised.state() == State.RUNNING && !supervised.member().isTask())
            .map(SupervisedMember::name)
            .collect(Collectors.toSet()));
  }

  private void prove(Trial trial, boolean provisional, Set<String> running) {
    ReleaseEvent.Kind proof =
        provisional ? ReleaseEvent.Kind.PROVISIONAL : ReleaseEvent.Kind.PROVEN;
    if (proofs.put(trial.archive().version(), proof) != proof && !period.isZero()) {
      String what =
          trial.isProven()
              ? "%s has now worked on messages for %s."
              : provisional
                  ? "%s has passed its trial of %s, provisionally: it has not worked on messages yet."
                  : "%s has passed its trial of %s.";
      context
          .events()
          .info(null, what.formatted(trial.archive().location(), Quantities.format(period)));
    }
    CompletableFuture<Void> written =
        context.actions().record(new ReleaseEvent(proof, running), List.of(trial.archive()));
    trial.pass(provisional);
    context
        .lifetime()
        .when(
            written,
            failure -> {
              context.wake();
              trial.announcePass();
            });
  }

  /** Halts the trials that the member's failure counts against, and returns their archives. */
  List<Archive> failed(SupervisedMember supervised, String what) {
    List<Trial> open =
        supervised.isExemptFromTrial()
            ? List.of()
            : of(supervised).stream()
                .filter(trial -> !trial.isProven() || (trial.isOpen() && trial.mayGoBack()))
                .toList();
    for (Trial trial : open) {
      trial.fail(supervised.name() + " " + what);
      proofs.remove(trial.archive().version());
    }
    return open.stream().map(Trial::archive).toList();
  }

  /** Takes over what asking the hosts has found out about the versions in force. */
  void note(Plan found) {
    found
        .archives()
        .forEach(archive -> find(archive).ifPresent(trial -> trial.foundAgain(archive, found)));
  }

  Collection<Trial> all() {
    return byVersion.values();
  }

  Optional<Trial> find(Archive archive) {
    return Optional.ofNullable(byVersion.get(archive.version()));
  }

  /** The trial of the version that is in force in place of this one. */
  Optional<Trial> replacing(Archive archive) {
    return context.plan().replacementFor(archive).flatMap(this::find);
  }

  @Nullable ReleaseStatus statusOf(SupervisedMember supervised) {
    return supervised.member().archives().isEmpty()
        ? null
        : of(supervised).stream()
            .map(Trial::status)
            .max(
                Comparator.comparing(ReleaseStatus::stage)
                    .thenComparing(status -> status.note() != null))
            .orElse(null);
  }

  void cancel() {

    byVersion.values().forEach(trial -> trial.end("The launcher is stopping."));
  }

  private List<Trial> of(SupervisedMember supervised) {
    return supervised.member().archives().stream()
        .map(byArchive::get)
        .filter(Objects::nonNull)
        .toList();
  }
}
