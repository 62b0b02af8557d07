package dev.telestion.launcher.supervisor;

import static java.util.Objects.requireNonNullElse;

import dev.telestion.common.Failures;
import dev.telestion.common.Quantities;
import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.Plan;
import dev.telestion.resolver.plan.ResolutionException;
import dev.telestion.resolver.plan.RunningVersionRefused;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Asks the hosts in the background, and reloads when an archive has changed. It also fetches what
 * optional members still lack.
 */
final class Updates {
  private static final Duration FIRST_PAUSE = Duration.ofSeconds(1);
  private static final Duration FIRST_RECHECK = Duration.ofSeconds(5);
  private static final Duration LONGEST_PAUSE = Duration.ofMinutes(5);

  private final SupervisorContext context;
  private final Trials trials;
  private final FailedReleases failedReleases;
  private final Reloads reloads;
  private final UpdateSettings settings;
  private final Consumer<Throwable> stopBecauseOf;

  private boolean firstLookDue;
  private boolean scheduled;
  private boolean updateWaits;

  /** The members that an update would not start without. */
  private List<String> prerequisites = List.of();

  private boolean waitsForMember;
  private int failures;
  private @Nullable String waitingNote;

  Updates(
      SupervisorContext context,
      Trials trials,
      FailedReleases failedReleases,
      Reloads reloads,
      UpdateSettings settings,
      Consumer<Throwable> stopBecauseOf) {
    this.context = context;
    this.trials = trials;
    this.failedReleases = failedReleases;
    this.reloads = reloads;
    this.settings = settings;
    this.stopBecauseOf = stopBecauseOf;
    this.firstLookDue = settings.unattended();
  }

  void advance() {
    if (waitsForMember && downPrerequisite() == null) {
      waitsForMember = false;
      applyWhenQuiet();
    }
    if (!scheduled) {
      nextLook()
          .ifPresent(
              delay -> {
                scheduled = true;
                context.lifetime().after(delay, this::look);
              });
    }
  }

  private Optional<Duration> nextLook() {
    Plan plan = context.plan();
    boolean incomplete = plan.members().stream().anyMatch(Member::isUnavailable);
    Duration every = settings.every();
    if (plan.shared().isEmpty() && !incomplete) {
      return Optional.empty();
    } else if (firstLookDue) {
      return Optional.of(Duration.ZERO);
    } else if (incomplete
        || (settings.followsPublishers() && (failures > 0 || failedReleases.isRetryDue()))) {
      Duration pause =
          Collections.min(
              List.of(
                  FIRST_PAUSE.multipliedBy(1L << Math.min(failures, 10)),
                  LONGEST_PAUSE,
                  requireNonNullElse(every, LONGEST_PAUSE)));
      return Optional.of(withJitter(pause));
    }
    return Optional.ofNullable(every).map(Updates::withJitter);
  }

  // So that the stations of a fleet do not all ask at once.
  private static Duration withJitter(Duration delay) {
    return Duration.ofMillis(
        Math.round(delay.toMillis() * ThreadLocalRandom.current().nextDouble(0.9, 1.1)));
  }

  private void look() {
    firstLookDue = false;
    watchRevocations(
        ask(
            StationActions.Replan.ASK_HOSTS,
            settled -> {
              failures = settled ? 0 : failures + 1;
              scheduled = false;
              context.wake();
            }));
  }

  /** The callback learns whether there is no reason to look again soon. */
  private CompletableFuture<Plan> ask(StationActions.Replan kind, Consumer<Boolean> then) {
    Set<String> asked = context.plan().versions();
    CompletableFuture<Plan> found = context.actions().replan(kind, context.plan());
    context
        .lifetime()
        .when(
            found,
            failure -> {
              boolean current = asked.equals(context.plan().versions());
              then.accept(
                  failure == null ? judge(found.join()) && current : refuse(failure, current));
            });
    return found;
  }

  /** A look learns of a revocation only at its end, which a slow download may put off for hours. */
  private void watchRevocations(CompletableFuture<Plan> look) {
    Duration pause =
        Collections.min(
            List.of(requireNonNullElse(settings.every(), LONGEST_PAUSE), LONGEST_PAUSE));
    watchRevocations(look, Collections.min(List.of(pause, FIRST_RECHECK)), pause);
  }

