package dev.telestion.launcher.supervisor;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Where the archives of a member stand.
 *
 * @param note why no newer version runs, if that is known
 */
public record ReleaseStatus(Stage stage, @Nullable String note, boolean provisional) {
  /** The note, and that the proof is provisional if it is. */
  public @Nullable String fullNote() {
    String proof =
        "The proof is provisional: its services have not worked on messages yet, so a failure still takes the station back.";
    return !provisional ? note : note == null ? proof : note + " " + proof;
  }

  /** Of a member's several archives, the one whose stage comes last here is shown. */
  public enum Stage {
    PROVEN,
    TRIAL,
    FALLBACK;

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }
}
