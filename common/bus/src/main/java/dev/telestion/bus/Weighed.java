package dev.telestion.bus;

/** Something that waits in a {@link MessageQueue}. Neither number may change while it does. */
public interface Weighed {
  /** The number of its bytes. */
  int length();

  /** An estimate of the heap that it holds besides those. */
  default long extraWeight() {
    return HeapWeight.ofPadding(length());
  }
}
