package dev.telestion.launcher.supervisor;

import dev.telestion.archives.Archive;
import dev.telestion.archives.releases.ReleaseEvent;
import dev.telestion.common.ServiceFailure;
import dev.telestion.resolver.plan.Plan;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * One version of an archive, for as long as it is in force. Unless it has been proven before, it is
 * on trial: a clock runs while its members work, and the version is proven when that has run out. A
 * failure stops the clock. If its members have inlets and got no message, the proof is provisional,
 * and the clock runs once more from their first message. Whoever waits for the verdict gets it when
 * the trial ends in any way.
 */
final class Trial {
  private Archive archive;
  private boolean proven;
  private boolean provisional;
  private boolean hasEarlier;
  private boolean hadMessages;
  private boolean started;

  /** How many messages had come for its members when it was put in force. */
  private long arrivedBefore = -1;

  private @Nullable String fallbackReason;
  private @Nullable String updateProblem;

  /** What has happened to a member during the trial, if anything has. */
  private @Nullable String failure;

  private Scheduler.@Nullable Timer clock;
  private CompletableFuture<Void> verdict = new CompletableFuture<>();

  /** The last argument says what this launcher has found out since the archive was resolved. */
  Trial(Archive archive, ReleaseEvent.@Nullable Kind proofSince) {
    this.archive = archive;
    this.proven = proofSince != null || archive.selection().proven();
    this.provisional =
        proofSince != null
            ? proofSince == ReleaseEvent.Kind.PROVISIONAL
            : archive.selection().provisional();
    this.hasEarlier = archive.selection().hasEarlier();
    this.fallbackReason = archive.selection().fallbackReason();
  }

  Archive archive() {
    return archive;
  }

  boolean isProven() {
    return proven;
  }

  /** Whether a failure still counts against it. */
  boolean isOpen() {
    return !proven || provisional;
  }

  /** Whether a message has come or waited for its members. The count covers all their versions. */
  boolean hasHadMessages(long arrived, boolean anyWait) {
    arrivedBefore = arrivedBefore < 0 ? arrived : arrivedBefore;
    hadMessages |= anyWait || arrived > arrivedBefore;
    return hadMessages;
  }

  /** False for the first version on a station, and once no earlier one could be run. */
  boolean mayGoBack() {
    return hasEarlier;
  }

  void endWithoutEarlierVersion() {
    hasEarlier = false;
    end("There is no earlier version to go back to.");
  }

  boolean hasStarted() {
    return started;
  }

  boolean isRunning() {
    return clock != null;
  }

  /** Whether its verdict will come without anybody starting a member. */
  boolean hasBegun() {
    return isRunning() || proven || failure != null;
  }

  /** Completes when it is proven, and fails if the trial ends in any other way. */
  CompletableFuture<Void> verdict() {
    return verdict;
  }

  /** Takes over what a later resolution has found out about the same version. */
  void foundAgain(Archive found, Plan plan) {
    if (!found.equals(archive)) {
      fallbackReason = found.selection().fallbackReason();
    }
    updateProblem = plan.hostProblems().get(found.version());
  }

  /** The plan that has the same version is now in force. */
  void carryOver(Archive found, Plan plan) {
    foundAgain(found, plan);
    archive = found;
  }

  /** It runs in place of a newer version, for this reason. */
  void markAsFallback(String reason) {
    fallbackReason = reason;
  }

  void noteUpdateProblem(String problem) {
    updateProblem = problem;
  }

  void markStarted() {
    started = true;
  }

  void begin(Scheduler.Timer timer) {
    clock = timer;
    failure = null;
  }

  void fail(String what) {
    halt();
    failure = what;
  }

  /** Those who wait are answered once the proof is on disk, so that a script can rely on it. */
  void pass(boolean provisionally) {
    halt();
    proven = true;
    provisional = provisionally;
  }

  void announcePass() {
    verdict.complete(null);
  }

  /** Another plan is in force, which does not have this version. */
  void supersede() {
    end(
        failure == null
            ? "Another version is in force."
            : "The station went back to the earlier version.");
  }

  /** Answers those who wait. It may be tried again. */
  void end(String sequel) {
    halt();
    CompletableFuture<Void> awaited = verdict;
    verdict = new CompletableFuture<>();
    awaited.completeExceptionally(
        new ServiceFailure(
            (failure == null
                    ? "The trial of " + archive.location() + " was cut short"
                    : archive.location() + " failed on trial: " + failure)
                + ".\n"
                + sequel));
  }

  ReleaseStatus status() {
    ReleaseStatus.Stage stage =
        fallbackReason != null
            ? ReleaseStatus.Stage.FALLBACK
            : proven ? ReleaseStatus.Stage.PROVEN : ReleaseStatus.Stage.TRIAL;
    return new ReleaseStatus(
        stage,
        fallbackReason == null
            ? updateProblem
            : updateProblem == null ? fallbackReason : fallbackReason + " " + updateProblem,
        provisional);
  }

  private void halt() {
    if (clock != null) {
      clock.cancel();
      clock = null;
    }
  }
}
