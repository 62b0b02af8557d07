package dev.telestion.resolver.plan;

import dev.telestion.archives.Archive;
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

  public static String reason(Archive newer, String objection) {
    return "The newer version " + newer.describeVersion() + " " + objection;
  }

  /** Says that this version runs in place of a newer one, and why. */
  public static String describe(Archive earlier, String reason) {
    return "Went back to version %s of %s. %s"
        .formatted(earlier.describeVersion(), earlier.location(), reason);
  }

  /** A line for the log on each archive that goes back. */
  public List<String> announcements() {
    return failed.stream()
        .map(
            archive ->
                "FALLING BACK: the new version of %s (%s) does not work. Running the last version that did (%s)."
                    .formatted(
                        archive.location(),
                        inFull(archive),
                        inFull(plan.replacementFor(archive).orElseThrow())))
        .toList();
  }

  private static String inFull(Archive archive) {
    return (archive.label() == null ? "" : "version " + archive.label() + ", ")
        + "sha256 "
        + archive.sha256();
  }
}
