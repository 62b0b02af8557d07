package dev.telestion.launcher.supervisor;

import java.util.Locale;

/**
 * Why a member does not do its work. Everything that shows trouble shows this.
 *
 * @param text one sentence, which names the member. It may hold secrets until it is masked.
 */
public record Problem(Kind kind, String text) {
  /** If several apply, the first counts. */
  public enum Kind {
    DOWN,
    OUTAGE,
    STALLED,
    UNSTEADY,
    DROPPING,
    SILENT;

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }
}
