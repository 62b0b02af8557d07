package dev.telestion.bus;

/** Counts and logs lost messages. */
public interface DropCounter {
  /** The reason ends the sentence "Dropped 3 messages: ". */
  void dropped(long count, String reason);
}
