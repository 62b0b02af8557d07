package dev.telestion.bus;

/** How a source treats a consumer that cannot keep up. */
public enum SourceKind {
  /** Pauses for a lagging consumer only if no other is waiting for frames. */
  LIVE,
  /** Pauses for every consumer. */
  PATIENT
}
