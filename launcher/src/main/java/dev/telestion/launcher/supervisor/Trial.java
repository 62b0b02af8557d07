package dev.telestion.launcher.supervisor;

import dev.telestion.archives.Archive;
import dev.telestion.common.ServiceFailure;
import dev.telestion.resolver.plan.Plan;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One version of an archive, for as long as it is in force. */
final class Trial {
  Archive archive;
  boolean proven;
  boolean started;
  @Nullable String fallbackReason;
  @Nullable String updateProblem;

  /** What has happened to a member during the trial, if anything has. */
  @Nullable String failure;

  private Scheduler.@Nullable Timer clock;
  private CompletableFuture<Void> verdict = new CompletableFuture<>();

  Trial(Archive archive) {
    this.archive = archive;
    this.proven = archive.selection().proven();
    this.fallbackReason = archive.selection().fallbackReason();
  }

  /** The same version as a later resolution has found it. */
  void foundAgain(Archive found, Plan plan) {
    if (!found.equals(archive)) {
      fallbackReason = found.selection().fallbackReason();
    }
    updateProblem = plan.hostProblems().get(found.version());
  }

  boolean isRunning() {
    return clock != null;
  }

  /** Completes when it is proven, and fails if the trial ends in any other way. */
  CompletableFuture<Void> verdict() {
    return verdict;
  }

  void begin(Scheduler.Timer timer) {
    clock = timer;
    failure = null;
  }

  void halt() {
    if (clock != null) {
      clock.cancel();
      clock = null;
    }
  }

  void prove() {
    halt();
    proven = true;
    verdict.complete(null);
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
            : updateProblem == null ? fallbackReason : fallbackReason + " " + updateProblem);
  }
}
