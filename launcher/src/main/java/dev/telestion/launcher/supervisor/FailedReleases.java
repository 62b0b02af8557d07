package dev.telestion.launcher.supervisor;

import dev.telestion.archives.Archive;
import dev.telestion.archives.releases.ReleaseEvent;
import dev.telestion.resolver.plan.Fallback;
import dev.telestion.resolver.plan.Plan;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Remembers which versions the station has left because a member failed on trial. If that member
 * then fails in the earlier version too, the cause may lie elsewhere, such as an unplugged radio.
 * The trial was then inconclusive, and the newer version gets another one. That retry is deferred
 * while the member is still down, since it would only restart the station in vain.
 */
final class FailedReleases {
  private static final Duration LONGEST_DEFERRAL = Duration.ofMinutes(10);

  private final SupervisorContext context;
  private final Trials trials;
  private final Duration period;
  private final Map<String, List<Archive>> failedByMember = new HashMap<>();

  /** Versions, each with the member that has to recover first. */
  private final Map<String, SupervisedMember> deferred = new HashMap<>();

  private boolean retryDue;

  FailedReleases(SupervisorContext context, Trials trials, Duration period) {
    this.context = context;
    this.trials = trials;
    this.period = period;
  }

  /** The station has gone back because of this member, and the fallback's plan is in force. */
  void wentBack(SupervisedMember member, Fallback fallback) {
    context.record(ReleaseEvent.FAILED, fallback.failed());
    fallback
        .failed()
        .forEach(
            archive ->
                context
                    .chronicle()
                    .tell(
                        member,
                        StationEvent.Kind.FALLBACK,
                        Fallback.describe(
                            fallback.plan().replacementFor(archive).orElseThrow(),
                            Fallback.reason(archive, fallback.objection()))));
    explain(fallback.failed(), fallback.objection());
    failedByMember
        .computeIfAbsent(member.name(), name -> new ArrayList<>())
        .addAll(fallback.failed());
  }

  /** The digests of the versions under which the member has just failed. */
  Set<String> digestsFor(SupervisedMember member) {
    return failedByMember.getOrDefault(member.name(), List.of()).stream()
        .map(Archive::sha256)
        .collect(Collectors.toSet());
  }

  /** If the member now runs for as long as a trial, the earlier version has done better. */
  void started(SupervisedMember member) {
    if (failedByMember.containsKey(member.name()) || deferred.containsValue(member)) {
      member
          .stateScope()
          .after(
              period,
              () -> {
                failedByMember.remove(member.name());
                deferred.values().removeIf(member::equals);
              });
    }
  }

  /** If the earlier version's member ends by itself too, the newer one has done no worse. */
  void endedByItself(SupervisedMember member) {
    if (!member.vitals.intake().inlets().isEmpty()) {
      markInconclusive(member);
    }
  }

  /** The member has failed with no version left to go back to. */
  void markInconclusive(SupervisedMember member) {
    List<Archive> failed = failedByMember.remove(member.name());
    if (failed == null || failed.isEmpty()) {
      return;
    }
    retryDue = true;
    context.record(ReleaseEvent.INCONCLUSIVE, failed);
    explain(failed, "failed, but so did this one, so it may not be to blame.");
    for (Archive archive : !member.member().isRequired() ? List.<Archive>of() : failed) {
      String version = archive.version();
      deferred.put(version, member);
      context.lifetime().after(LONGEST_DEFERRAL, () -> deferred.remove(version));
    }
  }

  /** Whether the plan has a version that would only fail again, since its member is still down. */
  boolean defers(Plan update) {
    return update.versions().stream().anyMatch(deferred::containsKey);
  }

  /** Whether a trial was inconclusive, and no update has had the chance to repeat it. */
  boolean isRetryDue() {
    return retryDue;
  }

  void retried() {
    retryDue = false;
  }

  /** The operator or an update has put other versions in force. */
  void forget() {
    failedByMember.clear();
  }

  private void explain(List<Archive> newer, String objection) {
    for (Archive archive : newer) {
      trials
          .replacing(archive)
          .ifPresent(trial -> trial.markAsFallback(Fallback.reason(archive, objection)));
    }
  }
}
