package dev.telestion.bus;

/** Carries what outlets publish in a member's own process to the launcher's event bus. */
public interface BusRelay {
  /** Whether such a body can leave the process. */
  boolean carries(Object body);

  /** Returns false if too much is waiting to leave. */
  boolean publish(BusMessage message, SourceKind source);

  boolean isFull(String address);
}
