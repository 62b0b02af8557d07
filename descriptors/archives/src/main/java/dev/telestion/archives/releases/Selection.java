package dev.telestion.archives.releases;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * How a version came to be chosen.
 *
 * @param proven whether it had passed its trial by then
 * @param provisional whether it had done so without working on messages
 * @param before the marks of the version that it would go back to, if there is one
 * @param fallbackReason why it was chosen over a newer one, if it was
 * @param hostProblem why its host could not be asked for a newer one, if so
 */
public record Selection(
    boolean proven,
    boolean provisional,
    @Nullable ReleaseMarks before,
    @Nullable String fallbackReason,
    @Nullable String hostProblem) {
  public static final Selection PROVEN = new Selection(true, false, null, null, null);

  public static Selection of(String sha256, ReleaseHistory history) {
    Release own = history.find(sha256).orElse(null);
    return new Selection(
        own != null && own.isProven(),
        own != null && own.state() == Release.State.PROVISIONAL,
        history.fallbacksOtherThan(Set.of(sha256)).stream()
            .findFirst()
            .map(Release::marks)
            .orElse(null),
        null,
        null);
  }

  public boolean hasEarlier() {
    return before != null;
  }

  /** Whether the member was still running when the version before was proven. */
  public boolean ranOnBefore(String member) {
    return before != null && before.ranOn().contains(ReleaseMarks.keyOf(member));
  }

  public Selection because(@Nullable String reason, @Nullable String problem) {
    return new Selection(proven, provisional, before, reason, problem);
  }
}
