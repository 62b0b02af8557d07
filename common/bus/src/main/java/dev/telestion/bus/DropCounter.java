package dev.telestion.bus;

/** Counts and logs lost messages. */
public interface DropCounter {
  /** The reason ends the sentence "Dropped 3 messages: ". */
  void dropped(long count, String reason);

  /** The same for noise on a line, which says nothing about the member that has skipped it. */
  default void skipped(long count, String reason) {
    dropped(count, reason);
  }
}
