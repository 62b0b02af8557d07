package dev.telestion.resolver.plan;

import dev.telestion.archives.releases.ReleaseChoice.Rule;
import dev.telestion.common.FetchException;
import dev.telestion.common.RefusedException;
import dev.telestion.common.UserFacingException;
import dev.telestion.resolver.loading.SharedArchive;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Which version of each archive a resolution takes.
 *
 * @param rules the first that yields a version decides
 * @param kept archives in force, which are taken as they are
 * @param lastResort archives in force, which are taken if no rule yields a version
 * @param avoided digests that give way to the last good version, if there is one
 * @param reason why they do, as a sentence
 */
public record VersionPolicy(
    List<Rule> rules,
    OptionalMembers optionalMembers,
    List<SharedArchive> kept,
    List<SharedArchive> lastResort,
    Set<String> avoided,
    String reason) {
  /** For the commands that only look at what is published. */
  public static final VersionPolicy PUBLISHED =
      of(OptionalMembers.NEED_THEIR_ARCHIVES, Rule.PUBLISHED);

  /** Asks a host only for an archive of which the cache has no good version. */
  public static final VersionPolicy CACHE_FIRST =
      of(OptionalMembers.WAIT_FOR_A_DOWNLOAD, Rule.LAST_GOOD, Rule.UNLESS_FAILED, Rule.DOWNLOADED);

  /** When an optional member stays down alone, instead of failing the resolution. */
  public enum OptionalMembers {
    NEED_THEIR_ARCHIVES,
    WAIT_IF_NOT_FETCHED,
    WAIT_IF_NOT_FETCHED_OR_REFUSED,
    /** The same, and no request is made for it. */
    WAIT_FOR_A_DOWNLOAD;

    boolean waitAfter(UserFacingException failure) {
      return failure instanceof FetchException
          ? this != NEED_THEIR_ARCHIVES
          : failure instanceof RefusedException
              && this != NEED_THEIR_ARCHIVES
              && this != WAIT_IF_NOT_FETCHED;
    }
  }

  public static VersionPolicy of(OptionalMembers optionalMembers, Rule... rules) {
    return new VersionPolicy(List.of(rules), optionalMembers, List.of(), List.of(), Set.of(), "");
  }

  /** The plan must stay open during the resolution. */
  public VersionPolicy keeping(Plan inForce) {
    return new VersionPolicy(rules, optionalMembers, inForce.shared(), lastResort, avoided, reason);
  }

  /** The plan must stay open during the resolution. */
  public VersionPolicy orElseKeeping(Plan inForce) {
    return new VersionPolicy(rules, optionalMembers, kept, inForce.shared(), avoided, reason);
  }

  public VersionPolicy avoiding(Collection<String> digests, String why) {
    Set<String> all = new HashSet<>(avoided);
    all.addAll(digests);
    return new VersionPolicy(rules, optionalMembers, kept, lastResort, all, why);
  }
}
