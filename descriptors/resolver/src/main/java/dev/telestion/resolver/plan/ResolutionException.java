package dev.telestion.resolver.plan;

import dev.telestion.archives.Archive;
import dev.telestion.common.UserFacingException;
import java.util.List;

/** Every problem that one resolution found. */
public final class ResolutionException extends UserFacingException {
  private final transient List<UserFacingException> problems;
  private final transient List<Archive> suspects;

  ResolutionException(String message, List<UserFacingException> problems, List<Archive> suspects) {
    super(message, null);
    this.problems = problems;
    this.suspects = suspects;
    problems.forEach(this::addSuppressed);
  }

  public List<UserFacingException> problems() {
    return problems;
  }

  /** The archives that passed but led to a problem. They are closed. */
  public List<Archive> suspects() {
    return suspects;
  }
}
