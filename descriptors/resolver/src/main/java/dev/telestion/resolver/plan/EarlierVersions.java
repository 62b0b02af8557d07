package dev.telestion.resolver.plan;

import dev.telestion.archives.Archive;
import dev.telestion.archives.ReleaseLedger;
import dev.telestion.archives.releases.ReleaseEvent;
import dev.telestion.common.UserFacingException;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides which versions run after one has failed. That may happen while a plan is resolved, when a
 * member starts, during its trial, or in what a service deploys itself, and each time {@link #find}
 * gives the answer, from the archives' release records. Every method blocks.
 */
public final class EarlierVersions {
  private static final Logger LOG = LoggerFactory.getLogger(EarlierVersions.class);

  private final Function<VersionPolicy, Plan> resolver;
  private final ReleaseLedger ledger;

  public EarlierVersions(Function<VersionPolicy, Plan> resolver, ReleaseLedger ledger) {
    this.resolver = resolver;
    this.ledger = ledger;
  }

  /** A new version that cannot even be resolved has failed, if an earlier one can. */
  public Plan resolveOrGoBack(VersionPolicy policy) {
    try {
      return resolver.apply(policy);
    } catch (ResolutionException problem) {
      List<Archive> suspects =
          problem.suspects().stream()
              .filter(
                  archive ->
                      !archive.selection().proven()
                          && !policy.avoided().contains(archive.sha256())
                          && policy.lastResort().stream()
                              .noneMatch(
                                  running -> running.get().version().equals(archive.version())))
              .toList();
      Fallback fallback =
          find(
                  suspects,
                  policy,
                  "cannot start: " + problem.toString().lines().findFirst().orElse(""))
              .orElseThrow(() -> problem);
      LOG.error("{}", problem.getMessage());
      fallback.announcements().forEach(LOG::error);
      ledger.record(ReleaseEvent.FAILED, fallback.failed()).join();
      return fallback.plan();
    }
  }

  /**
   * A plan in which at least one of the suspects has given way, if there is one.
   *
   * @param objection continues the sentence "The newer version"
   */
  public Optional<Fallback> find(List<Archive> suspects, VersionPolicy policy, String objection) {
    return find(suspects, policy, objection, /* preferWorked= */ true);
  }

  /** For a rollback, which takes the version before even if that has not done its work yet. */
  public Optional<Fallback> findPrevious(Archive archive, VersionPolicy policy, String objection) {
    return find(List.of(archive), policy, objection, /* preferWorked= */ false);
  }

  private Optional<Fallback> find(
      List<Archive> suspects, VersionPolicy policy, String objection, boolean preferWorked) {
    List<Archive> replaceable =
        suspects.stream().filter(suspect -> hasEarlier(suspect, policy)).toList();
    if (replaceable.isEmpty()) {
      return Optional.empty();
    }
    List<String> digests =
        replaceable.stream()
            .flatMap(archive -> archive.parts().stream())
            .map(Archive::sha256)
            .toList();
    Set<String> ruledOut = new HashSet<>(digests);
    if (preferWorked) {
      replaceable.forEach(
          archive -> ruledOut.addAll(archive.history().ruledOutBy(archive.sha256())));
    }
    try {
      Plan plan =
          resolveOrGoBack(
              policy.avoiding(ruledOut, Fallback.reason(replaceable.get(0), objection)));
      Fallback fallback = Fallback.to(plan, suspects, objection);
      if (!fallback.failed().isEmpty()) {
        return Optional.of(fallback);
      }
      plan.close();
    } catch (UserFacingException e) {
      LOG.warn("The last version that started cannot run either: {}", e.getMessage());
    }
    return Optional.empty();
  }

  private static boolean hasEarlier(Archive archive, VersionPolicy policy) {
    Set<String> ruledOut = policy.avoiding(List.of(archive.sha256()), "").avoided();
    return archive.location().pin() == null
        && !archive.history().fallbacksOtherThan(ruledOut).isEmpty();
  }
}
