package dev.telestion.archives.releases;

import java.util.Set;

/**
 * What is known of a version besides its state.
 *
 * @param ranOn the members that were still running when it was proven, as {@link #keyOf} gives them
 * @param boot the boot of the machine in which it was last attempted, or empty
 * @param rebooted whether a restart of the machine has interrupted it once already
 */
public record ReleaseMarks(Set<String> ranOn, String boot, boolean rebooted) {
  public static final ReleaseMarks NONE = new ReleaseMarks(Set.of(), "", false);

  /** A word for a member's name, which itself may hold any character. */
  static String keyOf(String member) {
    return Integer.toHexString(member.hashCode());
  }
}
