package dev.telestion.archives.transport;

/** How long a download waits for a host that is silent or failing. */
public enum Patience {
  FULL,
  /** The caller has a cached copy, and would rather use that than wait. */
  BRIEF
}
