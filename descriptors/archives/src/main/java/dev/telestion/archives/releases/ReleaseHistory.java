package dev.telestion.archives.releases;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The records of the versions from one location.
 *
 * @param releases the one that was attempted or started last comes first
 */
public record ReleaseHistory(List<Release> releases) {
  public static final ReleaseHistory EMPTY = new ReleaseHistory(List.of());

  /** The present version, and the one that {@code rollback} returns to. */
  private static final int PROVEN_KEPT = 2;

  private static final int UNPROVEN_KEPT = 3;
  private static final int MOST_RECORDS = 12;

  public Optional<Release> find(String sha256) {
    return releases.stream().filter(release -> release.sha256().equals(sha256)).findFirst();
  }

  /**
   * The versions to go back to, best first: the last that started and has not failed. Those whose
   * trial was only interrupted are the last resort.
   */
  public List<Release> fallbacks() {
    return releases.stream()
        .filter(Release::isFallback)
        .sorted(Comparator.comparingInt(Release::deaths))
        .toList();
  }

  /** The same without the versions that are ruled out. Every way of going back asks this. */
  public List<Release> fallbacksOtherThan(Set<String> digests) {
    return fallbacks().stream().filter(release -> !digests.contains(release.sha256())).toList();
  }

  /**
   * The versions that are no alternative when this one fails. After a provisional one, the station
   * returns to the last that has done its work, if there is one.
   */
  public Set<String> ruledOutBy(String sha256) {
    Set<String> digests = new HashSet<>(Set.of(sha256));
    if (find(sha256).filter(release -> release.state() == Release.State.PROVISIONAL).isPresent()) {
      List<Release> others = fallbacksOtherThan(digests);
      if (others.stream().anyMatch(release -> release.state() == Release.State.PROVEN)) {
        others.stream()
            .filter(release -> release.state() != Release.State.PROVEN)
            .forEach(release -> digests.add(release.sha256()));
      }
    }
    return digests;
  }

  /** Counts each attempt against its version if the launcher that made it is gone. */
  public ReleaseHistory afterDeaths(Predicate<String> isAlive, String boot) {
    return new ReleaseHistory(
        releases.stream().map(release -> release.afterDeaths(isAlive, boot)).toList());
  }

  public ReleaseHistory after(
      ReleaseEvent event,
      String sha256,
      @Nullable String signatureSha256,
      String launcher,
      String boot) {
    List<Release> next = new ArrayList<>(releases);
    Release known = find(sha256).orElse(null);
    Release changed =
        (known == null ? Release.untried(sha256, signatureSha256) : known)
            .after(event, launcher, boot);
    if (event.kind() == ReleaseEvent.Kind.STARTED) {
      next.removeIf(release -> release.sha256().equals(sha256));
      next.add(0, changed.signedWith(signatureSha256));
    } else if (known != null) {
      next.replaceAll(release -> release.sha256().equals(sha256) ? changed : release);
    } else if (event.kind() == ReleaseEvent.Kind.ATTEMPTED || changed.hasFailed()) {
      // A version is held against its publisher only until another is published.
      next.removeIf(release -> release.hasFailed() && !release.isFallback());
      next.add(0, changed);
    }
    return new ReleaseHistory(withoutSurplus(next));
  }

  private static List<Release> withoutSurplus(List<Release> releases) {
    List<Release> kept = new ArrayList<>();
    Release lastAtWork =
        releases.stream()
            .filter(release -> release.state() == Release.State.PROVEN)
            .findFirst()
            .orElse(null);
    int proven = 0;
    int unproven = 0;
    for (Release release : releases) {
      boolean needed =
          release.isProven()
              ? ++proven <= PROVEN_KEPT || release.equals(lastAtWork)
              : !release.isFallback() || (proven == 0 && ++unproven <= UNPROVEN_KEPT);
      if (needed || !release.attempts().isEmpty()) {
        kept.add(release);
      } else if (release.hasFailed()) {
        kept.add(release.withoutFiles());
      }
    }
    for (int i = kept.size() - 1; i > 0 && kept.size() > MOST_RECORDS; i--) {
      if (!kept.get(i).isFallback()) {
        kept.remove(i);
      }
    }
    return List.copyOf(kept);
  }
}
