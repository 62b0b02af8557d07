package dev.telestion.deploy.factory;

import dev.telestion.archives.Archive;
import dev.telestion.archives.ReleaseLedger;
import dev.telestion.archives.releases.ReleaseChoice.Rule;
import dev.telestion.archives.releases.ReleaseEvent;
import dev.telestion.common.Failures;
import dev.telestion.common.Futures;
import dev.telestion.common.Threads;
import dev.telestion.common.UserFacingException;
import dev.telestion.deploy.Deployer;
import dev.telestion.deploy.UnsupervisedPlan;
import dev.telestion.deploy.member.OwningService;
import dev.telestion.resolver.plan.EarlierVersions;
import dev.telestion.resolver.plan.Fallback;
import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.Plan;
import dev.telestion.resolver.plan.ResolveRequest;
import dev.telestion.resolver.plan.VersionPolicy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Starts what services deploy by identifier, under the same trial as the station's own archives.
 *
 * @param unattended whether a cached version runs without a request. The host is then asked
 *     afterwards, for the next deployment.
 */
public record NestedPlans(
    Resolution resolver,
    Deployer deployer,
    ReleaseLedger ledger,
    Duration trial,
    boolean unattended) {
  private static final Logger LOG = LoggerFactory.getLogger(NestedPlans.class);
  private static final VersionPolicy ATTENDED =
      VersionPolicy.of(VersionPolicy.OptionalMembers.NEED_THEIR_ARCHIVES, Rule.UNLESS_PASSED_OVER);
  private static final VersionPolicy UNATTENDED =
      VersionPolicy.of(
          VersionPolicy.OptionalMembers.NEED_THEIR_ARCHIVES,
          Rule.DOWNLOADED,
          Rule.LAST_GOOD,
          Rule.UNLESS_FAILED);

  public interface Resolution {
    Plan resolveFor(ClassLoader caller, ResolveRequest request, VersionPolicy policy);
  }

  /** Blocks. Returns what stops it, which blocks too and gives a failure to stop cleanly. */
  Supplier<@Nullable Throwable> start(
      ClassLoader caller, ResolveRequest request, OwningService owner) {
    EarlierVersions versions =
        new EarlierVersions(policy -> resolver.resolveFor(caller, request, policy), ledger);
    try (Plan plan = versions.resolveOrGoBack(unattended ? UNATTENDED : ATTENDED)) {
      plan.warnings().forEach(warning -> LOG.warn("{}", warning));
      if (unattended && !plan.archives().isEmpty()) {
        Threads.start("nested-update", () -> download(caller, request));
      }
      return startOrGoBack(plan, versions, UNATTENDED, owner);
    }
  }

  private Supplier<@Nullable Throwable> startOrGoBack(
      Plan plan, EarlierVersions versions, VersionPolicy policy, OwningService owner) {
    List<Archive> suspects = new ArrayList<>();
    try {
      return run(
          plan,
          owner,
          failed ->
              failed.archives().stream()
                  .filter(archive -> !archive.selection().proven())
                  .forEach(suspects::add));
    } catch (CompletionException failure) {
      Fallback fallback =
          versions
              .find(suspects, policy.keeping(plan), "did not start.")
              .orElseThrow(() -> failure);
      try (Plan earlier = fallback.plan()) {
        LOG.error(
            "Did not start: {}",
            Failures.describe(Futures.causeOf(failure)),
            Futures.causeOf(failure));
        fallback.announcements().forEach(LOG::error);
        List<String> failed = fallback.failed().stream().map(Archive::sha256).toList();
        var stop = startOrGoBack(earlier, versions, policy.avoiding(failed, ""), owner);
        // Only now is it known that the earlier version does better.
        ledger.record(ReleaseEvent.FAILED, fallback.failed()).join();
        return stop;
      }
    }
  }

  private Supplier<@Nullable Throwable> run(
      Plan plan, OwningService owner, Consumer<Member> onFailedStart) {
    List<Archive> archives = plan.archives();
    ledger.record(ReleaseEvent.ATTEMPTED, archives).join();
    UnsupervisedPlan run;
    try {
      run = UnsupervisedPlan.start(plan, deployer, member -> owner, onFailedStart);
    } catch (RuntimeException e) {
      ledger.record(ReleaseEvent.STOPPED, archives).join();
      throw e;
    }
    ledger.record(ReleaseEvent.STARTED, archives).join();
    var proof = ledger.recordAfter(trial, ReleaseEvent.PROVEN, archives);
    Futures.when(run.failed(), unused -> proof.cancel(false));
    return () -> {
      proof.cancel(false);
      Throwable unclean = run.stop();
      ledger.record(ReleaseEvent.STOPPED, archives).join();
      return unclean;
    };
  }

  private void download(ClassLoader caller, ResolveRequest request) {
    try {
      resolver.resolveFor(caller, request, VersionPolicy.PUBLISHED).close();
    } catch (UserFacingException e) {
      LOG.warn("No update for {}: {}", request.identifier(), e.getMessage());
    }
  }
}