  private void watchRevocations(CompletableFuture<Plan> look, Duration delay, Duration pause) {
    CallbackScope whileLooking = new CallbackScope(context.events().scheduler());
    whileLooking.when(look, ended -> whileLooking.end());
    whileLooking.after(
        delay,
        () -> {
          if (context.lifetime().isOver() || !settings.followsPublishers()) {
            return;
          }
          CompletableFuture<Boolean> trusted = context.actions().isStillTrusted(context.plan());
          whileLooking.when(
              trusted,
              failure -> {
                whileLooking.end();
                if (failure == null && !trusted.join()) {
                  // The cache knows of the revocation now, so no request is needed to act on it.
                  var unused = ask(StationActions.Replan.USE_DOWNLOADS, settled -> {});
                }
                watchRevocations(look, pause, pause);
              });
        });
  }

  /** Returns whether there is no reason to look again soon. */
  private boolean judge(Plan found) {
    trials.note(found);
    found
        .hostProblems()
        .values()
        .forEach(problem -> context.events().warn(null, "No update: " + problem));
    Set<String> inForce = context.plan().versions();
    boolean deferred = failedReleases.defers(found);
    boolean lostTrust =
        found.members().stream()
            .anyMatch(member -> member.isUnavailable() && context.members().runs(member.name()));
    prerequisites = context.members().prerequisitesOf(found);
    context.actions().discard(found);
    if (!deferred && !found.versions().equals(inForce)) {
      // What only adds a missing member, or stops one that no longer passes, need not wait.
      if (lostTrust || found.versions().containsAll(inForce)) {
        apply(() -> true);
      } else if (!updateWaits) {
        updateWaits = true;
        applyWhenQuiet();
      }
    }
    if (!deferred) {
      failedReleases.retried();
    }
    return !deferred
        && found.hostProblems().isEmpty()
        && found.members().stream().noneMatch(Member::isUnavailable);
  }

  private boolean refuse(Throwable failure, boolean aboutThePlanInForce) {
    if (aboutThePlanInForce
        && failure instanceof ResolutionException several
        && several.problems().stream().anyMatch(RunningVersionRefused.class::isInstance)) {
      stopBecauseOf.accept(failure);
    } else {
      context.events().warn(null, "No update: " + Failures.describe(failure));
      trials.all().forEach(trial -> trial.noteUpdateProblem(Failures.describe(failure)));
    }
    return false;
  }

  private void applyWhenQuiet() {
    String down = downPrerequisite();
    if (down != null) {
      waitsForMember = true;
      showWaiting(
          "An update waits until "
              + down
              + " runs, since a service that it restarts comes after that.");
      return;
    }
    Duration wait = context.actions().untilQuiet();
    if (wait.isZero()) {
      updateWaits = false;
      apply(() -> context.actions().untilQuiet().isZero() && downPrerequisite() == null);
      return;
    }
    showWaiting(
        "An update waits until %s has been silent for %s."
            .formatted(settings.quietAddress(), Quantities.format(settings.quietFor())));
    context.lifetime().after(wait, this::applyWhenQuiet);
  }

  private @Nullable String downPrerequisite() {
    MemberTable members = context.members();
    return prerequisites.stream()
        .filter(name -> members.has(name) && !members.named(name).satisfiesDependents())
        .findFirst()
        .orElse(null);
  }

  private void showWaiting(String note) {
    if (!note.equals(waitingNote)) {
      context.events().info(null, note);
    }
    waitingNote = note;
    context.wake();
  }

  private void apply(BooleanSupplier stillWanted) {
    waitingNote = null;
    context
        .lifetime()
        .when(
            reloads.reload(StationActions.Replan.USE_DOWNLOADS, stillWanted),
            failure -> {
              failures += failure == null ? 0 : 1;
              context.wake();
            });
  }

  /** Adds to a member's status that an update is waiting, if one is. */
  @Nullable ReleaseStatus annotated(@Nullable ReleaseStatus status) {
    return status == null || waitingNote == null
        ? status
        : new ReleaseStatus(status.stage(), waitingNote, status.provisional());
  }
}
