package dev.telestion.archives.releases;

import java.util.Set;

/**
 * Which version of an archive is wanted.
 *
 * @param avoided versions that are ruled out. If there are any, a kept one runs in their place.
 * @param reason why they are, as a sentence
 */
public record ReleaseChoice(Rule rule, Set<String> avoided, String reason) {
  /** Whatever the rule, a version runs if there is none to go back to. */
  public enum Rule {
    /** What the location holds, whatever its record. */
    PUBLISHED,
    /** The same, unless it was rolled back or has ended the launcher twice. */
    UNLESS_PASSED_OVER,
    /** The same, unless it has failed in any way. */
    UNLESS_FAILED,
    /** What was last downloaded, unless it has failed. */
    DOWNLOADED,
    /** The last version that started and has not failed, or else one that is yet to be tried. */
    LAST_GOOD;

    /** Whether nobody waits for the result, as with a look for updates. */
    public boolean isUnattended() {
      return this == UNLESS_FAILED;
    }

    public boolean makesRequests() {
      return this != DOWNLOADED && this != LAST_GOOD;
    }
  }

  public static ReleaseChoice by(Rule rule) {
    return new ReleaseChoice(rule, Set.of(), "");
  }

  public static ReleaseChoice otherThan(Set<String> avoided, String reason) {
    return new ReleaseChoice(Rule.LAST_GOOD, Set.copyOf(avoided), reason);
  }
}
