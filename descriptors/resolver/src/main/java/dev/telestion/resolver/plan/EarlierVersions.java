package dev.telestion.resolver.plan;

import dev.telestion.archives.Archive;
import dev.telestion.archives.ReleaseLedger;
import dev.telestion.archives.releases.Release;
import dev.telestion.archives.releases.ReleaseEvent;
import dev.telestion.common.UserFacingException;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes plans that go back to earlier versions of archives. Every method blocks. */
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
      Plan earlier =
          without(
                  suspects,
                  policy,
                  "cannot start: " + problem.toString().lines().findFirst().orElse(""))
              .orElseThrow(() -> problem);
      LOG.error("{}", problem.getMessage());
      for (Archive failed : replacedIn(earlier, suspects)) {
        LOG.error("{}", announcement(failed, earlier));
      }
      ledger.record(ReleaseEvent.FAILED, replacedIn(earlier, suspects)).join();
      return earlier;
    }
  }

  /**
   * A plan in which at least one of the suspects has given way, if there is one.
   *
   * @param what continues the sentence "The newer version"
   */
  public Optional<Plan> without(List<Archive> suspects, VersionPolicy policy, String what) {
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
    try {
      Plan plan =
          resolveOrGoBack(
              policy.avoiding(
                  digests, "The newer version " + Release.shortName(digests.get(0)) + " " + what));
      if (!replacedIn(plan, replaceable).isEmpty()) {
        return Optional.of(plan);
      }
      plan.close();
    } catch (UserFacingException e) {
      LOG.warn("The last version that started cannot run either: {}", e.getMessage());
    }
    return Optional.empty();
  }

  /** The archives for which the plan has another version from the same location. */
  public static List<Archive> replacedIn(Plan plan, List<Archive> archives) {
    return archives.stream().filter(archive -> replacement(archive, plan).isPresent()).toList();
  }

  public static Optional<Archive> replacement(Archive archive, Plan plan) {
    return plan.archives().stream()
        .filter(
            other ->
                other.location().recordedAs().isPresent()
                    && other.location().recordedAs().equals(archive.location().recordedAs())
                    && !other.sha256().equals(archive.sha256()))
        .findFirst();
  }

  public static String announcement(Archive failed, Plan earlier) {
    return "FALLING BACK: the new version of %s (sha256 %s) does not work. Running the last version that did (sha256 %s)."
        .formatted(
            failed.location(),
            failed.sha256(),
            replacement(failed, earlier).orElseThrow().sha256());
  }

  private static boolean hasEarlier(Archive archive, VersionPolicy policy) {
    return archive.location().pin() == null
        && archive.history().fallbacks().stream()
            .map(Release::sha256)
            .anyMatch(
                other -> !other.equals(archive.sha256()) && !policy.avoided().contains(other));
  }
}
