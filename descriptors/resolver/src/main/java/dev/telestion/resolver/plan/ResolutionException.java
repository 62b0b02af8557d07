package dev.telestion.resolver.plan;

import dev.telestion.archives.ArchiveLocation;
import dev.telestion.common.UserFacingException;
import java.util.List;
import java.util.Map;

/** Every problem that one resolution found. */
public final class ResolutionException extends UserFacingException {
  private final transient List<UserFacingException> problems;
  private final transient Map<ArchiveLocation, String> suspects;

  ResolutionException(
      String message, List<UserFacingException> problems, Map<ArchiveLocation, String> suspects) {
    super(message, null);
    this.problems = problems;
    this.suspects = suspects;
    problems.forEach(this::addSuppressed);
  }

  public List<UserFacingException> problems() {
    return problems;
  }

  /** The archives that passed but led to a problem, each with the digest of that version. */
  public Map<ArchiveLocation, String> suspects() {
    return suspects;
  }
}
