package dev.telestion.launcher.supervisor;

import dev.telestion.archives.Archive;
import dev.telestion.archives.releases.ReleaseEvent;
import dev.telestion.common.Quantities;
import dev.telestion.resolver.plan.EarlierVersions;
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

/** Follows the versions in force from their attempt to their proof, and has that recorded. */
final class Trials {
  private final MemberTable members;
  private final StationActions actions;
  private final EventPublisher events;
  private final Duration period;
  private final Runnable wake;
  private final CallbackScope lifetime;

  // An earlier plan, to which a reload may return, does not know what has been proven since.
  private final Set<String> provenVersions = new HashSet<>();

  private Map<String, Trial> byVersion = new LinkedHashMap<>();
  private final IdentityHashMap<Archive, Trial> byArchive = new IdentityHashMap<>();
  private int unwrittenAttempts;

  Trials(
      MemberTable members,
      StationActions actions,
      EventPublisher events,
      Duration period,
      Runnable wake) {
    this.members = members;
    this.actions = actions;
    this.events = events;
    this.period = period;
    this.wake = wake;
    this.lifetime = new CallbackScope(events.scheduler());
  }

  /** Follows the plan that has just been put in force. */
  void adopt() {
    Map<String, Trial> previous = byVersion;
    List<Archive> attempted = new ArrayList<>();
    byVersion = new LinkedHashMap<>();
    byArchive.clear();
    for (Archive archive : members.plan().archives()) {
      if (archive.location().recordedAs().isPresent()) {
        Trial known = byVersion.getOrDefault(archive.version(), previous.remove(archive.version()));
        Trial trial = known != null ? known : new Trial(archive);
        trial.proven |= provenVersions.contains(archive.version());
        trial.foundAgain(archive, members.plan());
        trial.archive = archive;
        byVersion.put(archive.version(), trial);
        byArchive.put(archive, trial);
        if (known == null && !trial.proven) {
          attempted.add(archive);
        }
      }
    }
    previous
        .values()
        .forEach(
            trial ->
                trial.end(
                    trial.failure == null
                        ? "Another version is in force."
                        : "The station went back to the earlier version."));
    record(ReleaseEvent.STOPPED, previous.values().stream().map(trial -> trial.archive).toList());
    if (!attempted.isEmpty()) {
      unwrittenAttempts++;
      lifetime.when(
          actions.record(ReleaseEvent.ATTEMPTED, attempted),
          failure -> {
            unwrittenAttempts--;
            wake.run();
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
      if (!trial.proven || !trial.started) {
        advance(trial);
      }
    }
  }

  private void advance(Trial trial) {
    List<SupervisedMember> own =
        members.all().stream()
            .filter(supervised -> supervised.wanted && of(supervised).contains(trial))
            .toList();
    boolean works =
        own.stream().anyMatch(SupervisedMember::works)
            && own.stream().allMatch(supervised -> supervised.works() || supervised.excused);
    if (!trial.started
        && own.stream().anyMatch(supervised -> supervised.hasStarted)
        && own.stream()
            .allMatch(supervised -> supervised.hasStarted || supervised.member().optional())) {
      trial.started = true;
      record(ReleaseEvent.STARTED, List.of(trial.archive));
    }
    if (works && !trial.proven && !trial.isRunning()) {
      trial.begin(events.scheduler().after(period, () -> prove(trial)));
    } else if (!works && trial.isRunning()) {
      trial.end("It begins anew when its services run.");
    }
  }

  private void prove(Trial trial) {
    provenVersions.add(trial.archive.version());
    if (!period.isZero()) {
      events.info(
          null,
          "%s has passed its trial of %s."
              .formatted(trial.archive.location(), Quantities.format(period)));
    }
    CompletableFuture<Void> written = actions.record(ReleaseEvent.PROVEN, List.of(trial.archive));
    trial.proven = true;
    // The status and the answers follow the disk, so that a script can rely on either.
    trial.halt();
    lifetime.when(
        written,
        failure -> {
          wake.run();
          trial.prove();
        });
  }

  /** Halts the trials that the member's failure counts against, and returns their archives. */
  List<Archive> failed(SupervisedMember supervised, String what) {
    List<Trial> open =
        supervised.excused
            ? List.of()
            : of(supervised).stream().filter(trial -> !trial.proven).toList();
    for (Trial trial : open) {
      trial.halt();
      trial.failure = supervised.name() + " " + what;
    }
    return open.stream().map(trial -> trial.archive).toList();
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
    return EarlierVersions.replacement(archive, members.plan()).flatMap(this::find);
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

  void record(ReleaseEvent event, List<Archive> archives) {
    if (!archives.isEmpty()) {
      var unused = actions.record(event, archives);
    }
  }

  void cancel() {
    lifetime.end();
    byVersion.values().forEach(trial -> trial.end("The launcher is stopping."));
  }

  private List<Trial> of(SupervisedMember supervised) {
    return supervised.member().archives().stream()
        .map(byArchive::get)
        .filter(Objects::nonNull)
        .toList();
  }
}
