package dev.telestion.bus;

/** Adds up a member's drops. Whoever calls it logs them. */
public interface DropTally {
  /** Noise is what a framing has skipped. */
  void countDrops(long count, boolean isNoise);
}
