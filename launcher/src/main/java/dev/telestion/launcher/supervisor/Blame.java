package dev.telestion.launcher.supervisor;

import dev.telestion.archives.Archive;
import dev.telestion.archives.releases.Release;
import dev.telestion.archives.releases.ReleaseEvent;
import dev.telestion.resolver.plan.Plan;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Holds a member's failure against the versions that the station has left for it, and takes that
 * back if the earlier version fails too.
 */
final class Blame {
  /** For how long at most an acquitted version is kept from restarting a station that is down. */
  private static final Duration LONGEST_HOLD = Duration.ofMinutes(10);

  private final Trials trials;
  private final Duration period;
  private final CallbackScope lifetime;
  private final Map<String, List<Archive>> blamedByMember = new HashMap<>();
  private final Map<String, SupervisedMember> heldBack = new HashMap<>();
  private boolean acquitted;

  Blame(Trials trials, Duration period, Scheduler scheduler) {
    this.trials = trials;
    this.period = period;
    this.lifetime = new CallbackScope(scheduler);
  }

  /** Once the earlier plan is in force. Only the versions that it has replaced are blamed. */
  void assign(SupervisedMember failed, List<Archive> suspects, String what) {
    List<Archive> replaced =
        suspects.stream().filter(archive -> trials.replacing(archive).isPresent()).toList();
    trials.record(ReleaseEvent.FAILED, replaced);
    explain(replaced, what);
    blamedByMember.computeIfAbsent(failed.name(), name -> new ArrayList<>()).addAll(replaced);
  }

  /** The digests of the versions under which the member has just failed. */
  Set<String> digestsFor(SupervisedMember supervised) {
    return blamedByMember.getOrDefault(supervised.name(), List.of()).stream()
        .map(Archive::sha256)
        .collect(Collectors.toSet());
  }

  void started(SupervisedMember supervised) {
    if (blamedByMember.containsKey(supervised.name()) || heldBack.containsValue(supervised)) {
      supervised
          .stateScope()
          .after(
              period,
              () -> {
                blamedByMember.remove(supervised.name());
                heldBack.values().removeIf(supervised::equals);
              });
    }
  }

  /** The member has failed with no version left to go back to. */
  void acquit(SupervisedMember supervised) {
    List<Archive> blamed = blamedByMember.remove(supervised.name());
    if (blamed == null || blamed.isEmpty()) {
      return;
    }
    acquitted = true;
    trials.record(ReleaseEvent.ACQUITTED, blamed);
    explain(blamed, "failed, but so did this one, so it may not be to blame.");
    for (Archive archive : supervised.member().optional() ? List.<Archive>of() : blamed) {
      String version = archive.version();
      heldBack.put(version, supervised);
      lifetime.after(LONGEST_HOLD, () -> heldBack.remove(version));
    }
  }

  /** Whether the plan has a version that would only fail again, since its member is still down. */
  boolean holdsBack(Plan update) {
    return update.versions().stream().anyMatch(heldBack::containsKey);
  }

  /** Whether a version has been acquitted, and no update has had the chance to try it again. */
  boolean hasAcquitted() {
    return acquitted;
  }

  void reconsidered() {
    acquitted = false;
  }

  /** The operator or an update has put other versions in force. */
  void forget() {
    blamedByMember.clear();
  }

  private void explain(List<Archive> newer, String what) {
    for (Archive archive : newer) {
      trials
          .replacing(archive)
          .ifPresent(
              trial ->
                  trial.fallbackReason =
                      "The newer version " + Release.shortName(archive.sha256()) + " " + what);
    }
  }
}
