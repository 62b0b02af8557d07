package dev.telestion.launcher.supervisor;

import dev.telestion.archives.Archive;
import dev.telestion.archives.releases.ReleaseEvent;
import dev.telestion.common.Quantities;
import dev.telestion.resolver.plan.Plan;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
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
  private final Set<String> provenVersions = new HashSet<>();

  private Map<String, Trial> byVersion = new LinkedHashMap<>();
  private final IdentityHashMap<Archive, Trial> byArchive = new IdentityHashMap<>();
  private int unwrittenAttempts;

  Trials(SupervisorContext context, Duration period) {
    this.context = context;
    this.period = period;
  }

  /** Follows the plan that has just been put in force. */
  void adopt() {
    Map<String, Trial> previous = byVersion;
    List<Archive> attempted = new ArrayList<>();
    byVersion = new LinkedHashMap<>();
    byArchive.clear();
    for (Archive archive : context.plan().archives()) {
      if (archive.location().recordedAs().isPresent()) {
        Trial known = byVersion.getOrDefault(archive.version(), previous.remove(archive.version()));
        Trial trial =
            known != null ? known : new Trial(archive, provenVersions.contains(archive.version()));
        trial.carryOver(archive, context.plan());
        byVersion.put(archive.version(), trial);
        byArchive.put(archive, trial);
        if (known == null && !trial.isProven()) {
          attempted.add(archive);
        }
      }
    }
    previous.values().forEach(Trial::supersede);
    context.record(ReleaseEvent.STOPPED, previous.values().stream().map(Trial::archive).toList());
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
    advance();
  }

  /** No code of a new version may run before its attempt is on disk. */
  boolean allowsStart(SupervisedMember supervised) {
    return unwrittenAttempts == 0 || supervised.member().archives().isEmpty();
  }

  void advance() {
    for (Trial trial : byVersion.values()) {
      if (!trial.isProven() || !trial.hasStarted()) {
        advance(trial);
      }
    }
  }

  private void advance(Trial trial) {
    List<SupervisedMember> own =
        context.members().all().stream()
            .filter(supervised -> supervised.isWanted() && of(supervised).contains(trial))
            .toList();
    boolean works =
        own.stream().anyMatch(SupervisedMember::works)
            && own.stream()
                .allMatch(supervised -> supervised.works() || supervised.isExemptFromTrial());
    if (!trial.hasStarted()
        && own.stream().anyMatch(supervised -> supervised.hasStarted())
        && own.stream()
            .allMatch(supervised -> supervised.hasStarted() || supervised.member().optional())) {
      trial.markStarted();
      context.record(ReleaseEvent.STARTED, List.of(trial.archive()));
    }
    if (works && !trial.isProven() && !trial.isRunning()) {
      trial.begin(context.events().scheduler().after(period, () -> prove(trial)));
    } else if (!works && trial.isRunning()) {
      trial.end("It begins anew when its services run.");
    }
  }

  private void prove(Trial trial) {
    provenVersions.add(trial.archive().version());
    if (!period.isZero()) {
      context
          .events()
          .info(
              null,
              "%s has passed its trial of %s."
                  .formatted(trial.archive().location(), Quantities.format(period)));
    }
    CompletableFuture<Void> written =
        context.actions().record(ReleaseEvent.PROVEN, List.of(trial.archive()));
    trial.pass();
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
            : of(supervised).stream().filter(trial -> !trial.isProven()).toList();
    for (Trial trial : open) {
      trial.fail(supervised.name() + " " + what);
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
