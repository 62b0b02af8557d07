package dev.telestion.archives.releases;

import java.util.Set;

/**
 * Something that happens to a version of an archive.
 *
 * @param running at a proof, the members that are still running
 */
public record ReleaseEvent(Kind kind, Set<String> running) {
  public static final ReleaseEvent ATTEMPTED = of(Kind.ATTEMPTED);
  public static final ReleaseEvent STARTED = of(Kind.STARTED);
  public static final ReleaseEvent STOPPED = of(Kind.STOPPED);
  public static final ReleaseEvent PROVEN = of(Kind.PROVEN);
  public static final ReleaseEvent FAILED = of(Kind.FAILED);
  public static final ReleaseEvent ROLLED_BACK = of(Kind.ROLLED_BACK);
  public static final ReleaseEvent INCONCLUSIVE = of(Kind.INCONCLUSIVE);
  public static final ReleaseEvent RETRIED = of(Kind.RETRIED);

  public enum Kind {
    /** A launcher is about to run its code, or to give it its first messages. */
    ATTEMPTED,
    STARTED,
    /** The launcher has stopped running it in an orderly way. */
    STOPPED,
    /** It has passed its trial without having had a message. */
    PROVISIONAL,
    PROVEN,
    FAILED,
    ROLLED_BACK,
    /** The earlier version does not work either, so this one's failure says nothing about it. */
    INCONCLUSIVE,
    /** The operator has asked for another try. */
    RETRIED
  }

  private static ReleaseEvent of(Kind kind) {
    return new ReleaseEvent(kind, Set.of());
  }

  @Override
  public String toString() {
    return kind.name();
  }
}
