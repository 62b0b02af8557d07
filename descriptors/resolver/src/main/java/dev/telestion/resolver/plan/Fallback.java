package dev.telestion.resolver.plan;

import dev.telestion.archives.Archive;
import dev.telestion.archives.releases.Release;
import java.util.List;

/**
 * The answer to "which version next" after a failure.
 *
 * @param plan has earlier versions in place of the failed ones
 * @param failed the suspects that have been replaced. Only these count as having failed.
 * @param objection continues the sentence "The newer version"
 */
public record Fallback(Plan plan, List<Archive> failed, String objection) {
  public static Fallback to(Plan plan, List<Archive> suspects, String objection) {
    return new Fallback(
        plan,
        suspects.stream().filter(suspect -> plan.replacementFor(suspect).isPresent()).toList(),
        objection);
  }

  public static String reason(String sha256, String objection) {
    return "The newer version " + Release.shortName(sha256) + " " + objection;
  }

  /** Says that this version runs in place of a newer one, and why. */
  public static String describe(Archive earlier, String reason) {
    return "Went back to version %s of %s. %s"
        .formatted(Release.shortName(earlier.sha256()), earlier.location(), reason);
  }

  /** A line for the log on each archive that goes back. */
  public List<String> announcements() {
    return failed.stream()
        .map(
            archive ->
                "FALLING BACK: the new version of %s (sha256 %s) does not work. Running the last version that did (sha256 %s)."
                    .formatted(
                        archive.location(),
                        archive.sha256(),
                        plan.replacementFor(archive).orElseThrow().sha256()))
        .toList();
  }
}
